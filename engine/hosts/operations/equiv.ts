import path from 'node:path';
import { characterizeWorkspace, summarizeFixtures } from '../../prove/characterize/run.ts';
import { emitSymbolBaseline } from '../../prove/equiv/baseline.ts';
import { badOption } from '../../prove/equiv/options.ts';
import { readLastResult, renderEquivReport } from '../../prove/equiv/report.ts';
import { runAndRecordEquiv } from '../../prove/equiv/run.ts';
import type { CharacterizeResult } from '../../protocol/equiv.ts';
import type { equivOperations } from '../../protocol/operations/equiv.ts';
import { countOf } from '../../support/text.ts';
import { openWorkspace } from '../../workspace/open.ts';
import type { Handlers } from './handler.ts';

function printCharacterized(result: CharacterizeResult): string {
  const { watchedFunctions, calledFunctions, leftOut, notes } = result;
  return [
    `Watched ${countOf(watchedFunctions, 'function')}, and recorded calls to ${calledFunctions}.`,
    ...Object.entries(leftOut).map(([reason, count]) => `  ${count} left out: ${reason}`),
    ...notes,
    `${summarizeFixtures(result)}.`,
  ].join('\n');
}

function chooseWorkspace(positional: string | undefined, flag: string | undefined): string {
  if (positional && flag && path.resolve(positional) !== path.resolve(flag)) {
    throw badOption(`Both ${positional} and --workspace=${flag} name a workspace. Give only one.`);
  }
  return flag ?? positional ?? '.';
}

export const handlers: Handlers<typeof equivOperations> = {
  equiv: {
    run: ({ workspace, tiers, tier, baseline, fixtures, modules, ...options }, job) =>
      runAndRecordEquiv({
        ...options,
        ...job,
        workspaceRoot: workspace,
        tiers: tiers || tier ? [...(tiers ?? []), ...(tier ?? [])] : undefined,
        baselinePath: baseline,
        fixturesDir: fixtures,
        modulesDir: modules,
      }),
    print: renderEquivReport,
  },
  'equiv.emitBaseline': {
    run: ({ folder, workspace, out }) =>
      emitSymbolBaseline({ workspaceRoot: chooseWorkspace(folder, workspace), outputPath: out }),
    print: ({ symbolCount, outputPath }) =>
      `Wrote ${countOf(symbolCount, 'symbol')} to ${outputPath}`,
  },
  'equiv.lastResult': { run: ({ workspace }) => readLastResult(workspace) },
  characterize: {
    run: async ({ workspace, ...options }, job) =>
      characterizeWorkspace(await openWorkspace(workspace), { ...options, ...job }),
    print: printCharacterized,
  },
};
