// The helpers that match knows. A trait only says which functions are worth comparing with the catalogue.

interface Traits {
  /** Each is in the helper's own text, however it is minified or formatted. */
  readonly words: readonly RegExp[];
  readonly maxLength: number;
}

const traits = (maxLength: number, ...words: RegExp[]): Traits => ({ maxLength, words });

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
  /** `_defineProperty(object, key, value)`, and esbuild's `__publicField` */
  defineField: traits(1800, /\bwritable:|["'`]symbol["'`]/, /\bin\b|\+\s*["'`]{2}/),
  callSuper: traits(2500, /Reflect\.construct/, /\.apply\(/),
  createSuper: traits(2500, /Reflect\.construct/, /\barguments\b/),
  constructorResult: traits(1000, /["'`]object["'`]/, /["'`]function["'`]/),
  assertThis: traits(400, /hasn't been initialised/),
  getPrototypeOf: traits(600, /__proto__/, /Object\.getPrototypeOf/),
  get: traits(1800, /Reflect\.get\b|getOwnPropertyDescriptor/, /\.get\b/),
  superProperty: traits(1800, /\.prototype\s*:/, /\.apply\(/),
} as const;

export type HelperKind = keyof typeof TRAITS;

export const HELPER_KINDS = Object.keys(TRAITS) as readonly HelperKind[];
