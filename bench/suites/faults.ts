// npm run bench -- faults [<kills>] [<seed>]
import { runKills } from '../faults/kills.ts';

export async function run([count = '1000', seed = '1']: string[]): Promise<void> {
  const problems = await runKills(Number(count), Number(seed));
  console.log([...problems, `${count} kills, ${problems.length} problems`].join('\n'));
  if (problems.length > 0) process.exitCode = 1;
}
