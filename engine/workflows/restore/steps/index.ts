import type { Step } from '../step.ts';
import { characterize } from './characterize.ts';
import { explore } from './explore.ts';
import { handOver } from './hand-over.ts';
import { modules } from './modules.ts';
import { evidenceNames, mapNames } from './names.ts';
import { seed } from './seed.ts';
import { sources } from './sources.ts';
import { split } from './split.ts';
import { syntax } from './syntax.ts';
import { unminify } from './unminify.ts';
import { vendors } from './vendors.ts';

/** These give a candidate, and scenarios to judge it by. */
export const GROUNDWORK: readonly Step[] = [seed, explore];

/** These change the code, and run only on a candidate that is not red to begin with. */
export const IMPROVEMENTS: readonly Step[] = [
  sources,
  mapNames,
  unminify,
  modules,
  vendors,
  split,
  syntax,
  evidenceNames,
];

export const HAND_OVER: readonly Step[] = [characterize, handOver];
