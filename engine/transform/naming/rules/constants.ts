import { soleValueOf } from '../../../code/values.ts';
import { type Node, type NodeOfType, propertyNameOf, stringValueOf } from '../../../code/walk.ts';
import { type Clue, type Rule, clue } from '../rule.ts';
import { qualifiedCallName } from '../shapes.ts';
import { camelCase, constantCase, wordsOf } from '../words.ts';

/** The path of an image, font or sound, and its stem without the bundler's hash. */
const ASSET =
  /\/([a-z][\w-]*?)(?:[.-](?=[\w-]*[A-Z\d])[\w-]{8}|\.[\da-f]{6,})?\.(?:svg|png|jpe?g|gif|webp|avif|woff2?|mp[34]|wav|ogg|glb|wasm)$/;

/** Constants that spell out what they are: tags, symbols, shaders, `this`. */
export const constants: Rule = {
  id: 'constant',
  ofBinding({ binding, values }) {
    if (values.length === 1 && isThis(values[0])) return clue('self', 0.85);
    const value = soleValueOf(binding);
    if (value?.type === 'Literal' && 'regex' in value) return clue('pattern', 0.55);
    if (value?.type === 'ObjectExpression') return ofClassNames(value);
    return value && (ofSymbol(value) ?? ofText(value));
  },
};

/** `this`, also as compiled classes get it: `Parent.call(this) || this`. */
function isThis(value: Node | undefined): boolean {
  return (value?.type === 'LogicalExpression' ? value.right : value)?.type === 'ThisExpression';
}

/** A CSS module, as a bundler writes it: `{ card: "_card_qqspk_1" }`. */
function ofClassNames({ properties }: NodeOfType<'ObjectExpression'>): Clue | undefined {
  const isModule = properties.every((property) => {
    const text = property.type === 'Property' ? stringValueOf(property.value) : undefined;
    return text?.includes(`_${propertyNameOf(property)}_`);
  });
  return isModule && properties.length > 0 ? clue('styles', 0.88) : undefined;
}

function ofSymbol(value: Node): Clue | undefined {
  const call = value.type === 'ConditionalExpression' ? value.consequent : value;
  if (call.type !== 'CallExpression' || !/^Symbol(\.for)?$/.test(qualifiedCallName(call) ?? ''))
    return;
  const label = stringValueOf(call.arguments[0]);
  return label ? clue(camelCase(label, 'symbol'), 0.88) : undefined;
}

function ofText(value: Node): Clue | undefined {
  const parts = value.type === 'TemplateLiteral' ? value.quasis.map((part) => part.value.raw) : [];
  const text = stringValueOf(value) ?? parts.join(' ');
  if (/void\s+main\s*\(/.test(text)) {
    return clue(text.includes('gl_Position') ? 'vertexShader' : 'fragmentShader', 0.75);
  }
  const asset = text.length < 200 ? ASSET.exec(text)?.[1] : undefined;
  if (asset) return clue(camelCase(asset, 'url'), 0.88);
  const tag = /^\[object (\w+)\]$/.exec(text)?.[1];
  if (tag) return clue(constantCase(tag, 'tag'), 0.85);
  const isLabel =
    parts.length <= 1 && /^[a-z@_][\w@/:. -]{3,40}$/i.test(text) && !/\d{2}|\w{20}/.test(text);
  return isLabel && wordsOf(text).length <= 4 ? clue(constantCase(text), 0.66) : undefined;
}
