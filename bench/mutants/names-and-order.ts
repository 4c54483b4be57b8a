// Mistakes that leave the shape of the code much as it was.
import { bindingsOf } from '../../engine/code/bindings.ts';
import type { TextEdit } from '../../engine/code/edit.ts';
import type { ParsedSource } from '../../engine/code/parse.ts';
import { type Node, isFunction, walk } from '../../engine/code/walk.ts';

export interface Mutant extends TextEdit {
  readonly kind: string;
}

/** Each read of an outer name, with the one that is declared next to it in its place. */
function swappedNames(source: ParsedSource): Mutant[] {
  const { all } = bindingsOf(source);
  return all.flatMap((binding, index) => {
    const other = all[index + 1];
    if (other?.scope !== binding.scope) return [];
    return binding.references
      .filter((use) => !use.isWrite() && use.from.variableScope !== binding.scope.variableScope)
      .map(({ identifier: { start, end } }) => ({
        kind: 'outer name',
        start,
        end,
        text: other.name,
      }));
  });
}

function hasEffect(node: Node): boolean {
  if (node.type !== 'ExpressionStatement') return false;
  return /^(Call|Assignment|Update)Expression$/.test(node.expression.type);
}

function statementMutants(statements: readonly Node[], text: string): Mutant[] {
  const textOf = ({ start, end }: Node): string => text.slice(start, end);
  return statements.flatMap((node, index) => {
    const { start, end } = node;
    const leaves = /^(If|Throw)Statement$/.test(node.type);
    const mutants =
      hasEffect(node) || leaves ? [{ kind: 'dropped statement', start, end, text: ';' }] : [];
    const next = statements[index + 1];
    if (!next || !hasEffect(node) || !hasEffect(next) || textOf(node) === textOf(next))
      return mutants;
    const swapped = `${textOf(next)};${text.slice(end, next.start)}${textOf(node)};`;
    return [...mutants, { kind: 'reordered effects', start, end: next.end, text: swapped }];
  });
}

export function listQuietMutants(source: ParsedSource): Mutant[] {
  const mutants = swappedNames(source);
  walk(source.program, (node, ancestors) => {
    if (node.type === 'BlockStatement' || node.type === 'Program') {
      mutants.push(...statementMutants(node.body, source.text));
    }
    const isArgument = ancestors.at(-1)?.type === 'CallExpression' && ancestors.some(isFunction);
    if (node.type === 'Literal' && typeof node.value === 'string' && isArgument) {
      mutants.push({ kind: 'string', start: node.end - 1, end: node.end - 1, text: 'x' });
    }
  });
  return mutants;
}

export function listStyleMutants(css: string): Mutant[] {
  return [...css.matchAll(/^ +[a-z-]+: ([^;\n{}]+);$/gm)].flatMap(
    ({ 0: line, 1: value = '', index }) => {
      const end = index + line.length;
      const other = /^(none|0)$/.test(value) ? 'inherit' : '0';
      return [
        { kind: 'style', start: index, end, text: '' },
        { kind: 'style', start: end - 1 - value.length, end: end - 1, text: other },
      ];
    },
  );
}

export function listPageMutants(html: string): Mutant[] {
  const insert = (pattern: RegExp, text: string): Mutant[] =>
    [...html.matchAll(pattern)].map(({ 0: found, index }) => {
      return { kind: 'page', start: index + found.length, end: index + found.length, text };
    });
  return [
    ...insert(/<(title|body)\b[^>]*>/gi, 'x'),
    ...insert(/<(div|body|script)\b/gi, ' hidden'),
    ...insert(/ (id|class|name|lang)="/gi, 'x'),
  ];
}
