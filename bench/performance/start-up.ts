import path from 'node:path';
import { PACKAGE_ROOT } from '../../engine/support/installation.ts';
import { alternate, timeNode } from '../support/side-by-side.ts';
import { type Measure, compareTimes } from './comparison.ts';

export const measure: Measure = async () => {
  const launcher = path.join(PACKAGE_ROOT, 'bin', 'drydock.js');
  const times = await alternate(21, {
    ours: async () => (await timeNode([launcher, '--help'])).milliseconds,
    beside: async () => (await timeNode(['-e', '0'])).milliseconds,
  });
  return [compareTimes('drydock --help, beside node -e 0', times, 3)];
};
