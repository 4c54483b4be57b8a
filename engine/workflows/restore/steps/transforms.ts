import type { Transform } from '../step.ts';
import { deobfuscate } from './deobfuscate.ts';
import { layout } from './layout.ts';
import { modules } from './modules.ts';
import { evidenceNames, mapNames } from './names.ts';
import { sources } from './sources.ts';
import { split } from './split.ts';
import { syntax } from './syntax.ts';
import { unminify } from './unminify.ts';
import { vendors } from './vendors.ts';

/** In the order that they run. They run only on a candidate that is not red to begin with. */
export const TRANSFORMS: readonly Transform[] = [
  sources,
  deobfuscate,
  mapNames,
  unminify,
  modules,
  vendors,
  split,
  syntax,
  evidenceNames,
  layout,
];
