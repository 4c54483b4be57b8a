import type { Lift } from './lift.ts';
import { arrows } from './lifts/arrows.ts';
import { constAndLet } from './lifts/const-and-let.ts';
import { constants } from './lifts/constants.ts';
import { plainCalls } from './lifts/plain-calls.ts';
import { sharedLet } from './lifts/shared-let.ts';
import { shorthand } from './lifts/shorthand.ts';

/** In the order that they run. Each sees what those before it have made. */
export const LIFTS: readonly Lift[] = [
  constAndLet,
  sharedLet,
  constants,
  plainCalls,
  arrows,
  shorthand,
];
