import { type Binding, bindingOf } from '../../../code/bindings.ts';
import type { TextEdit } from '../../../code/edit.ts';
import { declaredBy } from '../../../code/modules/syntax.ts';
import { parentOf } from '../../../code/parents.ts';
import { contains } from '../../../code/spans.ts';
import type { Node } from '../../../code/walk.ts';
import { type Lift, insertAt, replace } from '../lift.ts';
import {
  type Declaration,
  type Var,
  anchorsOf,
  isBlock,
  isInLoop,
  keywordOf,
  removeDeclarators,
  varsOf,
} from '../variables/variable.ts';

/** A `var` that outlives its block, or is declared twice, gets one `let` before its first use. */
export const sharedLet: Lift = {
  name: 'let for shared variables',
  propose(source, context) {
    const vars = new Map(varsOf(source, context).map((one) => [one.binding, one]));
    const seen = new Set<Binding | undefined>();
    return [...vars.keys()].flatMap((first) => {
      if (seen.has(first)) return [];
      // Variables that share a declaration change together.
      const group = new Set<Binding | undefined>([first]);
      const declarations = new Set<Declaration>();
      for (const binding of group) {
        seen.add(binding);
        for (const declaration of (binding && vars.get(binding)?.declarations) ?? []) {
          declarations.add(declaration);
          for (const name of declaredBy(declaration)) group.add(bindingOf(name));
        }
      }
      const members = [...group].flatMap((binding) => (binding && vars.get(binding)) ?? []);
      if (members.length < group.size || ![...declarations].every(canBeAssignments)) return [];
      const lets = members.flatMap((one) => letFor(one) ?? []);
      if (lets.length < members.length) return [];
      const cuts = [...declarations].flatMap(toAssignments);
      const anchors = members
        .flatMap(anchorsOf)
        .filter(({ start }) => !cuts.some((cut) => cut.start < start && start < cut.end));
      return [[...lets, ...cuts, ...anchors]];
    });
  },
};

function canBeAssignments(declaration: Declaration): boolean {
  const parent = parentOf(declaration) as Node;
  return (
    !/^(For(In|Of)Statement|ExportNamedDeclaration)$/.test(parent.type) &&
    declaration.declarations.every(({ id }) => id.type === 'Identifier')
  );
}

function toAssignments(declaration: Declaration): TextEdit[] {
  const bare = declaration.declarations.filter(({ init }) => !init);
  const keyword =
    bare.length < declaration.declarations.length ? [replace(keywordOf(declaration), '')] : [];
  return [...keyword, ...removeDeclarators(bare)];
}

function letFor({ binding, declarations, uses }: Var): TextEdit | undefined {
  const [{ node: declarator }] = binding.defs as [Binding['defs'][number]];
  const nodes = uses.map(({ node }) => node);
  const home = parentOf(declarations[0]) as Node;
  const holdsAll = (block: Node): boolean =>
    isBlock(block) && !isInLoop(block) && nodes.every((node) => contains(block, node));
  // It is only named ahead of its value. Parting the two would not make that easier to read.
  const hasValue = 'init' in declarator && !!declarator.init;
  if (binding.defs.length === 1 && hasValue && holdsAll(home)) return undefined;
  const time = Math.min(uses[0]?.time ?? declarator.start, binding.scope.block.end);
  if (time < 0) return undefined;
  let block: Node | undefined = home;
  while (block && !holdsAll(block) && block !== binding.scope.block) block = parentOf(block);
  if (!block || !holdsAll(block)) return undefined;
  const statements = 'body' in block ? (block.body as readonly Node[]) : [];
  const next = statements.find(
    (statement) =>
      (statement.end > time ||
        (contains(statement, declarator) && time >= binding.scope.block.end)) &&
      !('directive' in statement && statement.directive),
  );
  return next && insertAt(next.start, `let ${binding.name};\n`);
}
