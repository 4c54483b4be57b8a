// All tiers on molstar's bundle, as a command. Babel only parses it and builds its scopes. The edit
// is to a small file, in a process that has verified the workspace before.
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';
import { readText, writeAtomic } from '../../engine/support/files.ts';
import type * as Verify from '../../engine/api/verify.ts';
import { molstarBundle, workspaceOf } from '../support/one-script.ts';
import { BABEL, installPackages } from '../support/packages.ts';
import { costOfDrydock, costOfNode } from '../support/process-cost.ts';
import { alternate, builtModule } from '../support/side-by-side.ts';
import { type Measure, ROUNDS, compareCosts, compareTimes, timeOf } from './comparison.ts';

/** Between two edits, in which the engine replaces a worker that has grown. */
const PAUSE_MS = 2000;

export const BABEL_PROGRAM = `
  const [folder, file] = process.argv.slice(1);
  const load = require('node:module').createRequire(folder + '/');
  const tree = load('@babel/parser').parse(fs.readFileSync(file, 'utf8'), { sourceType: 'unambiguous' });
  load('@babel/traverse').default(tree, {
    Program(program) {
      console.log(Object.keys(program.scope.globals).length);
      program.stop();
    },
  });
`;

export const measure: Measure = async (folder) => {
  const [babel, bundle] = [await installPackages(BABEL), await molstarBundle()];
  const workspaceRoot = await workspaceOf(folder, await readText(bundle));
  const cold = await alternate(ROUNDS, {
    ours: () => costOfDrydock(['verify', workspaceRoot]),
    beside: () => costOfNode(['-e', BABEL_PROGRAM, babel, bundle]),
  });

  const library = pathToFileURL(await builtModule('api/verify')).href;
  const { runVerify } = (await import(library)) as typeof Verify;
  await runVerify({ workspaceRoot });
  const afterEdit: number[] = [];
  for (let edit = 0; edit < ROUNDS; edit++) {
    await sleep(PAUSE_MS);
    await writeAtomic(path.join(workspaceRoot, 'src', 'small.js'), `export const n = ${edit};`);
    afterEdit.push(await timeOf(() => runVerify({ workspaceRoot })));
  }
  const coldTimes = cold.ours.map(({ milliseconds }) => milliseconds);
  return [
    ...compareCosts('Cold verify, beside Babel', cold, { time: 1 / 3, memory: 0.6 }),
    compareTimes(
      'Verify after an edit, beside cold',
      { ours: afterEdit, beside: coldTimes },
      1 / 20,
    ),
  ];
};
