import { classes } from './helpers/classes/classes.ts';
import { classDeclarations, fields, staticFields } from './helpers/classes/fields.ts';
import { coroutines } from './helpers/coroutines.ts';
import { unusedHelpers } from './helpers/unused.ts';
import type { Lift } from './lift.ts';
import { arrows } from './lifts/arrows.ts';
import { constAndLet } from './lifts/const-and-let.ts';
import { constants } from './lifts/constants.ts';
import { sharedLet } from './lifts/shared-let.ts';
import { indexLoop, iteratorLoop } from './nodes/loops.ts';
import { methods } from './nodes/methods.ts';
import { inOneWalk } from './nodes/node-lift.ts';
import {
  logicalAssignment,
  nullishChoice,
  nullishStatement,
  nullishTest,
} from './nodes/nullish.ts';
import { parameters } from './nodes/parameters.ts';
import { arrayPattern, objectPattern, patternRest } from './nodes/patterns.ts';
import { plainCalls } from './nodes/plain-calls.ts';
import { shorthand } from './nodes/shorthand.ts';
import { arraySpread, callSpread, objectSpread, typeOf } from './nodes/spreads.ts';
import { templates } from './nodes/templates.ts';
import { thisAliases } from './nodes/this-aliases.ts';
import { unusedVariables } from './nodes/unused-variables.ts';

/** In the order that they run. Each sees what those before it have made. */
export const LIFTS: readonly Lift[] = [
  coroutines,
  classes,
  inOneWalk('expressions', [
    nullishChoice,
    nullishStatement,
    nullishTest,
    logicalAssignment,
    templates,
    plainCalls,
    thisAliases,
  ]),
  inOneWalk('functions', [parameters, methods, shorthand]),
  fields,
  staticFields,
  constAndLet,
  inOneWalk('spread and patterns', [
    arrayPattern,
    objectPattern,
    patternRest,
    callSpread,
    arraySpread,
    objectSpread,
    typeOf,
  ]),
  inOneWalk('loops', [indexLoop, iteratorLoop]),
  unusedHelpers,
  inOneWalk('unused variables', [unusedVariables]),
  sharedLet,
  constants,
  arrows,
  inOneWalk('declarations', [classDeclarations]),
];
