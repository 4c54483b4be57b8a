import { z } from 'zod';
import type { LedgerIntegrityReport } from '../ledger.ts';
import { operation, resultOf, workspaceField } from '../operation.ts';
import type { SarifLog, VerifyReport, VerifyTriage } from '../verify.ts';

const paths = (description: string): z.ZodOptional<z.ZodArray<z.ZodString>> =>
  z.array(z.string()).optional().meta({ description, valueName: 'path' });

export const verifyOperations = {
  verify: operation({
    summary: 'Check a workspace without running it: hashes, schemas, syntax and references',
    command: { names: ['verify'], positionals: ['workspace'] },
    input: z.object({
      workspace: workspaceField,
      tier: z.array(z.string()).optional().meta({
        description: '0, 1, all, or checks such as 0c',
        valueName: 'tier',
        commaSeparated: true,
      }),
      ignore: paths('leave out the scripts in this file or folder'),
      excludeUndefinedRefs: paths('leave this file or folder out of check 0d only'),
      baseline: z.string().min(1).optional().meta({
        description: 'report only issues that this earlier report lacks',
        valueName: 'report',
      }),
      format: z.enum(['text', 'json', 'sarif']).optional().describe('how to print the report'),
      writeResult: z.boolean().optional().describe('save the report as .lab/verify-result.json'),
      record: z.boolean().optional().describe('add the verdict to the ledger'),
      checkLedger: z.boolean().optional().describe('check the ledger and its hash chain instead'),
    }),
    result: resultOf<VerifyReport | LedgerIntegrityReport | SarifLog>(),
  }),
  'verify.triage': operation({
    summary: 'Verify, and mark each issue as new or known against the saved report',
    input: z.object({
      workspace: workspaceField,
      record: z.boolean().optional(),
      /** Makes this run the saved report. */
      saveBaseline: z.boolean().optional(),
    }),
    result: resultOf<VerifyTriage>(),
  }),
  'verify.ledger': operation({
    summary: 'Check the ledger and its hash chain',
    input: z.object({ workspace: workspaceField }),
    result: resultOf<LedgerIntegrityReport>(),
  }),
};
