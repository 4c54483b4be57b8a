import type { Rule } from '../rule.ts';
import { arithmetic } from './arithmetic.ts';
import { callResult } from './call-result.ts';
import { passedArguments, receivingParameter } from './call-sites.ts';
import { callbacks } from './callbacks.ts';
import { component } from './component.ts';
import { constants } from './constants.ts';
import { constructed } from './constructed.ts';
import { destructuring } from './destructuring.ts';
import { exportName } from './export-name.ts';
import { functionPurpose } from './function-purpose.ts';
import { instances } from './instances.ts';
import { knownArguments } from './known-arguments.ts';
import { knownResults } from './known-results.ts';
import { lists } from './lists.ts';
import { loops } from './loops.ts';
import { memberRead } from './member-read.ts';
import { moduleName } from './module-name.ts';
import { namespaces } from './namespaces.ts';
import { ownName } from './own-name.ts';
import { propertyKey } from './property-key.ts';
import { react } from './react.ts';
import { sameValue } from './same-value.ts';
import { selectors } from './selectors.ts';
import { storage } from './storage.ts';
import { storedIn } from './stored-in.ts';
import { units } from './units.ts';
import { usage } from './usage.ts';
import { vue } from './vue.ts';

export const RULES: readonly Rule[] = [
  exportName,
  ownName,
  destructuring,
  propertyKey,
  storedIn,
  memberRead,
  moduleName,
  constructed,
  knownResults,
  callResult,
  sameValue,
  callbacks,
  loops,
  react,
  selectors,
  vue,
  storage,
  units,
  component,
  passedArguments,
  receivingParameter,
  knownArguments,
  usage,
  constants,
  functionPurpose,
  arithmetic,
  namespaces,
  lists,
  instances,
];
