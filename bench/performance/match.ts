// Compares molstar's bundle with its unminified form. The build is left out.
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { WORKER_FLAGS } from '../../engine/code/worker-process.ts';
import { readText, writeAtomic } from '../../engine/support/files.ts';
import { treatmentsFor } from '../../engine/transform/unminify/unminify.ts';
import { molstarBundle } from '../support/one-script.ts';
import { BABEL, installPackages } from '../support/packages.ts';
import { costOfNode } from '../support/process-cost.ts';
import { alternate, builtModule } from '../support/side-by-side.ts';
import { type Measure, compareTimes } from './comparison.ts';
import { BABEL_PROGRAM } from './verify.ts';

const ROUNDS = 3;
const MEMORY_MB = 1500;

/** What a worker does for a script that has changed: it parses both sides, and compares them. */
const MATCH_PROGRAM = `
  const [nesting, work, ...files] = process.argv.slice(1);
  const [donor, candidate] = files.map((file) => fs.readFileSync(file, 'utf8'));
  Promise.all([import(nesting), import(work)]).then(([{ allowAnyNesting }, { compareTexts }]) => {
    allowAnyNesting();
    const { differences } = compareTexts(candidate, { donor, url: 'http://app/', isModule: false });
    process.exitCode = differences?.length === 0 ? 0 : 1;
  });
`;

export const measure: Measure = async (folder) => {
  const [babel, bundle] = [await installPackages(BABEL), await molstarBundle()];
  const candidate = path.join(folder, 'unminified.js');
  const [unminify] = treatmentsFor('app.js', await readText(bundle));
  await writeAtomic(candidate, (await unminify?.apply()) ?? '');
  const nesting = pathToFileURL(await builtModule('code/nesting')).href;
  const work = pathToFileURL(await builtModule('prove/match/script/compare-work')).href;
  const { ours, beside } = await alternate(ROUNDS, {
    ours: () =>
      costOfNode([...WORKER_FLAGS, '-e', MATCH_PROGRAM, nesting, work, bundle, candidate]),
    beside: () => costOfNode(['-e', BABEL_PROGRAM, babel, bundle]),
  });
  const times = {
    ours: ours.map(({ milliseconds }) => milliseconds),
    beside: beside.map(({ milliseconds }) => milliseconds),
  };
  const peak = Math.max(...ours.map(({ megabytes }) => megabytes));
  return [
    compareTimes('Cold match, beside Babel', times, 2),
    { job: 'Cold match, memory', unit: 'MB', ours: peak, beside: MEMORY_MB, atMost: 1 },
  ];
};
