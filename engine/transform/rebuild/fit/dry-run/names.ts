// Says which variables the two sides have in common. Each goes by its declaration in a source.
import { type Binding, bindingOf, isGlobalNamed } from '../../../../code/bindings.ts';
import { importOf } from '../../../../code/modules/syntax.ts';
import { findAncestor, parentOf } from '../../../../code/parents.ts';
import { contains, indexFrom } from '../../../../code/spans.ts';
import { holdersOf, isClass, returnedBy, soleValueOf } from '../../../../code/values.ts';
import {
  type FunctionNode,
  type Node,
  isFunction,
  propertyNameOf,
  walk,
} from '../../../../code/walk.ts';
import { memoize } from '../../../../support/memo.ts';
import type { MappedSource } from '../../bundles.ts';
import { deployedOf } from '../../deployed/deployed.ts';
import { segmentAt, segmentsIn } from '../../deployed/segments.ts';
import { memberOf } from '../constant.ts';
import { isType, leafOf, unwrap } from '../leaves.ts';
import type { Pairing } from '../pairing.ts';
import type { Project } from './project.ts';
import { type Primitive, type Value, hasOp } from './values.ts';

/** A minifier may give each property of an object a variable, mapped to the object's. */
function isWhole(deployed: Binding, written: Binding): boolean {
  const [value, from] = [soleValueOf(deployed), soleValueOf(written)];
  const isObject = from && unwrap(from).type === 'ObjectExpression';
  return !isObject || !value || /^(Object|Call|Sequence)Expression$/.test(value.type);
}

const twinsOf = memoize(({ origins }: Pairing) => {
  const whole = [...origins].filter(([made, from]) => isWhole(made, from));
  return new Map(whole.toReversed().map(([made, from]) => [from, made]));
});
type Member = { value: Primitive } | Binding | undefined;

const membersOf = memoize<Binding, Map<string, Member>>(() => new Map());
const anchoredIn = memoize(({ anchors }: Pairing) =>
  anchors
    .map(({ deployed, written }) => ({ start: deployed.start, written }))
    .sort((a, b) => a.start - b.start),
);

/** Undefined for a function that takes any number. */
const parametersRead = memoize((callable: FunctionNode): boolean[] | undefined => {
  let isOpen = callable.params.some(({ type }) => type === 'RestElement');
  walk(callable, (node) => !(isOpen ||= isGlobalNamed(node, 'arguments')));
  return isOpen ? undefined : callable.params.map((one) => bindingOf(one)?.references.length !== 0);
});

export function isNamespace({ defs }: Binding): boolean {
  return defs.some(({ type }) => /^TS(Enum|Module)Name$/.test(type));
}

/** The one value of a variable, which may share its name with a type or a namespace. */
export const valueOf = memoize((binding: Binding): Node | undefined => {
  const [def, second] = binding.defs.filter(
    ({ type, node }) => /^(Variable|FunctionName|ClassName)$/.test(type) && !isType(node),
  );
  if (!def || second) return soleValueOf(binding);
  const isExtended = (use: Node): boolean => {
    const write = parentOf(use);
    const isEmpty =
      write?.type === 'AssignmentExpression' && write.right.type === 'ObjectExpression';
    return isEmpty && (write.operator === '||=' || parentOf(write)?.type === 'LogicalExpression');
  };
  const isSet = binding.references.some(
    (use) => use.isWrite() && !use.init && !isExtended(use.identifier),
  );
  if (isSet) return soleValueOf(binding);
  if (def.node.type !== 'VariableDeclarator') return def.node;
  return (def.node.id === def.name && def.node.init) || undefined;
});

/** The function, namespace or file whose run makes a variable. */
export function homeOf({ scope }: Binding): Node {
  return scope.variableScope.block;
}

export function programOf({ scope }: Binding): Node {
  let top = scope;
  while (top.upper) top = top.upper;
  return top.block;
}

export const traitsOf = memoize((binding: Binding) => {
  const { references, scope, kind } = binding;
  const inner = references.filter(({ from }) => from.variableScope !== scope.variableScope);
  const writes = references.filter((use) => use.isWrite() && !(kind === 'param' && use.init));
  const isSetByInner = inner.some((use) => use.isWrite());
  const targets = new Set(writes.map(({ identifier }) => identifier));
  const hasFirstValue = kind === 'param' || kind === 'function';
  const isLate = kind === 'let' && writes.some(({ init }) => !init);
  return {
    /** Code of another function uses it. */
    isShared: inner.length > 0 || !isFunction(homeOf(binding)),
    isSetByInner,
    isChanged: isSetByInner || isLate || targets.size + Number(hasFirstValue) > 1,
  };
});

export class Names {
  readonly project: Project;
  /** The copy of the source that is being judged. */
  readonly source: MappedSource;
  readonly pairing: Pairing;
  private readonly twins = new Map<Binding, Binding | undefined>();
  private readonly origins = new Map<Binding, Binding | undefined>();

  constructor(project: Project, source: MappedSource, pairing: Pairing) {
    this.project = project;
    this.source = source;
    this.pairing = pairing;
  }

  /** The deployed variable that was made from one of a source. */
  twinOf(written: Binding): Binding | undefined {
    if (!this.twins.has(written)) this.twins.set(written, this.findTwin(written));
    return this.twins.get(written);
  }

  private findTwin(written: Binding): Binding | undefined {
    const own = twinsOf(this.pairing).get(written);
    const home = own ? undefined : this.project.sourceAt(programOf(written));
    if (!home || home.path === this.source.path) return own;
    const pairings = this.project
      .copiesOf(home)
      .flatMap((copy) => this.project.pairingOf(copy) ?? []);
    return pairings.map((pairing) => twinsOf(pairing).get(written)).find(Boolean);
  }

  originOf(deployed: Binding): Binding | undefined {
    if (!this.origins.has(deployed)) {
      const origin = this.pairing.origins.get(deployed) ?? this.foreignOrigin(deployed);
      this.origins.set(deployed, origin && isWhole(deployed, origin) ? origin : undefined);
    }
    return this.origins.get(deployed);
  }

  nameOf(binding: Binding, isDeployed: boolean): Binding | undefined {
    return isDeployed ? this.originOf(binding) : this.twinOf(binding) && binding;
  }

  isForeign(written: Binding): boolean {
    return this.project.sourceAt(programOf(written))?.path !== this.source.path;
  }

  /** The variable behind `namespace.name`, or behind webpack's `module.key`. */
  exportAt(member: Node, isDeployed: boolean): Binding | undefined {
    const holder = member.type === 'MemberExpression' ? bindingOf(member.object) : undefined;
    if (!holder) return undefined;
    if (isDeployed)
      return this.originOf(holder) ? undefined : this.project.tracer.variableIn(member);
    return this.exportOf(holder, propertyNameOf(member));
  }

  exportOf(holder: Binding, name: string | undefined): Binding | undefined {
    const isNamespace = holder.kind === 'import' && importOf(holder)?.name === '*';
    return isNamespace && name ? this.project.declarationOf(holder, name) : undefined;
  }

  constantOf(written: Binding): { value: Primitive } | undefined {
    const value = valueOf(written);
    return (value && this.project.constants.of(value)) as { value: Primitive } | undefined;
  }

  /** A constant, enum or namespace that an enum or namespace holds. */
  memberOf(written: Binding, name: string): Member {
    if (!isNamespace(written)) return undefined;
    const known = membersOf(written);
    if (!known.has(name)) {
      const inner = memberOf(written, name);
      const isInner = inner && isNamespace(inner);
      known.set(name, isInner ? inner : (this.project.constants.ofMember(written, name) as Member));
    }
    return known.get(name);
  }

  twinValue(written: Binding): Node | undefined {
    const twin = this.twinOf(written);
    return twin && valueOf(twin);
  }

  /** Minifiers put a function that does nothing in the place of some calls, and keep others. */
  isTrivial(written: Binding): boolean {
    const value = this.twinValue(written);
    if (!value || !isFunction(value) || value.async || value.generator) return false;
    const result = returnedBy(value);
    if (result) return leafOf(result)?.kind === 'literal' || bindingOf(result)?.kind === 'param';
    return value.body?.type === 'BlockStatement' && value.body.body.length === 0;
  }

  /** Minifiers drop the arguments that a function does not read, and Vue a comment's text. */
  argumentsRead(written: Binding, args: readonly Value[]): readonly Value[] {
    if (written.name === 'createCommentVNode') return args.slice(1);
    if (args.some((one) => hasOp(one, '...'))) return args;
    const value = soleValueOf(this.twinOf(written));
    const read = value && isFunction(value) ? parametersRead(value) : undefined;
    return read ? read.map((isRead, at) => (isRead ? args[at] : undefined)) : args;
  }

  /** False for deployed code that a compiler added. */
  isAuthored(deployed: Node): boolean {
    const { segments } = this.project.tracer.deployedAt(deployed);
    const sources = new Set(segmentsIn(segments, deployed).map(({ source }) => source));
    return [this.source, ...sources].some((source) => {
      const isHere = source && deployedOf(source.bundle).segments === segments;
      const pairing = isHere && this.project.pairingOf(source);
      const starts = pairing ? anchoredIn(pairing) : [];
      return indexFrom(starts, deployed.end) - indexFrom(starts, deployed.start) > 0;
    });
  }

  /** Whether a function that is called at once was made from a class in `written`. */
  isLoweredClass(callee: Node, written: Node): boolean {
    if (!isFunction(callee)) return false;
    const all = anchoredIn(this.pairing);
    const inside = all.slice(indexFrom(all, callee.start), indexFrom(all, callee.end));
    const classes = inside.map((anchor) => findAncestor(anchor.written, isClass));
    const made = classes.find(Boolean);
    return (
      !!made && !contains(made, written) && inside.every((anchor) => contains(made, anchor.written))
    );
  }

  /** Rollup works out a parameter that every call gives the same value. */
  isFixedParameter(written: Binding): boolean {
    const owner = written.defs[0]?.node;
    if (written.kind !== 'param' || !owner || !isFunction(owner)) return false;
    const index = owner.params.findIndex(
      (one) => one.start <= written.offset && written.offset < one.end,
    );
    const [holder] = holdersOf(owner);
    const uses = (holder && this.twinOf(holder)?.references.filter((use) => use.isRead())) ?? [];
    const given = uses.map(({ identifier }) => {
      const call = parentOf(identifier);
      if (call?.type !== 'CallExpression' || call.callee !== identifier) return call;
      const argument = call.arguments[index];
      return argument
        ? (this.project.constants.of(argument) ?? { value: argument }).value
        : undefined;
    });
    return new Set(given).size === 1 && (typeof given[0] !== 'object' || given[0] === null);
  }

  /** Whether deployed code has nothing of the judged source but what is in `written`. */
  isMadeOnlyOf(deployed: Node, written: Node): boolean {
    return segmentsIn(deployedOf(this.source.bundle).segments, deployed).every(
      ({ source, offset }) =>
        !source || (source === this.source && written.start <= offset && offset <= written.end),
    );
  }

  /** How the file of a node, which may be another than the judged one, lines up. */
  pairingAt(written: Node): Pairing | undefined {
    const root = findAncestor(written, (up): up is Node => up.type === 'Program');
    const home = root && this.project.sourceAt(root);
    if (home?.path === this.source.path) return this.pairing;
    return home && this.project.pairingOf(home);
  }

  /** A function may have been moved here from another file, so the map is asked too. */
  private foreignOrigin(deployed: Binding): Binding | undefined {
    const { tracer } = this.project;
    const name = deployed.defs[0]?.name;
    if (!name) return undefined;
    const mapped = segmentAt(tracer.deployedAt(name).segments, name.start)?.source;
    return [mapped, tracer.pieceOf(deployed)?.owner]
      .map((source) => source && this.project.pairingOf(source)?.origins.get(deployed))
      .find(Boolean);
  }
}
