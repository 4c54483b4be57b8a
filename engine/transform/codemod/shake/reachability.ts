import { parentOf } from '../../../code/parents.ts';
import type { ParsedSource } from '../../../code/parse.ts';
import { type Node, STATEMENT_LISTS, walk } from '../../../code/walk.ts';
import { type Binding, bindingOf, bindingsOf } from '../../../code/bindings.ts';
import { hazardsOf, isExportedDeclaration, isScriptGlobal } from '../../../code/hazards.ts';
import { reflectionOf } from '../../../code/reflection.ts';
import { Purity, isSafeRead } from '../../../code/effects.ts';

export interface ReachabilityOptions {
  /** Bindings that are live whatever the code says. */
  readonly keep?: (binding: Binding) => boolean;
  /** No other script uses this script's top-level names. Default false. */
  readonly privateTopLevel?: boolean;
  /** Expressions or classes that the caller knows to have no effect, such as a library's own. */
  readonly assumePure?: (node: Node) => boolean;
}

export interface Reachability {
  /** Bindings that nothing which runs can reach. Those inside dead code are not listed. */
  readonly dead: ReadonlySet<Binding>;
  /** Their declarations, declarators, import specifiers and effect-free assignments. */
  readonly deadNodes: ReadonlySet<Node>;
}

const KEEPS_ALIVE = new Set(['eval', 'with', 'block-function', 'implicit-use', 'stringified']);

/**
 * Marks what the program can reach, in every scope. Code that only gives a binding its value
 * waits until that binding is reached, so dead cycles and chains fall in one pass.
 */
export function findDeadCode(
  source: ParsedSource,
  options: ReachabilityOptions = {},
): Reachability {
  const purity = new Purity(source, options.assumePure);
  const live = new Set(rootsOf(source, options));
  const waiting = new Map<Binding, Node[]>();
  const pending: Node[] = [source.program];
  for (let next = pending.pop(); next; next = pending.pop()) {
    const root = next;
    walk(root, (node) => {
      const used = bindingOf(node);
      if (used && !live.has(used)) {
        live.add(used);
        for (const part of waiting.get(used) ?? []) pending.push(part);
        waiting.delete(used);
      }
      const owner = node === root ? undefined : servedBy(node, purity, live);
      if (!owner) return true;
      const parts = waiting.get(owner);
      if (parts) parts.push(node);
      else waiting.set(owner, [node]);
      return false;
    });
  }
  return { dead: new Set(waiting.keys()), deadNodes: new Set([...waiting.values()].flat()) };
}

function rootsOf(source: ParsedSource, { keep, privateTopLevel }: ReachabilityOptions): Binding[] {
  const { all } = bindingsOf(source);
  const hazards = hazardsOf(source);
  const { globalProperties } = reflectionOf(source);
  return all.filter((binding) => {
    const isShared = !privateTopLevel || globalProperties.has(binding.name);
    return (
      // Parameters among them: a write to one shows in `arguments`.
      ['param', 'catch', 'other'].includes(binding.kind) ||
      KEEPS_ALIVE.has(hazards.get(binding) ?? '') ||
      (isShared && isScriptGlobal(binding)) ||
      isExportedDeclaration(binding) ||
      keep?.(binding)
    );
  });
}

/** The binding, not yet live, for whose sake alone `node` exists. */
function servedBy(node: Node, purity: Purity, live: ReadonlySet<Binding>): Binding | undefined {
  const unlessLive = (binding: Binding | undefined, value?: Node | null): Binding | undefined =>
    binding && !live.has(binding) && purity.isPure(value) ? binding : undefined;
  switch (node.type) {
    case 'FunctionDeclaration':
    case 'ClassDeclaration':
      return isListed(node) ? unlessLive(bindingOf(node.id), node) : undefined;
    case 'VariableDeclarator':
      return isListed(parentOf(node)) ? unlessLive(bindingOf(node.id), node.init) : undefined;
    case 'ImportSpecifier':
      return unlessLive(bindingOf(node.local));
    case 'AssignmentExpression': {
      if (node.operator !== '=' || !isDiscarded(node)) return undefined;
      const target = bindingOf(node.left);
      // Assigning to a constant throws.
      if (target?.kind === 'const' || target?.kind === 'import') return undefined;
      if (node.left.type === 'Identifier' && !isSafeRead(node.left)) return undefined;
      return unlessLive(target ?? purity.ownerOfWrite(node.left), node.right);
    }
    default:
      return undefined;
  }
}

function isListed(statement: Node | undefined): boolean {
  return STATEMENT_LISTS.has(parentOf(statement)?.type ?? '');
}

function isDiscarded(expression: Node): boolean {
  const parent = parentOf(expression);
  const statement = parent?.type === 'SequenceExpression' ? parentOf(parent) : parent;
  return statement?.type === 'ExpressionStatement' && isListed(statement);
}
