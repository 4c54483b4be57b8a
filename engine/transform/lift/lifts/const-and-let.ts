import { bindingOf, isGlobalNamed } from '../../../code/bindings.ts';
import { declaredBy } from '../../../code/modules/syntax.ts';
import { parentOf } from '../../../code/parents.ts';
import { contains } from '../../../code/spans.ts';
import { type Node, isFunction } from '../../../code/walk.ts';
import type { Rewrite } from '../../../prove/match/script/sift-work.ts';
import { type Lift, insertAt, replace } from '../lift.ts';
import {
  type Declaration,
  type Var,
  anchorsOf,
  isBlock,
  isInLoop,
  isLoop,
  isWrittenOnce,
  keywordOf,
  varsOf,
} from '../variables/variable.ts';

/** `var a = 1` → `const a = 1`, and `var a; a = 1` too, where one block holds every use. */
export const constAndLet: Lift = {
  name: 'const and let',
  propose(source, context) {
    const vars = varsOf(source, context).filter(({ binding }) => binding.defs.length === 1);
    const byBinding = new Map(vars.map((one) => [one.binding, one]));
    const declarations = new Set(vars.flatMap((one) => one.declarations));
    return [...declarations].flatMap((declaration) => {
      const names = declaredBy(declaration);
      const declared = names.flatMap((name) => byBinding.get(bindingOf(name) as never) ?? []);
      if (declared.length < names.length) return [];
      const rewrite = atFirstWrite(declaration, declared) ?? inPlace(declaration, declared);
      return rewrite ? [rewrite] : [];
    });
  },
};

/** Whether every use but `name` lies in the block, and comes after `value` has been worked out. */
function fits(one: Var, name: Node, value: Node, block: Node): boolean {
  if (one.isCaptured && isInLoop(block)) return false;
  // Match reads `let a = undefined` as `let a`, and does not read a `var` so.
  if (isGlobalNamed(value, 'undefined') && !isInLoop(block)) return false;
  // Making a function runs none of it.
  const ready = isFunction(value) ? value.start : value.end;
  return one.uses.every(
    ({ node, time }) => node === name || (time >= ready && contains(block, node)),
  );
}

function inPlace(declaration: Declaration, declared: readonly Var[]): Rewrite | undefined {
  const parent = parentOf(declaration) as Node;
  const block = parent.type === 'ExportNamedDeclaration' ? (parentOf(parent) as Node) : parent;
  if (!isBlock(block) && (!isLoop(block) || ('body' in block && block.body === declaration)))
    return undefined;
  const subject = 'right' in block ? block.right : undefined;
  let isConstant = true;
  for (const one of declared) {
    const { name, node } = one.binding.defs[0] ?? {};
    if (!name || node?.type !== 'VariableDeclarator') return undefined;
    const value = subject ?? node.init;
    // Such a `var` keeps its value from one turn to the next.
    if (!value && isInLoop(block.type === 'ForStatement' ? (parentOf(block) as Node) : block))
      return undefined;
    if (!fits(one, name, value ?? name, block)) return undefined;
    isConstant &&= !!value && isWrittenOnce(one.binding);
  }
  return [
    replace(keywordOf(declaration), isConstant ? 'const' : 'let'),
    ...declared.flatMap(anchorsOf),
  ];
}

/** A `var a;` goes, and the statement that first assigns to it declares it. */
function atFirstWrite(declaration: Declaration, [one]: readonly Var[]): Rewrite | undefined {
  const [declarator, ...more] = declaration.declarations;
  const name = one?.uses[0]?.node;
  const write = parentOf(name);
  if (!one || !name || declarator?.init || more.length > 0) return undefined;
  if (!isBlock(parentOf(declaration) as Node)) return undefined;
  if (write?.type !== 'AssignmentExpression' || write.operator !== '=' || write.left !== name)
    return undefined;
  const use = one.binding.references.find(({ identifier }) => identifier === name);
  const holder = parentOf(write) as Node;
  const isHead = holder.type === 'ForStatement' && holder.init === write;
  const block = isHead ? holder : (parentOf(holder) as Node);
  const isStatement =
    holder.type === 'ExpressionStatement' && holder.start === write.start && isBlock(block);
  if (use?.from.variableScope !== one.binding.scope || !(isHead || isStatement)) return undefined;
  if (!fits(one, name, write.right, block)) return undefined;
  return [
    replace(declaration, ''),
    insertAt(name.start, isWrittenOnce(one.binding) ? 'const ' : 'let '),
    ...anchorsOf(one).filter((anchor) => !contains(declaration, anchor)),
  ];
}
