// From text to text, on bindings of the bundle's outer scope. Babel walks the whole scope for each
// name, so a few of its renames are timed and stand for the rest.
import path from 'node:path';
import { molstarBundle } from '../support/one-script.ts';
import { BABEL, installPackages } from '../support/packages.ts';
import { alternate, timeNode } from '../support/side-by-side.ts';
import { type Measure, ROUNDS, compareTimes } from './comparison.ts';

async function timeRenames(...args: string[]): Promise<number> {
  const child = path.join(import.meta.dirname, 'rename-child.ts');
  const { stdout, stderr } = await timeNode([child, await molstarBundle(), ...args]);
  process.stderr.write(stderr);
  return Number(stdout);
}

export const measure: Measure = async () => {
  const { ours } = await alternate(ROUNDS, { ours: () => timeRenames() });
  const beside = [await timeRenames(await installPackages(BABEL))];
  return [compareTimes('5,000 renames, beside Babel', { ours, beside }, 1 / 10)];
};
