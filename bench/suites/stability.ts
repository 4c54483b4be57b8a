// Plays parity again and again on candidates that have not changed. Each run must be green.
// npm run bench -- stability [--runs=100] [--actions=8] [--no-cache] [<app or workspace> …]
// The runs are shared out among the apps. An app is built once, and each run plays its candidate
// in a fresh page. With --no-cache each run plays the donor twice as well.
import { parseArgs } from 'node:util';
import { shareBrowser } from '../../engine/browser/page/browser.ts';
import { withBuildUnderWay } from '../../engine/prove/match/run.ts';
import { checkParity } from '../../engine/prove/parity/run.ts';
import { exploredWorkspace } from '../support/explored.ts';
import { KNOWN_APPS } from '../support/known.ts';

const OPTIONS = {
  runs: { type: 'string', default: '100' },
  actions: { type: 'string', default: '8' },
  cache: { type: 'boolean', default: true },
} as const;

async function countGreen(
  app: string,
  runs: number,
  actions: number,
  cache: boolean,
): Promise<number> {
  const workspace = await exploredWorkspace(app, actions);
  const startedAt = Date.now();
  let [green, states] = [0, 0];
  await withBuildUnderWay(workspace, {}, async (build) => {
    for (let run = 1; run <= runs; run++) {
      const report = await checkParity(workspace, { build, cache });
      states = report.states.length;
      if (report.verdict === 'green') green++;
      else console.log(`${app}, run ${run}: ${report.verdict}. ${report.reason}`);
    }
  });
  const seconds = ((Date.now() - startedAt) / 1000 / runs).toFixed(1);
  console.log(`${app}: ${green} of ${runs} green, with ${states} states, ${seconds} s a run`);
  return green;
}

export async function run(args: string[]): Promise<void> {
  const { values, positionals } = parseArgs({
    args,
    options: OPTIONS,
    allowPositionals: true,
    allowNegative: true,
  });
  const apps = positionals.length > 0 ? positionals : KNOWN_APPS;
  const total = Number(values.runs);
  let green = 0;
  await shareBrowser({}, async () => {
    for (const [index, app] of apps.entries()) {
      const runs = Math.ceil((total - index) / apps.length);
      if (runs > 0) green += await countGreen(app, runs, Number(values.actions), values.cache);
    }
  });
  console.log(`${green} of ${total} runs were green.`);
  if (green < total) process.exitCode = 1;
}
