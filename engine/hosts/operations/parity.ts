import { exploreDonor } from '../explore/explore.ts';
import { recordStep, startRecording, stopRecording } from '../explore/recorder.ts';
import { runGate } from '../gate/gate.ts';
import { renderGateReport } from '../gate/print.ts';
import { renderParityReport } from '../parity/print.ts';
import { checkParity } from '../parity/run.ts';
import { loadReport } from '../parity/store.ts';
import type { parityOperations } from '../protocol/operations/parity.ts';
import { statesOf } from '../scenario/play.ts';
import { loadScenarios } from '../scenario/store.ts';
import { countOf, formatTable } from '../support/text.ts';
import { openWorkspace } from '../workspace/open.ts';
import type { Handlers } from './handler.ts';

export const handlers: Handlers<typeof parityOperations> = {
  parity: {
    run: async ({ workspace, scenario, ...input }, job) =>
      checkParity(await openWorkspace(workspace), { scenarios: scenario, ...input, ...job }),
    print: renderParityReport,
  },
  'parity.report': {
    run: async ({ workspace, runId }) => loadReport(await openWorkspace(workspace), runId),
  },
  gate: {
    run: async ({ workspace, ...input }, job) =>
      runGate(await openWorkspace(workspace), { ...input, ...job }),
    print: renderGateReport,
  },
  'scenario.list': {
    run: async ({ workspace }) => ({
      scenarios: await loadScenarios(await openWorkspace(workspace)),
    }),
    print: ({ scenarios }) =>
      formatTable(
        scenarios.map((found) => [
          found.name,
          found.source,
          countOf(statesOf(found).length, 'state'),
        ]),
      ),
  },
  explore: {
    run: async ({ workspace, ...input }, job) =>
      exploreDonor(await openWorkspace(workspace), { ...input, ...job }),
    print: ({ file, states, leftOut }) =>
      [
        `Wrote ${countOf(states, 'state')} to ${file}`,
        ...leftOut.map((line) => `Left out: ${line}`),
      ].join('\n'),
  },
  'recorder.start': {
    run: async ({ workspace }, job) => startRecording(await openWorkspace(workspace), job),
  },
  'recorder.act': { run: async ({ recordingId, step }) => recordStep(recordingId, step) },
  'recorder.stop': {
    run: async ({ recordingId, saveAs }) => ({ file: await stopRecording(recordingId, saveAs) }),
  },
};
