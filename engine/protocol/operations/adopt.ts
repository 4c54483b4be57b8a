import { z } from 'zod';
import { operation, resultOf, workspaceField } from '../operation.ts';

export interface AdoptedFile {
  /** Workspace-relative. */
  readonly file: string;
  readonly action: 'added' | 'updated';
  /** What the file gains, in a line. */
  readonly summary: string;
  /** Where its earlier content is kept. */
  readonly setAsideAs?: string;
}

export interface AdoptResult {
  readonly workspaceRoot: string;
  readonly outcome: 'adopted' | 'unchanged' | 'dry-run';
  readonly files: readonly AdoptedFile[];
  /** Why the donor may not be the one on record. Adoption then needs `acceptDonor`. */
  readonly donorDoubt?: string;
}

export const adoptOperations = {
  adopt: operation({
    summary: 'Add what a workspace from the older tools lacks, in place',
    command: { names: ['adopt'], positionals: ['workspace'] },
    input: z.object({
      workspace: workspaceField,
      dryRun: z.boolean().default(false).describe('say what it would add, and write nothing'),
      acceptDonor: z
        .boolean()
        .default(false)
        .describe('take the donor as it is now, though the earlier hashes do not confirm it'),
    }),
    result: resultOf<AdoptResult>(),
  }),
};
