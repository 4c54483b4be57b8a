// Tells which helper of a compiler a function is. The fit proves nothing, so its traits are enough.
import { type Binding } from '../../../../code/bindings.ts';
import type { Node } from '../../../../code/walk.ts';
import type { HelperKind } from '../../../../prove/match/script/helpers/kinds.ts';
import { kindsLike } from '../../../../prove/match/script/helpers/recognise.ts';
import type { Names } from './names.ts';

/** As tslib, Babel's runtime and SWC's name them, without underscores and in lower case. */
const BY_NAME: Readonly<Record<string, HelperKind>> = {
  assertthisinitialized: 'assertThis',
  assign: 'assign',
  asynctogenerator: 'asyncToGenerator',
  awaiter: 'awaiter',
  callsuper: 'callSuper',
  classcallcheck: 'classCallCheck',
  createforofiteratorhelper: 'forOf',
  createsuper: 'createSuper',
  defineproperty: 'defineField',
  extends: 'assign',
  generator: 'generator',
  get: 'get',
  getprototypeof: 'getPrototypeOf',
  objectspread: 'objectSpread',
  objectspreadprops: 'spreadProps',
  objectwithoutproperties: 'objectRest',
  objectwithoutpropertiesloose: 'objectRest',
  possibleconstructorreturn: 'constructorResult',
  read: 'read',
  regenerator: 'regenerator',
  regeneratorruntime: 'regeneratorRuntime',
  rest: 'objectRest',
  slicedtoarray: 'slicedToArray',
  spread: 'spreadArrays',
  spreadarray: 'spreadArray',
  spreadarrays: 'spreadArrays',
  superpropget: 'superProperty',
  toconsumablearray: 'toConsumableArray',
  tsgenerator: 'generator',
  tsvalues: 'values',
  typeof: 'typeOf',
  values: 'values',
};

/** Where several fit, the one with the most telling traits is taken. */
const LOOSE: readonly HelperKind[] = [
  'toConsumableArray',
  'slicedToArray',
  'spreadArrays',
  'objectSpread',
  'spreadProps',
  'defineField',
  'typeOf',
  'get',
  'getPrototypeOf',
  'constructorResult',
  'createClass',
];

export const HELPER_PACKAGE =
  /\/(tslib|@babel\/runtime[\w-]*|@swc\/helpers|@oxc-project\/runtime)\//;

export function helperNamed(name: string): HelperKind | undefined {
  const key = name.replace(/_|\$?\d+$/g, '').toLowerCase();
  if (name === '__extends') return 'extends';
  return Object.hasOwn(BY_NAME, key) ? BY_NAME[key] : undefined;
}

/** For a variable of a source. */
export function helperDeclaredAs({ name }: Binding): HelperKind | undefined {
  return name.startsWith('_') ? helperNamed(name) : undefined;
}

const kinds = new WeakMap<Node, HelperKind | undefined>();

/** For deployed code that no source gave. */
export function helperAt(names: Names, value: Node): HelperKind | undefined {
  if (!kinds.has(value)) {
    const { text } = names.project.tracer.deployedAt(value).parsed;
    const [best] = kindsLike(text, value).sort((a, b) => LOOSE.indexOf(a) - LOOSE.indexOf(b));
    kinds.set(value, best);
  }
  const kind = kinds.get(value);
  return kind && !names.isAuthored(value) ? kind : undefined;
}
