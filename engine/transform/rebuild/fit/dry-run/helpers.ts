// What each helper of a compiler stands for.
import type { HelperKind } from '../../../../prove/match/script/helpers/kinds.ts';
import { regeneratorRuntime, runTypeScriptMachine } from './machines.ts';
import { entriesOf, iterate, read, spreadOf, without, write } from './members.ts';
import { unary } from './operators.ts';
import type { Run } from './run.ts';
import { type Model, type Value, hasOp, isModel, modelOf, recordOf } from './values.ts';

type Helper = (run: Run, args: readonly Value[]) => Value;

export function callSuper(run: Run, self: Value, args: readonly Value[]): Value {
  run.handOver('super call', args);
  return self;
}

/** `Object.assign`, which spreads are lowered to. */
export const assign: Helper = (run, [target, ...sources]) => {
  const own = run.itemsOf(target, 'object');
  if (!own) return run.handOver('assign', [target, ...sources]);
  own.push(...sources.flatMap((source) => entriesOf(run, source)));
  return target;
};

/** With the methods of TypeScript's `__values` and of Babel's helper for `for … of`. */
function iteratorOf(run: Run, list: Value): Model {
  const advance = iterate(run, list);
  const next = modelOf(() => {
    const item = advance();
    return recordOf({ done: !item, value: item?.value });
  });
  let error: { value: Value } | undefined;
  return recordOf({
    list,
    next,
    return: undefined,
    n: next,
    s: modelOf(() => undefined),
    e: modelOf(([value]) => void (error = { value })),
    f: modelOf(() => error && run.throw(error.value)),
  });
}

const first: Helper = (_, [value]) => value;
const inherited: Helper = (run) => run.term('super', [], 'function');
const iterator: Helper = (run, [list]) => iteratorOf(run, list);
const asArray: Helper = (run, [list, count]) =>
  count === undefined ? run.make('array', [...spreadOf(run, list)]) : list;
const defineField: Helper = (run, [object, key, value]) => {
  write(run, object, key, value);
  return object;
};
const coroutine: Helper = (run, args) => {
  const [self, given] = args;
  return run.call(args.at(-1), self, given ? spreadOf(run, given) : []);
};

const HELPERS: Partial<Record<HelperKind, Helper>> = {
  awaiter: coroutine,
  async: coroutine,
  asyncToGenerator: first,
  generator: (run, args) =>
    runTypeScriptMachine(run, args, (made) => (isModel(made) ? made.fields?.get('list') : made)),
  regenerator: regeneratorRuntime,
  regeneratorRuntime,
  values: iterator,
  forOf: iterator,
  classCallCheck: () => undefined,
  defineField,
  publicField: defineField,
  callSuper: (run, [self, , args]) => callSuper(run, self, args ? spreadOf(run, args) : []),
  createSuper: inherited,
  getPrototypeOf: inherited,
  constructorResult: first,
  assertThis: first,
  get: (run, [holder, key]) => read(run, holder, key),
  superProperty: (run, [, key, self, flags]) => {
    const member = read(run, inherited(run, []), key);
    const isCalled = (Number(flags) & 2) !== 0;
    return isCalled ? modelOf(([args]) => run.call(member, self, spreadOf(run, args))) : member;
  },
  assign,
  objectSpread: assign,
  spreadProps: assign,
  objectRest: (run, [object, keys]) => without(run, object, spreadOf(run, keys)),
  toConsumableArray: asArray,
  slicedToArray: asArray,
  read: first,
  spreadArray: (run, [to, from]) =>
    run.make('array', [...spreadOf(run, to), ...spreadOf(run, from)]),
  spreadArrays: (run, lists) =>
    run.make(
      'array',
      lists.flatMap((list) => spreadOf(run, list)),
    ),
  typeOf: (run, [value]) => unary(run, 'typeof', value),
};

/** `kind` is undefined for a helper that is not known. */
export function callHelper(run: Run, kind: HelperKind | undefined, args: readonly Value[]): Value {
  const helper = kind && HELPERS[kind];
  if (helper && !args.some((one) => hasOp(one, '...'))) return helper(run, args);
  run.mistrust('a compiler’s helper');
  return run.handOver('helper', args);
}
