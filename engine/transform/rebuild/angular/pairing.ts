import { diffArrays } from 'diff';
import { bindingOf } from '../../../code/bindings.ts';
import { importOf } from '../../../code/modules/syntax.ts';
import { parentOf } from '../../../code/parents.ts';
import type { ParsedSource } from '../../../code/parse.ts';
import { contains } from '../../../code/spans.ts';
import { type Node, propertyNameOf, walk } from '../../../code/walk.ts';
import { shorten } from '../../../support/text.ts';
import type { MappedSource } from '../bundles.ts';
import { type Landing, deployedOf } from '../deployed/deployed.ts';
import type { Tracer } from '../deployed/trace.ts';
import { type Leaf, isType, leafOf } from '../fit/leaves.ts';
import { type Misfit, Pairing } from '../fit/pairing.ts';
import type { AngularSource } from './compile.ts';
import { findDefinitions, holdsModule } from './definitions.ts';

interface Token extends Leaf {
  /** What its counterpart must have too. */
  readonly key: string;
}

const MAX_EDITS = 2000;
/** A minifier may do away with the variables of the definitions themselves, but with nothing else. */
const LOCAL = /^(declared|used)$/;

function isNamespace(node: Node): boolean {
  const binding = bindingOf(node);
  return binding !== undefined && importOf(binding)?.name === '*';
}

/** `isModule` says whether `a.b` is one name, which a bundler may spell as it likes. */
function tokensOf(nodes: readonly Node[], isModule: (object: Node) => boolean): Token[] {
  const tokens: Token[] = [];
  const visit = (leaf: Leaf): void => {
    const { node, kind, value } = leaf;
    const parent = parentOf(node);
    if (kind === 'property' && parent && 'object' in parent && isModule(parent.object)) return;
    if (parent?.type === 'FunctionExpression' && parent.id === node) return;
    const declared = kind === 'variable' ? bindingOf(node)?.defs[0]?.name : undefined;
    let key = `=${String(value)}`;
    if (declared === node) key = 'declared';
    else if (declared) key = nodes.some((own) => contains(own, declared)) ? 'used' : 'outer';
    tokens.push({ ...leaf, key });
  };
  const enter = (root: Node): void =>
    walk(root, (node) => {
      if (isType(node)) return false;
      // A minifier drops a `!` by swapping the branches. The fit of conditions judges which is which.
      if (
        node.type === 'ConditionalExpression' &&
        'operator' in node.test &&
        node.test.operator === '!'
      ) {
        for (const part of [node.test, node.alternate, node.consequent]) enter(part);
        return false;
      }
      const leaf = leafOf(node);
      if (leaf) visit(leaf);
      return leaf === undefined;
    });
  nodes.forEach(enter);
  return tokens;
}

function show({ node, value }: Leaf): string {
  const member = isNamespace(node) && propertyNameOf(parentOf(node) ?? node);
  return shorten(member || (JSON.stringify(value) ?? 'undefined'), 60);
}

/** The tokens that belong together, and the first that only one side has. */
function lineUp(
  written: readonly Token[],
  deployed: readonly Token[],
): { pairs: [Token, Token][]; message?: string } {
  const changes = diffArrays([...written], [...deployed], {
    comparator: (a, b) => a.key === b.key,
    maxEditLength: MAX_EDITS,
  });
  if (!changes) return { pairs: [], message: 'compiles to other code' };
  const pairs: [Token, Token][] = [];
  const [a, b] = [written.values(), deployed.values()];
  let message: string | undefined;
  for (const { added, removed, count } of changes) {
    for (let left = count; left > 0; left--) {
      const mine = added ? undefined : a.next().value;
      const theirs = removed ? undefined : b.next().value;
      if (mine && theirs) pairs.push([mine, theirs]);
      else if (mine && !LOCAL.test(mine.key))
        message ??= `compiles to ${show(mine)}, which the deployed code lacks`;
      else if (theirs && !LOCAL.test(theirs.key))
        message ??= `compiles to code without the deployed ${show(theirs)}`;
    }
  }
  return { pairs, message };
}

function findOtherInstruction(
  pairs: readonly [Token, Token][],
  tracer: Tracer,
): string | undefined {
  for (const [mine, theirs] of pairs) {
    const wanted = isNamespace(mine.node) ? show(mine) : '';
    const variable = wanted.startsWith('ɵɵ') && tracer.variableIn(theirs.node);
    if (!variable) continue;
    const name = tracer.ownerOf(variable)?.isVendor ? tracer.originOf(variable)?.name : 'another';
    if (name && name !== wanted) return `compiles to ${wanted} where the deployed code has ${name}`;
  }
  return undefined;
}

export class AngularPairing extends Pairing {
  /** Where the definitions differ. */
  readonly surplus: Misfit | undefined;

  constructor(source: MappedSource, angular: AngularSource, parsed: ParsedSource, tracer: Tracer) {
    const { nodes, spans } = findDefinitions(source, tracer, angular.decorators);
    const statements = parsed.program.body.filter(({ start }) => start >= angular.definitionsAt);
    const { pairs, message } = lineUp(
      tokensOf(statements, isNamespace),
      tokensOf(nodes, (object) => holdsModule(object, tracer)),
    );
    const { landings: mapped, reached } = deployedOf(source.bundle);
    const own = (mapped.get(source) ?? []).filter(
      ({ leaf }) => !spans.some((span) => contains(span, leaf.node)),
    );
    const lined = pairs.map(([{ node }, leaf]): Landing => ({
      leaf,
      offset: node.start,
      isExact: true,
    }));
    super(
      parsed,
      [...own, ...lined].sort((a, b) => a.leaf.node.start - b.leaf.node.start),
      [...(reached.get(source) ?? []), ...lined.map(({ offset }) => offset)],
    );
    const fault = message ?? findOtherInstruction(pairs, tracer);
    this.surplus = fault === undefined ? undefined : { offset: -1, message: fault };
  }
}
