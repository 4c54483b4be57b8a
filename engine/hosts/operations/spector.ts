import path from 'node:path';
import type { spectorOperations } from '../../protocol/operations/spector.ts';
import { formatIssue } from '../../protocol/report.ts';
import {
  type AttestationReport,
  type CaptureComparison,
  WORKSPACE_ATTESTATION_LOG,
} from '../../protocol/spector.ts';
import { listRuns, readRun } from '../../inspect/capture/archive/read.ts';
import { findEntryScript } from '../../inspect/capture/attestation/entry-script.ts';
import { verifyCaptures } from '../../inspect/capture/attestation/verify.ts';
import { captureWorkspace } from '../../inspect/capture/command.ts';
import { compareRuns } from '../../inspect/capture/compare-runs.ts';
import { statesToCapture, withSite } from '../../inspect/capture/from-scenario.ts';
import { defaultOperatorName } from '../../inspect/capture/options.ts';
import { countOf, formatTable } from '../../support/text.ts';
import { inspectWorkspace, openWorkspace } from '../../workspace/open.ts';
import type { Handlers } from './handler.ts';

async function rootOf(workspace: string): Promise<string> {
  return (await inspectWorkspace(workspace)).root;
}

function printReport({ verdict, checks }: AttestationReport): string {
  if (checks.length === 0) return `${verdict}: the workspace has no capture and no log to verify.`;
  const lines = checks.flatMap((check) => [
    `${check.verdict.padEnd(6)}  ${check.title}`,
    ...check.issues.map((issue) => `        ${formatIssue(issue)}`),
  ]);
  return [...lines, '', `Verdict: ${verdict}`].join('\n');
}

function printComparison(comparison: CaptureComparison): string {
  const { verdict, comparedDraws, differences, total, caveats } = comparison;
  const lines = differences.map(
    ({ draw, subject, left, right }) =>
      `${draw ? `Draw ${draw}` : 'Frame'}, ${subject}\n  - ${left}\n  + ${right}`,
  );
  const conclusion =
    verdict === 'yellow'
      ? `Not everything was compared. What was, in ${countOf(comparedDraws, 'draw')}, is the same.`
      : `${countOf(total, 'difference')}.`;
  return [...lines, ...caveats, conclusion].join('\n');
}

export const handlers: Handlers<typeof spectorOperations> = {
  'spector.capture': {
    run: captureWorkspace,
    print: ({ verdict, summary, remarks, runDir }) =>
      [`${verdict}: ${summary}`, ...remarks, runDir].join('\n'),
  },
  'spector.verify': {
    run: async ({ workspace, attestationLog, trustKey }) =>
      verifyCaptures(await rootOf(workspace), { logs: attestationLog, trustedKeys: trustKey }),
    print: printReport,
  },
  'spector.list': {
    run: async ({ workspace }) => ({ runs: await listRuns(await rootOf(workspace)) }),
    print: ({ runs }) =>
      formatTable(
        runs.map(({ runId, verdict, source = '', summary }) => [runId, verdict, source, summary]),
      ) || 'No captures.',
  },
  'spector.compare': {
    run: async ({ workspace, left, right }) => compareRuns(await rootOf(workspace), left, right),
    print: printComparison,
  },
  'spector.bundleHash': {
    run: async ({ workspace, donor }, job) =>
      withSite(await openWorkspace(workspace), donor, job, findEntryScript),
    print: ({ bundleHash }) => bundleHash,
  },
  'spector.read': {
    run: async ({ workspace, runId }) => readRun(await rootOf(workspace), runId),
  },
  'spector.choices': {
    run: async ({ workspace: folder }) => {
      const workspace = await inspectWorkspace(folder);
      return {
        states: await statesToCapture(workspace),
        operatorName: defaultOperatorName(),
        attestationLog: path.join(workspace.root, WORKSPACE_ATTESTATION_LOG),
      };
    },
  },
};
