// The helpers that match knows. A trait only says which functions are worth comparing with the catalogue.

interface Traits {
  /** Each is in the helper's own text, however it is minified or formatted. */
  readonly words: readonly RegExp[];
  readonly maxLength: number;
}

const traits = (maxLength: number, ...words: RegExp[]): Traits => ({ maxLength, words });

/** Babel tries one way to read an iterable after another, and the last one throws. */
const ENDS_IN_REFUSAL = /non-iterable|\|\|\s*[\w$]+\(\)[\s);]*\}$|Array\.isArray[^]*Array\.from/;

export const TRAITS = {
  /** TypeScript's `__awaiter(this, arguments, Promise, generator)` */
  awaiter: traits(2000, /\bthrow\b/, /\.next\(\)/, /\binstanceof\b/),
  /** esbuild's `__async(this, arguments, generator)` */
  async: traits(2000, /\bthrow\b/, /\.next\(\)/, /Promise\.resolve/),
  asyncToGenerator: traits(2000, /["'`]throw["'`]/, /new Promise/),
  /** TypeScript's and SWC's `__generator(this, machine)` */
  generator: traits(8000, /Generator is already executing/),
  /** Babel's `_regenerator()`, and its `_regeneratorRuntime()` before 7.27 */
  regenerator: traits(9000, /Generator is already running/, /\bw:/),
  regeneratorRuntime: traits(30_000, /Generator is already running/, /\.wrap\b/),
  values: traits(1500, /is not iterable/, /\bnext\b/),
  extends: traits(2000, /this\.constructor\s*=/, /Object\.create/),
  inherits: traits(1500, /Super expression must either/),
  classCallCheck: traits(400, /Cannot call a class as a function/),
  createClass: traits(1500, /\.prototype,/, /\breturn\b/),
  defineProperties: traits(2000, /\.enumerable\b/, /["'`]value["'`]\s*in\b/),
  /** `_defineProperty(object, key, value)`, which returns the object */
  defineField: traits(1800, /\bwritable:/, /\bin\b/),
  /** esbuild's `__publicField`, which does not */
  publicField: traits(600, /["'`]symbol["'`]/, /\+\s*["'`]{2}/),
  callSuper: traits(2500, /Reflect\.construct/, /\.apply\(/),
  createSuper: traits(2500, /Reflect\.construct/, /\barguments\b/),
  constructorResult: traits(1000, /["'`]object["'`]/, /["'`]function["'`]/),
  assertThis: traits(400, /hasn't been initialised/),
  getPrototypeOf: traits(600, /__proto__/, /Object\.getPrototypeOf/),
  get: traits(1800, /Reflect\.get\b|getOwnPropertyDescriptor/, /\.get\b/),
  superProperty: traits(1800, /\.prototype\s*:/, /\.apply\(/),
  /** TypeScript's `__assign`, and the `_extends` of Babel and SWC */
  assign: traits(900, /Object\.assign\b/, /\barguments\b/),
  /** `_objectSpread(target, …)`, and esbuild's `__spreadValues` */
  objectSpread: traits(2500, /\bin\s*\(?[\w$]+\s*\|\||\barguments\[[^]*\.forEach\(/),
  spreadProps: traits(
    1500,
    /getOwnPropertyDescriptors|\(([\w$]+),\s*([\w$]+)\)\s*=>\s*[\w$]+\(\1,\s*[\w$]+\(\2\)\)$/,
  ),
  objectRest: traits(
    2500,
    /\.(indexOf|includes)\(/,
    /propertyIsEnumerable|\)\s*<\s*0|\b0\s*>/,
    /\{\s*\}/,
  ),
  toConsumableArray: traits(2500, ENDS_IN_REFUSAL),
  slicedToArray: traits(3500, ENDS_IN_REFUSAL),
  /** TypeScript's `__read(iterable, count)` */
  read: traits(1200, /Symbol\.iterator/, /\.error\b/),
  spreadArray: traits(800, /Array\.prototype\.slice/, /\.concat\(/),
  /** TypeScript's `__spread` and `__spreadArrays`, before 4.2 */
  spreadArrays: traits(1500, /\barguments\[/, /\bArray\(|\.concat\(/),
  /** Babel's `_createForOfIteratorHelper` */
  forOf: traits(3500, /attempt to iterate non-iterable/),
  typeOf: traits(800, /["'`]symbol["'`]/, /\.constructor\b/),
} as const;

export type HelperKind = keyof typeof TRAITS;

/** Whether a helper has the effect of another kind. What the two return may differ. */
export function actsAs(kind: HelperKind | undefined, wanted: HelperKind): boolean {
  return kind === wanted || (kind === 'publicField' && wanted === 'defineField');
}

export const HELPER_KINDS = Object.keys(TRAITS) as readonly HelperKind[];
