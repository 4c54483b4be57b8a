import { z } from 'zod';
import type { ChangeResult, CoverageSummary } from '../change.ts';
import { LEDGER_PHASES, type LedgerEntry, type LedgerPage } from '../ledger.ts';
import { operation, resultOf, workspaceField } from '../operation.ts';
import type { Verdict } from '../report.ts';

export interface LatestVerdict {
  /** `verify`, `equiv`, `parity` and so on. */
  readonly validator: string;
  readonly verdict: Verdict;
  readonly summary: string;
  readonly ts: string;
  /** The candidate has changed since, so the verdict no longer speaks for it. */
  readonly stale: boolean;
  readonly coverage?: CoverageSummary;
}

export interface WorkspaceStatus {
  readonly root: string;
  readonly name: string;
  readonly createdAt?: string;
  /** What the workspace was made from: a path or a URL. */
  readonly source?: string;
  readonly open: string;
  readonly donor: { readonly files: number; readonly bytes: number; readonly kind?: string };
  readonly candidate: { readonly seeded: boolean; readonly files: number; readonly bytes: number };
  readonly verdicts: readonly LatestVerdict[];
  readonly lastActivity?: string;
  /** The change that `undo` would reverse. */
  readonly undoable?: { readonly entryId: string; readonly summary: string };
}

export interface WorkspaceFile {
  readonly path: string;
  readonly size: number;
  /** Text, or base64 when that encoding was asked for. */
  readonly content: string;
}

const phase = z.enum(LEDGER_PHASES);

export const workspaceOperations = {
  'workspace.status': operation({
    summary: 'Show where a workspace stands',
    command: { names: ['status'], positionals: ['workspace'] },
    input: z.object({ workspace: workspaceField }),
    result: resultOf<WorkspaceStatus>(),
  }),
  'workspace.readFile': operation({
    summary: 'Read a file of a workspace',
    input: z.object({
      workspace: workspaceField,
      path: z.string(),
      encoding: z.enum(['text', 'base64']).default('text'),
    }),
    result: resultOf<WorkspaceFile>(),
  }),
  undo: operation({
    summary: 'Reverse the latest change to the candidate',
    command: { names: ['undo'], positionals: ['workspace'] },
    input: z.object({
      workspace: workspaceField,
      change: z.string().min(1).optional().meta({
        description: 'undo only if the latest change is this ledger entry',
        valueName: 'id',
      }),
    }),
    result: resultOf<ChangeResult>(),
  }),
  'ledger.list': operation({
    summary: 'List ledger entries, newest first',
    command: { names: ['ledger', 'ledger list'], positionals: ['workspace'] },
    input: z.object({
      workspace: workspaceField,
      phase: phase.optional().describe('only this phase'),
      kind: z.string().optional().describe('only this kind of entry'),
      search: z.string().optional().describe('only entries that hold this text'),
      limit: z.number().int().min(1).max(100_000).default(50).describe('entries per page'),
      cursor: z.string().optional().describe('read on from an earlier page'),
    }),
    result: resultOf<LedgerPage>(),
  }),
  'ledger.show': operation({
    summary: 'Show one ledger entry',
    command: { names: ['ledger show'], positionals: ['workspace', 'id'] },
    input: z.object({ workspace: workspaceField, id: z.string().describe('the entry id') }),
    result: resultOf<LedgerEntry>(),
  }),
  'ledger.note': operation({
    summary: 'Add a note to the ledger',
    command: { names: ['ledger note'], positionals: ['workspace', 'text'] },
    input: z.object({
      workspace: workspaceField,
      text: z.string().trim().min(1).max(100_000).describe('the note'),
      phase: phase.optional().describe('its phase (default: the latest one)'),
      subkind: z
        .enum(['operator', 'cleanup-wave', 'verified-flow', 'open-issue'])
        .default('operator')
        .describe('what the note is about'),
    }),
    result: resultOf<LedgerEntry>(),
  }),
};
