import { z } from 'zod';
import { operation, resultOf, workspaceField } from '../operation.ts';
import type { RpcFailure } from '../rpc.ts';
import type { WorkspaceStatus } from './workspace.ts';

export interface OpenResult {
  readonly mode: 'desktop' | 'web';
  /** Holds the token. Whoever has it can act as this user. */
  readonly url?: string;
  /** Why the desktop app was not used, when `--web` was not asked for. */
  readonly reason?: string;
}

export interface KnownWorkspace {
  readonly root: string;
  readonly openedAt?: string;
}

export interface BoardEntry {
  readonly root: string;
  /** Absent when there is a `problem`. */
  readonly status?: WorkspaceStatus;
  readonly problem?: RpcFailure;
  /** Mangled names in the first and the latest snapshot of progress. */
  readonly mangled?: { readonly atFirst: number; readonly now: number };
  readonly waitingReturns?: number;
}

export interface ScanResult {
  readonly found: readonly string[];
  /** False when the folder was too large to search to the end. */
  readonly complete: boolean;
}

export interface FolderListing {
  readonly folder: string;
  readonly parent: string | null;
  readonly entries: readonly {
    readonly name: string;
    readonly path: string;
    readonly isFolder: boolean;
  }[];
}

export interface InputDescription {
  readonly kind: 'workspace' | 'app' | 'missing';
  /** Absolute, or the URL as given. */
  readonly location: string;
  /** A folder that does not exist yet, named after the app. */
  readonly suggestedWorkspace: string;
}

export interface CockpitSettings {
  /** A program and its arguments, with `{file}`, `{line}` and `{column}`. Empty: find one. */
  readonly editor: string;
  /** Where new workspaces go. */
  readonly workspacesFolder: string;
}

export interface CockpitInfo {
  readonly version: string;
  readonly platform: string;
  readonly enginePid: number;
  /** The sample's donor. Null until set-up has built it. */
  readonly sample: string | null;
  readonly settings: CockpitSettings;
}

/** The `step` of a watch's progress events. `ready` comes once, when watching has begun. */
export type WatchEvent = 'ready' | 'candidate' | 'records';

const inWorkspace = z.object({ workspace: workspaceField });
const workspaceList = resultOf<readonly KnownWorkspace[]>();

export const cockpitOperations = {
  open: operation({
    summary: 'Open the cockpit',
    command: { names: ['open'], positionals: ['workspace'] },
    input: z.object({
      workspace: workspaceField.optional(),
      web: z.boolean().default(false).describe('serve it on loopback, for a browser'),
      port: z
        .number()
        .int()
        .min(0)
        .max(65_535)
        .optional()
        .describe('the port (default: a free one)'),
    }),
    result: resultOf<OpenResult>(),
  }),
  'cockpit.info': operation({
    summary: 'Describe this installation',
    input: z.object({}),
    result: resultOf<CockpitInfo>(),
  }),
  'cockpit.saveSettings': operation({
    summary: 'Change the settings of this user',
    input: z.object({ editor: z.string().optional(), workspacesFolder: z.string().optional() }),
    result: resultOf<CockpitSettings>(),
  }),
  'cockpit.browse': operation({
    summary: 'List a folder on the machine of the engine',
    input: z.object({ folder: z.string().optional() }),
    result: resultOf<FolderListing>(),
  }),
  'cockpit.describeInput': operation({
    summary: 'Tell whether a path is a workspace or an app to restore',
    input: z.object({ input: z.string().trim().min(1) }),
    result: resultOf<InputDescription>(),
  }),
  'cockpit.watch': operation({
    summary: 'Report changes to a workspace as progress, until cancelled',
    input: inWorkspace,
    result: resultOf<null>(),
  }),
  'cockpit.candidateHash': operation({
    summary: 'Hash the candidate, to tell whether a report still speaks for it',
    input: inWorkspace,
    result: resultOf<string>(),
  }),
  'cockpit.readBlob': operation({
    summary: 'Read a file version that the ledger keeps',
    input: z.object({ workspace: workspaceField, hash: z.string() }),
    result: resultOf<{ readonly text: string | null; readonly size: number }>(),
  }),
  'cockpit.openInEditor': operation({
    summary: 'Open a workspace, or a file of it, in an editor',
    input: z.object({
      workspace: workspaceField,
      file: z.string().default('.'),
      line: z.number().int().default(1),
      column: z.number().int().default(1),
    }),
    result: resultOf<null>(),
  }),
  'board.list': operation({
    summary: 'List the workspaces that this user has opened',
    input: z.object({}),
    result: workspaceList,
  }),
  'board.entry': operation({
    summary: 'Tell where a workspace stands, or why it cannot be opened',
    input: inWorkspace,
    result: resultOf<BoardEntry>(),
  }),
  'board.remember': operation({
    summary: 'Put a workspace on the board',
    input: inWorkspace,
    result: workspaceList,
  }),
  'board.forget': operation({
    summary: 'Take a workspace off the board, and leave its files',
    input: inWorkspace,
    result: workspaceList,
  }),
  'board.scan': operation({
    summary: 'Find the workspaces below a folder, and put them on the board',
    input: z.object({ folder: z.string().min(1) }),
    result: resultOf<ScanResult>(),
  }),
};
