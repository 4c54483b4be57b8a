import type { CallNode } from '../../../../code/values.ts';
import { type Node, propertyNameOf } from '../../../../code/walk.ts';
import { firstKnown, isEverywhere } from '../../data/catalog.ts';
import { constantText, isNullish } from '../js/expressions.ts';
import { meaningOf } from '../js/meaning.ts';
import type { Rule, ScriptContext } from '../rule.ts';
import { calledBy } from './js-constructors.ts';

const BUILTINS = 'javascript.builtins';
const ERROR_CONSTRUCTOR = /^javascript\.builtins\.(\w*Error)\.\1$/;

/** These hand their options to a constructor of `Intl`, under which the data lists them. */
const INTL_USERS: readonly (readonly [RegExp, string])[] = [
  [/\.Date\.toLocale\w*String$/, 'DateTimeFormat'],
  [/\.(Number|BigInt)\.toLocaleString$/, 'NumberFormat'],
  [/\.String\.localeCompare$/, 'Collator'],
];

/** Values of an option that came later than the option. */
const LATER_VALUES = new Map([
  ['timeZoneName', { pattern: /Offset|Generic/, name: 'extended_values' }],
  ['timeZone', { pattern: /^[+-]\d/, name: 'utc_offset' }],
  ['useGrouping', { pattern: /^(always|auto|min2)$/, name: 'string_values' }],
]);

/** The arguments that can hold options, and the key that the data lists those under. */
function optionsOf({ arguments: all }: CallNode, key: string): { base: string; list: Node[] } {
  const error = ERROR_CONSTRUCTOR.exec(key)?.[1];
  if (error) {
    const place = error === 'AggregateError' ? 2 : 1;
    const isPlain = all.slice(0, place).every(({ type }) => type !== 'SpreadElement');
    return { base: `${BUILTINS}.Error.Error`, list: isPlain ? all.slice(place, place + 1) : [] };
  }
  const intl = INTL_USERS.find(([pattern]) => pattern.test(key))?.[1];
  return { base: intl ? `${BUILTINS}.Intl.${intl}.${intl}` : key, list: all.slice(-1) };
}

function propertiesOf(argument: Node): Node[] {
  const object = meaningOf(argument).own?.definition;
  if (object?.type !== 'ObjectExpression') return [];
  return object.properties.flatMap((property) => {
    if (property.type === 'Property') return [property];
    const spread = meaningOf(property.argument).own?.definition;
    return spread?.type === 'ObjectExpression' ? spread.properties : [];
  });
}

function options(call: CallNode, { use }: ScriptContext): void {
  const { key: called, origin } = call.arguments.length > 0 ? calledBy(call) : {};
  if (!called) return;
  const { base, list } = optionsOf(call, called);
  for (const property of list.flatMap(propertiesOf)) {
    if (property.type !== 'Property' || isNullish(property.value)) continue;
    const name = propertyNameOf(property) ?? constantText(property.key);
    const key = firstKnown(
      `${base}.options_${name}_parameter`,
      `${base}.options_parameter.options_${name}_parameter`,
      `${base}.options_parameter.${name}`,
      `${base}.init_${name}_parameter`,
      `${base}.${name}_option`,
    );
    const value = constantText(property.value) ?? '';
    if (!key || value === 'classic') continue;
    const later = LATER_VALUES.get(name ?? '');
    // An option that some browser still lacks is a hint, which that browser passes over.
    const guard = isEverywhere(key) ? undefined : 'ignored-if-unknown';
    // What guards it is around the call, which may be far from where the object is written.
    const isInPlace = property.start > call.start && property.end < call.end;
    const place = isInPlace ? property : call;
    use(key, place, { origin, guard });
    if (later?.pattern.test(value)) use(`${key}.${later.name}`, place, { origin });
  }
}

/** Options that came later than the function that takes them, such as an error's `cause`. */
export const jsOptions: Rule = {
  id: 'js/option',
  script: { CallExpression: options, NewExpression: options },
};
