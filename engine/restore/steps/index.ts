import type { Step } from '../step.ts';
import { explore } from './explore.ts';
import { seed } from './seed.ts';
import { unminify } from './unminify.ts';

/** These give a candidate, and scenarios to judge it by. */
export const GROUNDWORK: readonly Step[] = [seed, explore];

/** These change the code, and run only on a candidate that is not red to begin with. */
export const IMPROVEMENTS: readonly Step[] = [unminify];

export const HAND_OVER: readonly Step[] = [];
