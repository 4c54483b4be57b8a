// Drops the helpers that nothing calls any more, with what only they needed.
import { type Binding, bindingOf, bindingsOf, identifiersOf } from '../../../code/bindings.ts';
import type { TextEdit } from '../../../code/edit.ts';
import { isExportedDeclaration } from '../../../code/hazards.ts';
import { parentOf } from '../../../code/parents.ts';
import type { ParsedSource } from '../../../code/parse.ts';
import { contains } from '../../../code/spans.ts';
import type { Node } from '../../../code/walk.ts';
import { helpersOf } from '../../../prove/match/script/normal-form.ts';
import { type Lift, replace } from '../lift.ts';
import { removeDeclarators } from '../variables/variable.ts';

/** What a helper called before it was lifted away, where it stood in the place of its own call. */
const PART = /Object\.setPrototypeOf\b[^]*__proto__|Symbol\.prototype|Symbol\.toPrimitive/;
const MAX_PART_LENGTH = 1500;

/** The declaration of a variable, and any statement that gives it its value. */
function setupOf({ defs, references, scope }: Binding): Node[] {
  const statements = references.flatMap(({ identifier, from }) => {
    const store = parentOf(identifier);
    const isStore =
      store?.type === 'AssignmentExpression' && store.left === identifier && from === scope;
    const statement = isStore ? parentOf(store) : undefined;
    return statement?.type === 'ExpressionStatement' ? statement : [];
  });
  return [...defs.map(({ node }) => node), ...statements];
}

function unusedParts(source: ParsedSource): Node[] {
  const isLeftOver = ({ kind, defs: [first] }: Binding): boolean =>
    kind === 'function' &&
    !!first &&
    first.node.end - first.node.start < MAX_PART_LENGTH &&
    PART.test(source.text.slice(first.node.start, first.node.end));
  const parts = [
    ...[...helpersOf(source).values()].flatMap((helper) => helper.parts),
    ...bindingsOf(source).all.filter(isLeftOver),
  ];
  const isOwn = (part: Binding): boolean =>
    part.scope.type !== 'global' && !isExportedDeclaration(part);
  const unused = new Map(parts.filter(isOwn).map((part) => [part, setupOf(part)]));
  for (let size = -1; size !== unused.size;) {
    size = unused.size;
    const gone = [...unused.values()].flat();
    const isNeeded = (part: Binding): boolean =>
      [...identifiersOf(part)].some((use) => !gone.some((node) => contains(node, use)));
    for (const part of unused.keys()) if (isNeeded(part)) unused.delete(part);
  }
  const nodes = [...unused.values()].flat();
  return nodes.filter((node) => !nodes.some((other) => other !== node && contains(other, node)));
}

/** The import stays, without the name, so that the order in which modules run does not change. */
function withoutImports(
  { program, text }: ParsedSource,
  names: ReadonlyMap<string, unknown>,
): TextEdit[] {
  return program.body.flatMap((node) => {
    if (
      node.type !== 'ImportDeclaration' ||
      node.specifiers.some(({ type }) => type !== 'ImportSpecifier')
    )
      return [];
    const kept = node.specifiers.filter(
      ({ local }) => !names.has(local.name) || bindingOf(local)?.references.length,
    );
    if (kept.length === node.specifiers.length) return [];
    const list = kept.map(({ start, end }) => text.slice(start, end)).join(', ');
    return replace(
      { start: node.start, end: node.source.start },
      list ? `import { ${list} } from ` : 'import ',
    );
  });
}

export const unusedHelpers: Lift = {
  name: 'unused helpers',
  propose(source, context) {
    if (!context.hasHelpers && !source.text.includes('__proto__')) return [];
    const nodes = unusedParts(source);
    const edits = [
      ...removeDeclarators(nodes.filter(({ type }) => type === 'VariableDeclarator')),
      ...nodes.filter(({ type }) => type !== 'VariableDeclarator').map((node) => replace(node, '')),
    ];
    return [edits, withoutImports(source, context.neighbours.importedHelpers ?? new Map())].filter(
      ({ length }) => length > 0,
    );
  },
};
