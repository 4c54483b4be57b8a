// Knows a compiler's helper by what its text says, so that a mangled name or a new version does not hide it.
// It is looser than match, and shares nothing with the lifts whose work it counts.
import type { Binding } from '../../engine/code/bindings.ts';
import { valueWrittenTo } from '../../engine/code/values.ts';
import type { Node } from '../../engine/code/walk.ts';

/** The longest that it can be without white space, and the words that it has. */
const TRAITS: readonly [number, ...RegExp[]][] = [
  [400, /newPromise|new\(\w+\|\|/, /throw/, /\.apply\(/],
  [9000, /Generatorisalready(executing|running)/],
  [200, /Cannotcallaclassasafunction|hasn'tbeeninitialised/],
  [
    900,
    /Classextendsvalue|Superexpressionmust|Derivedconstructorsmay|this\.constructor=\w+\}?.*\.prototype=/,
  ],
  [900, /Reflect\.(construct|get)\b/, /\.apply\(|getOwnPropertyDescriptor/],
  [600, /\.enumerable=/, /"value"in/],
  [220, /\(\w+\.prototype,\w+\)/, /^function\w*\(\w+,\w+,\w+\)\{(return\w+&&|if\(\w+\))/],
  [260, /in\w+[?)]/, /enumerable:(!0|true)/, /writable:(!0|true)/],
  [260, /^\(?\w+,\w+,\w+\)?=>/, /typeof\w+!==?"symbol"|"symbol"!=typeof/],
  [260, /__proto__/, /Object\.setPrototypeOf/],
  [400, /Symbol\.prototype/, /"symbol"/],
  [700, /isnotiterable|Invalidattemptto(spread|destructure|iterate)/],
  [450, /Symbol\.iterator/, /\.done/, /error:/],
  [350, /arguments\.length===?2|2===?arguments\.length/, /\.concat\(/],
  [400, /Object\.assign/, /arguments/, /hasOwnProperty/],
  [600, /getOwnPropertySymbols/, /propertyIsEnumerable/, /indexOf|includes/],
  [500, /getOwnPropertyDescriptors/, /%2/],
];

export function readsLikeHelper(text: string, { start, end }: Node): boolean {
  if (end - start > 30_000) return false;
  const dense = text.slice(start, end).replace(/\s+/g, '');
  return TRAITS.some(
    ([length, ...words]) => dense.length <= length && words.every((word) => word.test(dense)),
  );
}

export function holdsHelper(text: string, { defs, references }: Binding): boolean {
  const declared = defs[0]?.type === 'FunctionName' ? defs[0].node : undefined;
  const write = references.find((use) => use.isWrite());
  const value = declared ?? (write && valueWrittenTo(write.identifier));
  return (
    !!value && /Function|Logical|Call|Sequence/.test(value.type) && readsLikeHelper(text, value)
  );
}
