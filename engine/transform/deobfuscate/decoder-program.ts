// Cuts out of a script the least that its decoders need in order to run.
import { type Binding, bindingOf } from '../../code/bindings.ts';
import { parentOf } from '../../code/parents.ts';
import type { ParsedSource } from '../../code/parse.ts';
import { scopesOf } from '../../code/scope.ts';
import { type Node, propertyNameOf, walk } from '../../code/walk.ts';
import { declarationOf } from './declarations.ts';
import type { Indirections } from './indirections.ts';
import { cannotDecode } from './refusal.ts';
import { type StringArray, runsAnythingBefore } from './string-array.ts';

/** Nothing here differs from one page, user or moment to the next. */
const CONSTANT_GLOBALS =
  /^(undefined|parseInt|parseFloat|Number|String|Boolean|Math|RegExp|Array|decodeURIComponent|atob|Function|window)$/;

/** Of `window`, only the same names are constant. An answer that is random fails when asked twice. */
function isConstantGlobal(node: Node & { name: string }): boolean {
  const member = parentOf(node);
  const isHolder = node.name === 'window' && member?.type === 'MemberExpression';
  return CONSTANT_GLOBALS.test((isHolder ? propertyNameOf(member) : node.name) ?? '');
}

/** The body of a function that returns the decoders, in their order. */
export function decoderProgramOf(
  source: ParsedSource,
  array: StringArray,
  known: Indirections,
): string {
  const { holder, decoders, rotation } = array;
  if (rotation && runsAnythingBefore(array))
    throw cannotDecode(source, rotation, 'Other code runs before the strings are put in order.');
  const free = new Set<Node>(scopesOf(source).global.through.map(({ identifier }) => identifier));
  const parts = new Set([holder, ...decoders].map((binding) => declarationOf(binding) as Node));
  if (rotation) parts.add(rotation);
  for (const part of parts) {
    const isOuter = ({ offset }: Binding): boolean => offset < part.start || offset >= part.end;
    walk(part, (node) => {
      if (node.type !== 'Identifier') return;
      const binding = bindingOf(node);
      if (binding ? !isOuter(binding) : !free.has(node) || isConstantGlobal(node)) return;
      const isScaffold =
        binding === holder || known.leadsToDecoder(binding) || known.tableOf(binding)?.isOfIndexes;
      if (!isScaffold) throw cannotDecode(source, node, `The decoder depends on ${node.name}.`);
      parts.add(declarationOf(binding) as Node);
    });
  }
  // The text stays as it was, since a decoder may check it.
  const statements = [...parts]
    .sort((a, b) => a.start - b.start)
    .map((part) => {
      const text = source.text.slice(part.start, part.end);
      if (part === rotation) return `(${text});`;
      return parentOf(part)?.type === 'VariableDeclaration' ? `var ${text};` : text;
    });
  return `${statements.join('\n')}\nreturn [${decoders.map(({ name }) => name).join()}];`;
}
