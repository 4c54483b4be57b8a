import { z } from 'zod';
import {
  type BaselineResult,
  type CharacterizeResult,
  EQUIV_TIERS,
  type EquivReport,
  MAX_CONCURRENCY,
} from '../equiv.ts';
import { browserFields, operation, resultOf, textField, workspaceField } from '../operation.ts';

function tiersField(description: string): z.ZodOptional<z.ZodArray<z.ZodString>> {
  const pattern = new RegExp(`^[${EQUIV_TIERS.join('')}]$`, 'i');
  const tier = z.string().regex(pattern, `Unknown tier. Choose from ${EQUIV_TIERS.join(', ')}`);
  return z.array(tier).optional().meta({ description, valueName: 'I,L,S,R', commaSeparated: true });
}

export const equivOperations = {
  equiv: operation({
    summary: 'Check imports, loading, symbols and recorded calls',
    command: { names: ['equiv'], positionals: ['workspace'] },
    input: z.object({
      workspace: workspaceField,
      tiers: tiersField('run only these tiers'),
      tier: tiersField('the same as --tiers'),
      filter: textField('only files (I), symbols (S) or fixtures (R) that match', 'glob|/regex/'),
      entrypoint: textField('start from this script instead of the page'),
      baseline: textField('the symbol baseline (default: .lab/equiv/baseline.json)'),
      fixtures: textField('the fixtures (default: .lab/characterize/replay)', 'dir'),
      modules: textField('the fallback modules (default: .lab/characterize/modules)', 'dir'),
      srcRoots: z.array(z.string().min(1)).optional().meta({
        description: 'the folders of source files, if not src',
        valueName: 'dirs',
        commaSeparated: true,
      }),
      mode: z.enum(['preview', 'dev']).default('preview').describe('how the candidate is served'),
      runtime: z.enum(['page', 'node']).default('page').describe('where tiers L and R run code'),
      writeResult: z.boolean().default(false).describe('write .lab/equiv/result.json'),
      maxConcurrency: z
        .number()
        .int()
        .min(1)
        .max(MAX_CONCURRENCY, `The maximum is ${MAX_CONCURRENCY}`)
        .optional()
        .describe(`the most fixtures to replay at once, up to ${MAX_CONCURRENCY}`),
      ...browserFields,
    }),
    result: resultOf<EquivReport>(),
  }),
  'equiv.emitBaseline': operation({
    summary: 'Save the top-level symbols that tier S will look for',
    command: { names: ['equiv emit-baseline'], positionals: ['folder'] },
    input: z.object({
      folder: workspaceField.optional(),
      workspace: textField('the workspace folder, if not given by position'),
      out: textField('where to write it (default: .lab/equiv/baseline.json)'),
    }),
    result: resultOf<BaselineResult>(),
  }),
  'equiv.lastResult': operation({
    summary: 'Read the result that was last written, and whether the candidate has changed since',
    input: z.object({ workspace: workspaceField }),
    result: resultOf<{ readonly report: EquivReport; readonly stale: boolean } | null>(),
  }),
  characterize: operation({
    summary: 'Record calls in the donor as fixtures for tier R',
    command: { names: ['characterize'], positionals: ['workspace'] },
    input: z.object({
      workspace: workspaceField,
      maxFixtures: z.number().int().min(1).max(2000).default(150).describe('the most to keep'),
      maxCalls: z.number().int().min(1).max(200).default(16).describe('calls to keep per function'),
      seconds: z.number().positive().default(60).describe('the longest time to record for'),
      ...browserFields,
    }),
    result: resultOf<CharacterizeResult>(),
  }),
};
