import { renderGatedChange } from '../../prove/gate/print.ts';
import { acceptUnits } from '../../prove/match/accept.ts';
import { renderMatchReport } from '../../prove/match/print.ts';
import { refuseAssumptions } from '../../prove/match/refuse.ts';
import { matchWorkspace } from '../../prove/match/run.ts';
import { loadMatchReport } from '../../prove/match/store.ts';
import { renderOldAgainstNew } from '../../prove/old-against-new/print.ts';
import { checkOldAgainstNew, loadOldAgainstNew } from '../../prove/old-against-new/run.ts';
import type { matchOperations } from '../../protocol/operations/match.ts';
import { takeBack } from '../../workflows/take-back/take-back.ts';
import { openWorkspace } from '../../workspace/open.ts';
import type { Handlers } from './handler.ts';

export const handlers: Handlers<typeof matchOperations> = {
  match: {
    run: async ({ workspace }, job) => matchWorkspace(await openWorkspace(workspace), job),
    print: renderMatchReport,
  },
  'match.report': {
    run: async ({ workspace }) => loadMatchReport(await openWorkspace(workspace)),
  },
  'old-against-new': {
    run: async ({ workspace, seconds, ...input }, job) =>
      checkOldAgainstNew(await openWorkspace(workspace), {
        ...input,
        ...job,
        callSeconds: seconds,
      }),
    print: renderOldAgainstNew,
  },
  'old-against-new.report': {
    run: async ({ workspace }) => loadOldAgainstNew(await openWorkspace(workspace)),
  },
  accept: {
    run: async ({ workspace, ...input }, job) =>
      acceptUnits(await openWorkspace(workspace), { ...input, ...job }),
    print: ({ accepted, report }) =>
      [
        ...accepted.map(({ name, file, line }) => `Accepted ${name} at ${file}:${line}`),
        `Match is ${report.verdict}. ${report.reason ?? ''}`.trim(),
      ].join('\n'),
  },
  refuse: {
    run: async ({ workspace, ...input }, job) =>
      refuseAssumptions(await openWorkspace(workspace), { ...input, ...job }),
    print: renderMatchReport,
  },
  'take-back': {
    run: ({ workspace, ...input }, job) => takeBack({ workspaceRoot: workspace, ...input, ...job }),
    print: renderGatedChange,
  },
};
