import path from 'node:path';
import type { RestoreReport } from '../../engine/protocol/operations/restore.ts';
import { PACKAGE_ROOT } from '../../engine/support/installation.ts';
import { costOfDrydock } from '../support/process-cost.ts';
import { firstRelease } from '../support/release.ts';
import { alternate } from '../support/side-by-side.ts';
import { type Measure, compareTimes } from './comparison.ts';

const ROUNDS = 3;

export const measure: Measure = async (folder) => {
  const release = await firstRelease();
  const sample = path.join(PACKAGE_ROOT, 'dist', 'sample');
  let made = 0;
  const restoreWith = async (root: string): Promise<number> => {
    const workspace = path.join(folder, String(made++));
    const cost = await costOfDrydock(['restore', sample, workspace, '--json'], root);
    const { verdict } = JSON.parse(cost.stdout) as RestoreReport;
    if (verdict !== 'green')
      throw new Error(`The restore is ${verdict}, so its time does not count.`);
    return cost.milliseconds;
  };
  const times = await alternate(ROUNDS, {
    ours: () => restoreWith(PACKAGE_ROOT),
    beside: () => restoreWith(release),
  });
  return [compareTimes('Restore of the sample, beside the first release', times, 0.4)];
};
