import { z } from 'zod';
import { operation, resultOf, workspaceField } from '../operation.ts';
import type { UnansweredAt } from '../recording.ts';

export interface RecordedRequest {
  /** An HTTP method, `WebSocket` or `EventSource`. */
  readonly method: string;
  /** With credentials masked. */
  readonly url: string;
  /** The GraphQL operation, where it is one. */
  readonly operation?: string;
  /** Of each answer, in recorded order. A stream has none. */
  readonly statuses: readonly number[];
}

export interface RecordingSummary {
  /** The page that was taken as the app. */
  readonly app?: string;
  /** The pages that `app` can name instead, when the app is taken in again. */
  readonly otherPages: readonly string[];
  readonly requests: readonly RecordedRequest[];
  /** What the recording lacks, each with the way to get it. */
  readonly gaps: readonly string[];
  /** In the latest parity run. */
  readonly unanswered: readonly UnansweredAt[];
}

export interface MoveResult {
  readonly outcome: 'moved' | 'unchanged' | 'dry-run';
  /** The requests whose answers move. */
  readonly requests: readonly string[];
  /** Workspace-relative: the files that go. */
  readonly files: readonly string[];
  /** What the user still has to do. */
  readonly warnings: readonly string[];
}

const globs = (description: string): z.ZodOptional<z.ZodArray<z.ZodString>> =>
  z.array(z.string().min(1)).optional().meta({ description, valueName: 'glob' });

/** For taking an app in from a HAR file or a URL. */
export const recordingFields = {
  app: z.string().optional().meta({
    description: 'the address or host of the app, where a recording holds several pages',
    valueName: 'address',
  }),
  signIn: z
    .boolean()
    .optional()
    .describe('for a URL: open a window to sign in and click around in, until you close it'),
  storageState: z.string().optional().meta({
    description: 'for a URL: cookies and storage that Playwright saved, to open the app with',
    valueName: 'file',
  }),
  public: globs("recorded paths that are the app's own files, and go into the build"),
  private: globs("recorded paths that are someone's data, and stay out of the build"),
};

export const recordingOperations = {
  'recording.show': operation({
    summary: 'List what the recorded back end answers, and what it lacks',
    command: { names: ['recording', 'recording show'], positionals: ['workspace'] },
    input: z.object({ workspace: workspaceField }),
    result: resultOf<RecordingSummary | null>(),
  }),
  'recording.move': operation({
    summary: "Move an older workspace's recorded answers out of the build and of git",
    command: { names: ['recording move'], positionals: ['workspace'] },
    input: z.object({
      workspace: workspaceField,
      dryRun: z.boolean().default(false).describe('say what it would move, and write nothing'),
      public: recordingFields.public,
      private: recordingFields.private,
    }),
    result: resultOf<MoveResult>(),
  }),
  'recording.pages': operation({
    summary: "List the pages in a HAR file, the app's first",
    input: z.object({ file: z.string().min(1) }),
    result: resultOf<readonly string[]>(),
  }),
};
