// Each command runs with no cache, on one script that holds molstar's bundle once or ten times. The
// rename is a dry run of one binding, which analyses all of them.
import path from 'node:path';
import { readText, removeTree } from '../../engine/support/files.ts';
import { LAYOUT } from '../../engine/workspace/layout.ts';
import { molstarBundle, workspaceOf } from '../support/one-script.ts';
import { type Cost, costOfDrydock } from '../support/process-cost.ts';
import { type Comparison, type Measure, ROUNDS, compareCosts } from './comparison.ts';

const COMMANDS: Record<string, (workspace: string) => string[]> = {
  Verify: (workspace) => ['verify', workspace],
  Rename: (workspace) => ['rename', workspace, 'before', 'after', '--line=1', '--dry-run'],
  Progress: (workspace) => ['progress', workspace],
  'Compat scan': (workspace) => ['compat', 'scan', path.join(workspace, 'src')],
};

async function costOfCold(workspace: string, args: string[]): Promise<Cost> {
  await removeTree(path.join(workspace, LAYOUT.cache));
  return costOfDrydock(args);
}

export const measure: Measure = async (folder) => {
  const marker = '{ let before = 1; console.log(before); }\n';
  const bundle = `{${await readText(await molstarBundle())}\n}\n`;
  const small = await workspaceOf(path.join(folder, 'small'), marker + bundle);
  const large = await workspaceOf(path.join(folder, 'large'), marker + bundle.repeat(10));
  const rows: Comparison[] = [];
  for (const [job, command] of Object.entries(COMMANDS)) {
    const beside: Cost[] = [];
    while (beside.length < ROUNDS) beside.push(await costOfCold(small, command(small)));
    const ours = [await costOfCold(large, command(large))];
    const isTight = job === 'Rename';
    const atMost = { time: isTight ? 11 : 12, memory: 12 };
    rows.push(...compareCosts(`${job} on 50 MB, beside 5 MB`, { ours, beside }, atMost));
    if (!isTight) continue;
    const megabytes = ours[0]?.megabytes ?? Number.NaN;
    rows.push({
      job: `${job} on 50 MB, beside a limit`,
      unit: 'MB',
      ours: megabytes,
      beside: 4096,
      atMost: 1,
    });
  }
  return rows;
};
