import { z } from 'zod';
import { anchoredEditSchema, anchoredRenameSchema } from '../../protocol/cleanup.ts';

export const HANDOFF_FILE = 'HANDOFF.json';
export const HANDOFF_VERSION = 'ushman-handoff/v4.0';
export const PROGRESS_FILE = 'cleanup-progress.json';
export const PROGRESS_VERSION = 'drydock-cleanup-applied/v1';
export const CANDIDATE_PREFIX = 'candidate/';

/** `HANDOFF.json`, at the root of a pack and of the return made from it. */
export const handoffSchema = z.looseObject({
  schemaVersion: z.literal(HANDOFF_VERSION),
  packId: z.string().optional(),
  /** The hash of each packed file, by workspace-relative path: the base of a three-way merge. */
  baseFiles: z.record(z.string(), z.string()).default({}),
  packedBriefs: z
    .array(
      z.looseObject({
        id: z.string(),
        file: z.string(),
        start: z.number(),
        end: z.number(),
        names: z.tuple([z.number(), z.number()]),
        /** The sizes of its code and of its file, which show when a reply leaves code out. */
        tokens: z.number().optional(),
        fileTokens: z.number().optional(),
      }),
    )
    .default([]),
  /** Files that the return deletes. A file that is merely absent from a return stays. */
  removed: z.array(z.string()).default([]),
});

export type Handoff = z.infer<typeof handoffSchema>;
export type PackedBrief = Handoff['packedBriefs'][number];

const optionalText = z.string().optional().catch(undefined);

/** One piece of finished work. */
export const appliedRowSchema = z.preprocess(
  (row) => (typeof row === 'string' ? { briefId: row } : row),
  z.looseObject({
    briefId: optionalText,
    id: optionalText,
    summary: optionalText,
    files: z.array(z.string()).optional().catch(undefined),
    /** Changes for the merge to make in the brief's code, in place of a returned file. */
    anchored: z
      .looseObject({
        renames: z.array(anchoredRenameSchema).readonly().default([]),
        edits: z.array(anchoredEditSchema).readonly().default([]),
        code: z.string().optional(),
      })
      .optional(),
  }),
);

export type AppliedRow = z.infer<typeof appliedRowSchema>;

/** `cleanup-progress.json`, in a return and at the root of a workspace. */
export const appliedWorkSchema = z.looseObject({ applied: z.array(appliedRowSchema).default([]) });
