import { type CallNode, parameterBinding } from '../../../../code/values.ts';
import { type Node, isFunction } from '../../../../code/walk.ts';
import { isEverywhere, parentKey } from '../../data/catalog.ts';
import { isNullish } from '../js/expressions.ts';
import { meaningOf } from '../js/meaning.ts';
import { isTestPosition } from '../js/tests.ts';
import type { Rule, ScriptContext } from '../rule.ts';
import { calledBy } from './js-constructors.ts';

/** An argument that came later than its function. The data names these, but not their places. */
interface LaterArgument {
  readonly of: RegExp;
  readonly at: number;
  /** Below the function's key, or with `..` below that of its owner. */
  readonly name: string;
  /** Only a value of such a type is new. */
  readonly type?: RegExp;
}

const LATER_ARGUMENTS: readonly LaterArgument[] = [
  { of: /\.((Weak)?(Map|Set))\.\1$/, at: 0, name: 'iterable_allowed' },
  { of: /\.(\w+Array)\.\1$/, at: 0, name: 'iterable_allowed', type: /^(Set|Iterator)$/ },
  { of: /\.DataView\.DataView$/, at: 0, name: 'sharedarraybuffer_support', type: /^Shared/ },
  { of: /\.Weak(Map\.set|Set\.add)$/, at: 0, name: '..symbol_as_keys', type: /^Symbol$/ },
  { of: /\.(WeakRef\.WeakRef|(un)?register)$/, at: 0, name: 'symbol_as_target', type: /^Symbol$/ },
  { of: /\.toLocale\w+$/, at: 0, name: 'locales_parameter' },
  { of: /\.toLocale\w+$/, at: 1, name: 'options_parameter' },
  { of: /\.localeCompare$/, at: 1, name: 'locales_parameter' },
  { of: /\.localeCompare$/, at: 2, name: 'options_parameter' },
  { of: /\.abort(_static)?$/, at: 0, name: 'reason_parameter' },
  { of: /\.DOMTokenList\.toggle$/, at: 1, name: 'force_parameter' },
  { of: /\.togglePopover$/, at: 0, name: 'force_parameter' },
  { of: /\.URLSearchParams\.(delete|has)$/, at: 1, name: 'value_parameter' },
  { of: /\.FormData\.append$/, at: 2, name: 'filename_parameter' },
  { of: /\.toBlob$/, at: 2, name: 'quality_parameter' },
  { of: /\.Performance\.mark$/, at: 1, name: 'markOptions_parameter' },
  { of: /\.Performance\.measure$/, at: 1, name: 'measureOptions_parameter', type: /^own$/ },
  { of: /\.setTransform$/, at: 0, name: 'matrix_parameter', type: /^(DOMMatrix|own$)/ },
  { of: /\.addEventListener$/, at: 2, name: 'options_parameter', type: /^own$/ },
  { of: /\.Element\.scrollIntoView$/, at: 0, name: 'options_parameter', type: /^own$/ },
];

/** The third parameter of a reviver, which an older `JSON.parse` leaves undefined. */
function reviverContext(key: string, reviver: Node, { use }: ScriptContext): void {
  const definition = meaningOf(reviver).own?.definition;
  const parameter = definition && isFunction(definition) ? definition.params[2] : undefined;
  if (!parameter || parameter.type === 'RestElement') return;
  const references = parameterBinding(parameter)?.references ?? [];
  const isTested =
    parameter.type === 'AssignmentPattern' ||
    references.some(({ identifier }) => isTestPosition(identifier));
  const guard = isTested ? 'feature-test' : undefined;
  use(`${key}.reviver_parameter_context_argument`, reviver, { guard });
}

function laterArguments(call: CallNode, context: ScriptContext): void {
  const { key, origin } = call.arguments.length > 0 ? calledBy(call) : {};
  if (!key) return;
  const [, second] = call.arguments;
  if (second && key.endsWith('.JSON.parse')) reviverContext(key, second, context);
  for (const { of, at, name, type } of LATER_ARGUMENTS) {
    const argument = call.arguments[at];
    if (!argument || isNullish(argument) || !of.test(key)) continue;
    if (type && !type.test(meaningOf(argument).type ?? '')) continue;
    const later = name.startsWith('..') ? parentKey(key) + name.slice(1) : `${key}.${name}`;
    const guard = isEverywhere(later) ? undefined : 'ignored-if-unknown';
    context.use(later, call, { origin, guard });
  }
}

export const jsArguments: Rule = {
  id: 'js/argument',
  script: { CallExpression: laterArguments, NewExpression: laterArguments },
};
