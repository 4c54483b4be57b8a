import { exploreDonor } from '../../prove/explore/explore.ts';
import { importScenario } from '../../prove/explore/import.ts';
import { recordStep, startRecording, stopRecording } from '../../prove/explore/recorder.ts';
import { renderParityReport } from '../../prove/parity/print.ts';
import { checkParity } from '../../prove/parity/run.ts';
import { loadReport } from '../../prove/parity/store.ts';
import type { ImportResult, parityOperations } from '../../protocol/operations/parity.ts';
import { statesOf } from '../../browser/scenario/play.ts';
import { loadScenarios } from '../../browser/scenario/store.ts';
import { countOf, formatTable } from '../../support/text.ts';
import { openWorkspace } from '../../workspace/open.ts';
import type { Handlers } from './handler.ts';

function renderWritten({ file, states, leftOut }: ImportResult): string {
  return [
    `Wrote ${countOf(states, 'state')} to ${file}`,
    ...leftOut.map((line) => `Left out: ${line}`),
  ].join('\n');
}

export const handlers: Handlers<Omit<typeof parityOperations, 'gate'>> = {
  parity: {
    run: async ({ workspace, scenario, ...input }, job) =>
      checkParity(await openWorkspace(workspace), { scenarios: scenario, ...input, ...job }),
    print: renderParityReport,
  },
  'parity.report': {
    run: async ({ workspace, runId }) => loadReport(await openWorkspace(workspace), runId),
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
    print: (result) =>
      `${renderWritten(result)}\nIt tried ${countOf(result.stepsTried, 'step')}${result.ranOutOfTime ? ', and ran out of time' : ''}.`,
  },
  'scenario.import': {
    run: async ({ workspace, ...input }, job) =>
      importScenario(await openWorkspace(workspace), { ...input, ...job }),
    print: renderWritten,
  },
  'recorder.start': {
    run: async ({ workspace }, job) => startRecording(await openWorkspace(workspace), job),
  },
  'recorder.act': { run: async ({ recordingId, step }) => recordStep(recordingId, step) },
  'recorder.stop': {
    run: async ({ recordingId, saveAs }) => ({ file: await stopRecording(recordingId, saveAs) }),
  },
};
