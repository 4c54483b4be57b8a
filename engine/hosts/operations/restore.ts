import { describeCoverage } from '../../prove/coverage/measure.ts';
import { describeEvidence } from '../../prove/match/print.ts';
import { loadFirstScreen, lookAtFirstScreen } from '../../prove/parity/start/first-screen.ts';
import type { FirstScreen } from '../../protocol/first-screen.ts';
import { runDoctor } from '../../inspect/doctor/doctor.ts';
import { initWorkspace } from '../../workflows/restore/intake/intake.ts';
import type {
  DoctorReport,
  RestoreReport,
  restoreOperations,
} from '../../protocol/operations/restore.ts';
import { writeReport } from '../../workflows/report/report.ts';
import { loadRestoreReport } from '../../workflows/restore/progress.ts';
import { restore, resumeRestore } from '../../workflows/restore/restore.ts';
import { countOf, formatTable } from '../../support/text.ts';
import { openWorkspace } from '../../workspace/open.ts';
import type { Handlers } from './handler.ts';

const MAX_LEFT_OUT_SHOWN = 5;

function printRestore(report: RestoreReport): string {
  const { steps, verdict, reason, match, coverage, workspaceRoot } = report;
  const rows = steps.flatMap(({ name, outcome, summary, reason, leftOut = [] }) => [
    [name, outcome, summary ?? reason ?? ''],
    ...leftOut
      .slice(0, MAX_LEFT_OUT_SHOWN)
      .map((part) => ['', '', `  ${part.name}: ${part.reason}`]),
    ...(leftOut.length > MAX_LEFT_OUT_SHOWN ? [['', '', '  More is in .lab/restore.json']] : []),
  ]);
  return [
    formatTable(rows),
    '',
    `${workspaceRoot} is ${verdict}. ${reason ?? ''}`.trim(),
    ...(match ? [describeEvidence(match.functions)] : []),
    ...(coverage ? [describeCoverage(coverage)] : []),
  ].join('\n');
}

function printFirstScreen({ address, reason, picture, mishaps }: FirstScreen): string {
  const finding = reason ?? [`The donor starts at ${address}.`, ...mishaps].join(' ');
  return picture ? `${finding} Its first screen is ${picture}` : finding;
}

function printDoctor({ checks }: DoctorReport): string {
  return formatTable(
    checks.flatMap(({ verdict, name, detail, fix }) => [
      [verdict, name, detail],
      ...(fix ? [['', '', fix]] : []),
    ]),
  );
}

export const handlers: Handlers<typeof restoreOperations> = {
  restore: {
    run: ({ workspace, ...input }, job) => restore({ workspaceRoot: workspace, ...input, ...job }),
    print: printRestore,
  },
  'restore.resume': {
    run: ({ workspace, ...input }, job) =>
      resumeRestore({ workspaceRoot: workspace, ...input, ...job }),
    print: printRestore,
  },
  'restore.latest': {
    run: async ({ workspace }) => loadRestoreReport(await openWorkspace(workspace)),
  },
  report: {
    run: ({ workspace, out }) => writeReport({ workspaceRoot: workspace, out }),
    print: ({ file }) => file,
  },
  init: {
    run: ({ workspace, ...input }, job) =>
      initWorkspace({ workspaceRoot: workspace, ...input, ...job }),
    print: ({ workspaceRoot, files, classification, open, warnings }) =>
      [
        `${workspaceRoot} holds a donor of ${countOf(files, 'file')} (${classification}), which opens at ${open || '/'}.`,
        ...warnings,
        'Go on with `drydock resume`.',
      ].join('\n'),
  },
  firstScreen: {
    run: async ({ workspace, ...options }, job) =>
      lookAtFirstScreen(await openWorkspace(workspace), { ...options, ...job }),
    print: printFirstScreen,
  },
  'firstScreen.latest': {
    run: async ({ workspace }) => loadFirstScreen(await openWorkspace(workspace)),
  },
  doctor: { run: runDoctor, print: printDoctor },
};
