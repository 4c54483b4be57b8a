// Both are whole commands, and each run has a fresh workspace. wakaru writes the sources and nothing else, where recover also
// validates the map, parses the sources, and writes reports and ledger entries.
import fs from 'node:fs/promises';
import path from 'node:path';
import { PACKAGE_ROOT } from '../../engine/support/installation.ts';
import { corpusApp } from '../support/corpus.ts';
import { costOfDrydock } from '../support/process-cost.ts';
import { alternate, timeDrydock, timeNode } from '../support/side-by-side.ts';
import { type Measure, compareTimes } from './comparison.ts';

const ROUNDS = 7;

export const measure: Measure = async (folder) => {
  const app = (await corpusApp('molstar')).folder;
  const wakaru = await fs.realpath(path.join(PACKAGE_ROOT, 'node_modules', '.bin', 'wakaru'));
  let made = 0;
  const fresh = (): string => path.join(folder, String(made++));
  const times = await alternate(ROUNDS, {
    async ours() {
      const workspace = fresh();
      await timeDrydock(['init', app, workspace]);
      return (await costOfDrydock(['recover', workspace])).milliseconds;
    },
    async beside() {
      const args = ['extract', path.join(app, 'molstar.js.map'), '--output', fresh()];
      return (await timeNode([wakaru, ...args])).milliseconds;
    },
  });
  return [compareTimes('Recover, beside wakaru extract', times, 3)];
};
