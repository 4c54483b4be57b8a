// `if ("abcde" === "abcde") { live } else { copied from elsewhere }`
import { type Binding, bindingOf } from '../../code/bindings.ts';
import { parentOf } from '../../code/parents.ts';
import type { Scope } from '../../code/scope.ts';
import { type Node, isFunction, walk } from '../../code/walk.ts';
import type { Printer, Rule } from '../unminify/printer.ts';
import type { Indirections } from './indirections.ts';

function bindingsDeclaredIn(root: Node): Binding[] {
  const found = new Set<Binding>();
  walk(root, (node) => {
    const binding = bindingOf(node.type === 'FunctionDeclaration' ? node.id : node);
    if (binding?.defs.some(({ name }) => root.start <= name.start && name.end <= root.end))
      found.add(binding);
    return !isFunction(node);
  });
  return [...found];
}

/** A `var` is declared even where its branch never runs. */
function hoistedFrom(dead: Node | null): string {
  if (!dead) return '';
  const isOutside = ({ start }: Node): boolean => start < dead.start || start >= dead.end;
  return bindingsDeclaredIn(dead)
    .filter(({ kind, defs }) => kind === 'var' && !defs.some(({ name }) => isOutside(name)))
    .filter(({ references }) => references.some(({ identifier }) => isOutside(identifier)))
    .map(({ name }) => `var ${name};`)
    .join('');
}

/** Whether its name would meet another if its block were opened. */
function mayClash({ name, kind, scope }: Binding): boolean {
  if (kind === 'function') return true;
  for (let outer: Scope | null = scope.upper; outer; outer = outer.upper) {
    if (outer.set.has(name)) return true;
    if (outer === scope.variableScope) break;
  }
  const { upper } = scope;
  if (!upper?.upper || upper.through.some(({ identifier }) => identifier.name === name))
    return true;
  // Another block beside it may be opened too.
  const isRival = (other: Scope): boolean =>
    other.type === 'block' &&
    other.set.has(name) &&
    parentOf(other.block) !== parentOf(scope.block);
  return upper.childScopes.some(isRival);
}

function printOpened(live: Node | null, printer: Printer, dropped: ReadonlySet<Node>): string {
  if (live?.type !== 'BlockStatement') return live ? printer.print(live) : '';
  const own = bindingsDeclaredIn(live).filter(
    ({ scope, defs }) => scope.block === live && !defs.every(({ node }) => dropped.has(node)),
  );
  if (own.some(mayClash)) return printer.print(live);
  return live.body.map((statement) => printer.print(statement, live)).join(';');
}

export function liveBranches(known: Indirections, dropped: ReadonlySet<Node>): Rule {
  return {
    name: 'live-branches',
    rewrite(node, printer) {
      if (node.type !== 'IfStatement' && node.type !== 'ConditionalExpression') return undefined;
      const isComparison =
        node.test.type === 'BinaryExpression' || node.test.type === 'CallExpression';
      const outcome = isComparison ? known.valueOf(node.test) : undefined;
      if (typeof outcome !== 'boolean') return undefined;
      const [live, dead] = outcome
        ? [node.consequent, node.alternate]
        : [node.alternate, node.consequent];
      if (node.type === 'IfStatement')
        return `${hoistedFrom(dead)}${printOpened(live, printer, dropped)};`;
      // The bare name or property could be called or deleted in another way than the choice was.
      const isReference =
        live?.type === 'MemberExpression' ||
        live?.type === 'ChainExpression' ||
        (live?.type === 'Identifier' && live.name === 'eval');
      return isReference ? `(0, ${printer.operand(live)})` : printer.operand(live as Node);
    },
  };
}
