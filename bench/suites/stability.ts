// Runs parity again and again on candidates that have not changed. Any red is a false alarm.
// npm run bench -- stability [--runs=10] [<app> …]
import { parseArgs } from 'node:util';
import { shareBrowser } from '../../engine/browser/page/browser.ts';
import { checkParity } from '../../engine/prove/parity/run.ts';
import { listCorpus } from '../support/corpus.ts';
import { unminifiedWorkspace } from '../support/restored.ts';

export async function run(args: string[]): Promise<void> {
  const options = { runs: { type: 'string', default: '10' } } as const;
  const { values, positionals } = parseArgs({ args, options, allowPositionals: true });
  const apps = positionals.length > 0 ? positionals : (await listCorpus()).map(({ name }) => name);
  for (const app of apps) {
    const counts = { green: 0, yellow: 0, red: 0 };
    await shareBrowser({}, async () => {
      const workspace = await unminifiedWorkspace(app);
      for (let index = 0; index < Number(values.runs); index++) {
        const { verdict, reason } = await checkParity(workspace);
        counts[verdict]++;
        if (reason) console.log(`${app}, run ${index + 1}: ${verdict}. ${reason}`);
      }
    });
    console.log(`${app}: ${counts.green} green, ${counts.yellow} yellow, ${counts.red} red`);
    if (counts.red > 0) process.exitCode = 1;
  }
}
