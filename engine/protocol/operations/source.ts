import { z } from 'zod';
import { browserFields, operation, resultOf, workspaceField } from '../operation.ts';
import type {
  DonorCode,
  SourceEditResult,
  SourceHit,
  SourceOutline,
  SourcePairing,
  SourceReferences,
  SourceSearch,
  SourceText,
  SourceTree,
} from '../source.ts';

const file = z.string().min(1).describe('a path in the workspace, such as src/main.js');
const under = z.string().optional().describe('only this folder or file, such as src/ui');
const place = { file, line: z.number().int().min(1), column: z.number().int().min(1) };

export const sourceOperations = {
  'source.tree': operation({
    summary: 'List the files of the project',
    input: z.object({ workspace: workspaceField, under }),
    result: resultOf<SourceTree>(),
  }),
  'source.read': operation({
    summary: 'Read a file of the project or of the donor, with the hash that an edit needs',
    input: z.object({
      workspace: workspaceField,
      file,
      line: z.number().int().min(1).default(1).describe('the first line to read'),
      lines: z.number().int().min(1).optional().describe('how many lines (default: all)'),
    }),
    result: resultOf<SourceText>(),
  }),
  'source.search': operation({
    summary: 'Search the text of the project',
    input: z.object({
      workspace: workspaceField,
      query: z.string().min(1).describe('the text to find'),
      regex: z.boolean().default(false).describe('the query is a regular expression'),
      matchCase: z.boolean().default(false).describe('tell upper case from lower'),
      wholeWord: z.boolean().default(false).describe('not as part of a longer name'),
      under,
      offset: z.number().int().min(0).default(0).describe('how many hits to skip'),
      limit: z.number().int().min(1).max(2000).default(50).describe('the most hits to give'),
    }),
    result: resultOf<SourceSearch>(),
  }),
  'source.edit': operation({
    summary: 'Change a file of the project, if the gate agrees',
    input: z.object({
      workspace: workspaceField,
      file,
      hash: z.string().optional().describe('from reading the file; leave out for a new file'),
      text: z.string().optional().describe('the whole new text'),
      replacements: z
        .array(z.object({ find: z.string().min(1), replace: z.string() }))
        .optional()
        .describe('in place of `text`: each `find` must occur exactly once in the file'),
      summary: z.string().min(1).optional().describe('one line for the ledger'),
      dryRun: z.boolean().default(false).describe('show the diff and change nothing'),
      ...browserFields,
    }),
    result: resultOf<SourceEditResult>(),
  }),
  'source.pair': operation({
    summary: 'Build the candidate, and pair each of its functions with the donor’s',
    input: z.object({ workspace: workspaceField }),
    result: resultOf<SourcePairing>(),
  }),
  'source.outline': operation({
    summary: 'List the functions of a file, with their evidence and their counterparts',
    input: z.object({ workspace: workspaceField, file }),
    result: resultOf<SourceOutline>(),
  }),
  'source.donor': operation({
    summary: 'Lay out a script or style sheet of the donor for reading',
    input: z.object({
      workspace: workspaceField,
      url: z.string().min(1),
      inline: z.number().int().min(0).optional(),
    }),
    result: resultOf<DonorCode>(),
  }),
  'source.references': operation({
    summary: 'Find the declaration and the uses of the name that starts at a place',
    input: z.object({ workspace: workspaceField, ...place }),
    result: resultOf<SourceReferences | null>(),
  }),
  'source.nextName': operation({
    summary: 'Find the next mangled name after a place',
    input: z.object({ workspace: workspaceField, ...place }),
    result: resultOf<SourceHit | null>(),
  }),
};
