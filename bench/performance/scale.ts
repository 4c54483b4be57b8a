// Each command runs with no cache, on one script that holds molstar's bundle once or ten times. The
// rename is a dry run of one binding, which analyses all of them. Match builds, and compares a
// candidate in which that binding has another name.
import path from 'node:path';
import { messageOf } from '../../engine/support/errors.ts';
import { readText, removeTree, writeAtomic } from '../../engine/support/files.ts';
import { planSeed } from '../../engine/workflows/restore/seed/seed.ts';
import { writeEdits } from '../../engine/workspace/edits.ts';
import { LAYOUT } from '../../engine/workspace/layout.ts';
import { openWorkspace } from '../../engine/workspace/open.ts';
import { molstarBundle, workspaceOf } from '../support/one-script.ts';
import { type Cost, costOfDrydock } from '../support/process-cost.ts';
import { type Comparison, type Measure, compareCosts } from './comparison.ts';

interface Job {
  readonly title: string;
  readonly args: (workspace: string) => string[];
  /** It is held to a closer ratio, and to a limit on memory. */
  readonly isTight?: boolean;
}

const SMALL_ROUNDS = 3;
const LIMIT_MB = 4096;

const JOBS: readonly Job[] = [
  { title: 'Verify', args: (workspace) => ['verify', workspace] },
  { title: 'Progress', args: (workspace) => ['progress', workspace] },
  { title: 'Compat scan', args: (workspace) => ['compat', 'scan', path.join(workspace, 'src')] },
  {
    title: 'Rename',
    args: (workspace) => ['rename', workspace, 'edited', 'after', '--line=1', '--dry-run'],
    isTight: true,
  },
  { title: 'Match', args: (workspace) => ['match', workspace, '--strict'], isTight: true },
];

function scriptOf(name: string, bundle: string, copies: number): string {
  return `{ let ${name} = 1; console.log(${name}); }\n${`{${bundle}\n}\n`.repeat(copies)}`;
}

async function editedWorkspace(folder: string, copies: number): Promise<string> {
  const bundle = await readText(await molstarBundle());
  const root = await workspaceOf(path.join(folder, String(copies)), scriptOf('a', bundle, copies));
  // A seed would read the large script, and gives the same project as for a small one.
  const tiny = await openWorkspace(await workspaceOf(path.join(folder, `tiny-${copies}`), 'go();'));
  await writeEdits(root, await planSeed(tiny));
  await writeAtomic(path.join(root, 'src', 'app.js'), scriptOf('edited', bundle, copies));
  return root;
}

async function costOfCold(workspace: string, { args }: Job): Promise<Cost> {
  await removeTree(path.join(workspace, LAYOUT.cache));
  return costOfDrydock(args(workspace));
}

/** A command that fails on the large script misses its targets, and the other rows still count. */
function missedBy(error: unknown): Cost {
  console.error(messageOf(error));
  return { milliseconds: Infinity, megabytes: Infinity };
}

export const measure: Measure = async (folder) => {
  const [small, large] = [await editedWorkspace(folder, 1), await editedWorkspace(folder, 10)];
  const rows: Comparison[] = [];
  for (const job of JOBS) {
    const beside: Cost[] = [];
    while (beside.length < SMALL_ROUNDS) beside.push(await costOfCold(small, job));
    const cost = await costOfCold(large, job).catch(missedBy);
    const title = `${job.title} on 50 MB`;
    const atMost = { time: job.isTight ? 11 : 12, memory: 12 };
    rows.push(...compareCosts(`${title}, beside 5 MB`, { ours: [cost], beside }, atMost));
    if (!job.isTight) continue;
    const memory = { ours: cost.megabytes, beside: LIMIT_MB };
    rows.push({ job: `${title}, beside a limit`, unit: 'MB', ...memory, atMost: 1 });
  }
  return rows;
};
