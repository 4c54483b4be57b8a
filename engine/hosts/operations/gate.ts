import { warmPool } from '../../code/pool.ts';
import { runGate } from '../../prove/gate/gate.ts';
import { renderGateReport } from '../../prove/gate/print.ts';
import type { parityOperations } from '../../protocol/operations/parity.ts';
import { openWorkspace } from '../../workspace/open.ts';
import type { Handlers } from './handler.ts';

export const handlers: Handlers<Pick<typeof parityOperations, 'gate'>> = {
  gate: {
    async run({ workspace, ...input }, job) {
      warmPool();
      return runGate(await openWorkspace(workspace), { ...input, ...job });
    },
    print: renderGateReport,
  },
};
