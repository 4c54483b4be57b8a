import type { z } from 'zod';
import { warmPool } from '../../code/pool.ts';
import type { Job, ResultOf } from '../../protocol/operation.ts';
import type { verifyOperations } from '../../protocol/operations/verify.ts';
import type { VerifyTier } from '../../protocol/verify.ts';
import { DrydockError } from '../../support/errors.ts';
import { formatJson } from '../../support/json.ts';
import { applyBaseline, locateBaseline, readBaseline } from '../../prove/verify/baseline.ts';
import { checkLedgerIntegrity, runVerify, writeVerifyResult } from '../../prove/verify/library.ts';
import { renderLedgerReport, renderVerifyReport } from '../../prove/verify/render.ts';
import { verifyWorkspace } from '../../prove/verify/run.ts';
import { hasErrors, toSarif } from '../../prove/verify/sarif.ts';
import { triageWorkspace, verifyAndRecord } from '../../prove/verify/triage.ts';
import { inspectWorkspace } from '../../workspace/open.ts';
import type { Handlers } from './handler.ts';

type Input = z.output<typeof verifyOperations.verify.input>;
type Result = ResultOf<typeof verifyOperations.verify>;

async function verify(input: Input, job: Job): Promise<Result> {
  if (input.checkLedger) {
    refuseReportFlags(input);
    return checkLedgerIntegrity(input.workspace);
  }
  warmPool();
  const workspace = await inspectWorkspace(input.workspace);
  const baselinePath = input.baseline && (await locateBaseline(workspace.root, input.baseline));
  const baseline = baselinePath && (await readBaseline(baselinePath));
  const whole = await (input.record ? verifyAndRecord : verifyWorkspace)(workspace, {
    ...job,
    // The run refuses a word that names no tier.
    tiers: input.tier as VerifyTier[] | undefined,
    ignorePaths: input.ignore,
    excludeUndefinedRefPaths: input.excludeUndefinedRefs,
  });
  // Saved unfiltered: the file is the workspace's state, and the next run's baseline.
  if (input.writeResult) await writeVerifyResult({ report: whole, workspaceRoot: workspace.root });
  const report = baseline ? applyBaseline(whole, baseline, baselinePath ?? '') : whole;
  return input.format === 'sarif' ? toSarif(report) : report;
}

function refuseReportFlags(input: Input): void {
  const flags = Object.entries({
    '--tier': input.tier,
    '--ignore': input.ignore,
    '--exclude-undefined-refs': input.excludeUndefinedRefs,
    '--baseline': input.baseline,
    '--write-result': input.writeResult,
    '--record': input.record,
    '--format=sarif': input.format === 'sarif',
  }).flatMap(([flag, value]) => (value ? [flag] : []));
  if (flags.length === 0) return;
  throw new DrydockError(
    'bad-input',
    `--check-ledger cannot be combined with ${flags.join(', ')}. Run them as two commands.`,
  );
}

export const handlers: Handlers<typeof verifyOperations> = {
  verify: {
    run: verify,
    print(result, { format }) {
      if (format === 'json' || 'runs' in result) return formatJson(result);
      return 'ok' in result ? renderLedgerReport(result) : renderVerifyReport(result);
    },
    exitCode(result) {
      if ('runs' in result) return Number(hasErrors(result));
      return Number('ok' in result ? !result.ok : result.verdict === 'red');
    },
  },
  'verify.triage': {
    async run({ workspace: workspaceRoot, record, saveBaseline }, job) {
      if (saveBaseline) {
        await writeVerifyResult({
          report: await runVerify({ ...job, workspaceRoot }),
          workspaceRoot,
        });
      }
      return triageWorkspace(await inspectWorkspace(workspaceRoot), { ...job, record });
    },
  },
  'verify.ledger': { run: ({ workspace }) => checkLedgerIntegrity(workspace) },
};
