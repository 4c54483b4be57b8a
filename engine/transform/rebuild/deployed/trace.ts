// Leads from a name in the deployed code to the module that gave it, across chunks.
import path from 'node:path';
import { type Binding, bindingOf, identifiersOf } from '../../../code/bindings.ts';
import { exportsOf, importOf } from '../../../code/modules/syntax.ts';
import { findAncestor, parentOf } from '../../../code/parents.ts';
import { spanAt } from '../../../code/spans.ts';
import { soleValueOf } from '../../../code/values.ts';
import { type FunctionNode, type Node, isFunction, propertyNameOf } from '../../../code/walk.ts';
import type { MappedSource } from '../bundles.ts';
import type { SourcePool } from '../pool.ts';
import { isAssetFile } from '../stand-ins.ts';
import { type Deployed, deployedOf } from './deployed.ts';
import type { Piece } from './pieces.ts';
import { segmentAt, segmentsIn } from './segments.ts';
import { exportsOfFactory, gettersOf, idAskedBy } from './webpack.ts';

/** A module that the bundle keeps in a function of its own, and runs when it is asked for. */
export interface Wrapped {
  readonly owner: MappedSource | undefined;
  /** Webpack's function. */
  readonly factory?: FunctionNode;
  /** Or else the variable that is called. */
  readonly loader?: Binding;
}

const MAX_STEPS = 8;

export class Tracer {
  readonly all: readonly Deployed[];
  private readonly pool: SourcePool;
  private readonly factories: Map<string, FunctionNode>;
  /** The id of each. Several chunks may hold a copy of one module. */
  private readonly ids: Map<Node, string>;
  private readonly pieces = new Map<MappedSource, Piece[]>();
  private readonly loadsById = new Map<Binding, boolean>();

  constructor(pool: SourcePool) {
    this.pool = pool;
    this.all = pool.bundles.map(deployedOf);
    this.factories = new Map(this.all.flatMap(({ factories }) => [...factories]));
    this.ids = new Map(
      this.all.flatMap(({ factories }) =>
        [...factories].map(([id, factory]) => [factory, id] as const),
      ),
    );
    for (const piece of this.all.flatMap(({ pieces }) => pieces)) {
      if (!piece.owner) continue;
      if (!this.pieces.has(piece.owner)) this.pieces.set(piece.owner, []);
      this.pieces.get(piece.owner)?.push(piece);
    }
  }

  piecesOf(source: MappedSource): readonly Piece[] {
    return this.pieces.get(source) ?? [];
  }

  deployedAt(node: Node): Deployed {
    const root = findAncestor(node, (above): above is Node => above.type === 'Program');
    return this.all.find(({ parsed }) => parsed.program === root) as Deployed;
  }

  pieceAt(node: Node): Piece | undefined {
    return spanAt(this.deployedAt(node).pieces, node.start);
  }

  pieceOf({ defs: [first] }: Binding): Piece | undefined {
    return first && this.pieceAt(first.name);
  }

  /** The mapped chunk that an import in the deployed code names. */
  chunkFor(from: Node, specifier: string): Deployed | undefined {
    const folder = path.posix.dirname(this.deployedAt(from).bundle.url);
    const url = path.posix.join(folder, specifier.replace(/[?#].*/, ''));
    return this.all.find(({ bundle }) =>
      specifier.startsWith('/') ? specifier.endsWith(`/${bundle.url}`) : bundle.url === url,
    );
  }

  /** Follows imports from chunk to chunk. It ends in an import if that chunk has no map. */
  declarationOf(start: Binding): Binding {
    let binding = start;
    for (let step = 0; step < MAX_STEPS; step++) {
      const [imported, at] = [importOf(binding), binding.defs[0]?.name];
      const chunk = imported && at && this.chunkFor(at, imported.specifier);
      const next = chunk && bindingOf(exportsOf(chunk.parsed).named.get(imported.name)?.local);
      if (!next) break;
      binding = next;
    }
    return binding;
  }

  isWebpackRequire(binding: Binding): boolean {
    if (this.factories.size === 0) return false;
    if (!this.loadsById.has(binding)) {
      const owner = binding.defs[0]?.node;
      const isParameter =
        owner &&
        isFunction(owner) &&
        bindingOf(owner.params[2]) === binding &&
        this.isFactory(owner);
      const isRuntime =
        binding.kind !== 'param' &&
        !this.pieceOf(binding)?.owner &&
        binding.references.some(({ identifier }) =>
          this.factories.has(idAskedBy(identifier) ?? ''),
        );
      this.loadsById.set(binding, isParameter || isRuntime);
    }
    return this.loadsById.get(binding) === true;
  }

  isFactory(node: Node): node is FunctionNode {
    return this.ids.has(node);
  }

  idOfFactory(factory: Node): string | undefined {
    return this.ids.get(factory);
  }

  /** The module with a webpack id. One that joins several is its last. */
  moduleWithId(id: string | undefined): Wrapped | undefined {
    const factory = id === undefined ? undefined : this.factories.get(id);
    if (!factory) return undefined;
    const { pieces } = this.deployedAt(factory);
    const whole = spanAt(pieces, factory.start);
    const isLast = ({ start, end, owner }: Piece): boolean =>
      owner !== undefined && start >= factory.start && end <= factory.end;
    return { factory, owner: (whole?.node === factory ? whole : pieces.findLast(isLast))?.owner };
  }

  /** The CommonJS module that calling this variable runs. */
  wrappedBy(binding: Binding): Wrapped | undefined {
    const { owner, node } = this.pieceOf(binding) ?? {};
    const value = soleValueOf(binding);
    if (!value || !node || (node !== value && node !== parentOf(value))) return undefined;
    if (value.type === 'CallExpression' && value.arguments.length === 1) {
      const callee = bindingOf(value.callee);
      const helper = callee && this.pieceOf(this.declarationOf(callee));
      const text =
        helper && this.deployedAt(helper.node).bundle.text.slice(helper.start, helper.end);
      const isCommonJs = !helper?.owner && /\{\s*exports:\s*\{\}\s*\}/.test(text ?? '');
      if (isCommonJs) return { owner, loader: binding };
    }
    // Rollup writes a function for each.
    const isScript = owner && this.pool.factsOf(owner)?.isModule === false;
    const isLoader = isScript && isFunction(value) && value.params.length === 0;
    return isLoader && !this.originOf(binding) ? { owner, loader: binding } : undefined;
  }

  /** The wrapped module whose exports an expression holds, through any interop helpers. */
  moduleBehind(node: Node | null | undefined, steps = MAX_STEPS): Wrapped | undefined {
    if (!node || steps === 0) return undefined;
    if (node.type === 'MemberExpression') return this.moduleBehind(node.object, steps - 1);
    if (node.type === 'SequenceExpression')
      return this.moduleBehind(node.expressions.at(-1), steps - 1);
    if (node.type === 'CallExpression') {
      const callee = bindingOf(node.callee);
      if (callee && this.isWebpackRequire(callee)) return this.moduleWithId(idAskedBy(node.callee));
      const [first] = node.arguments;
      if (!first) return this.moduleBehind(node.callee, steps - 1);
      const helper = callee ?? bindingOf('object' in node.callee ? node.callee.object : undefined);
      const isInterop = helper && (this.isWebpackRequire(helper) || !this.ownerOf(helper));
      return isInterop ? this.moduleBehind(first, steps - 1) : undefined;
    }
    const used = bindingOf(node);
    if (!used) return undefined;
    if (this.isWebpackRequire(used)) return this.moduleWithId(idAskedBy(node));
    const binding = this.declarationOf(used);
    const wrapped = this.wrappedBy(binding);
    if (wrapped || this.originOf(binding)) return wrapped;
    return this.moduleBehind(soleValueOf(binding), steps - 1);
  }

  /** Whether the bundler made this variable, or an imported file that is no script did. */
  isGlue(binding: Binding): boolean {
    const owner = this.pieceOf(binding)?.owner;
    if (!owner || isAssetFile(owner.path)) return !this.wrappedBy(binding);
    const value = soleValueOf(binding);
    const isImport = value?.type === 'CallExpression' && this.moduleBehind(value) !== undefined;
    return isImport && !this.originOf(binding) && !this.wrappedBy(binding);
  }

  ownerOf(binding: Binding): MappedSource | undefined {
    return this.pieceOf(this.declarationOf(binding))?.owner;
  }

  /** The variable of a source that a deployed one was made from. */
  originOf(binding: Binding): Binding | undefined {
    const owner = this.pieceOf(binding)?.owner;
    return owner && this.pool.pairingOf(owner)?.origins.get(binding);
  }

  /** The variable that an expression reads, also as `module.key` under webpack. */
  variableIn(node: Node): Binding | undefined {
    const key = node.type === 'MemberExpression' ? propertyNameOf(node) : undefined;
    const factory = key === undefined ? undefined : this.moduleBehind(node)?.factory;
    const value = factory ? exportsOfFactory(factory).get(key ?? '') : node;
    if (factory && value?.type === 'MemberExpression') return this.variableIn(value);
    const binding = bindingOf(value);
    return binding && this.declarationOf(binding);
  }

  /** The name under which its source exports what a deployed variable holds. */
  exportNameOf(binding: Binding): string | undefined {
    const piece = this.pieceOf(binding);
    const pairing = piece?.owner && this.pool.pairingOf(piece.owner);
    if (!piece || !pairing) return undefined;
    const { segments } = this.deployedAt(piece.node);
    const writtenAt = (node: Node): Binding | undefined => {
      const segment = segmentAt(segments, node.start);
      if (segment?.start !== node.start || segment.source !== piece.owner) return undefined;
      return bindingOf(pairing.leavesAt(segment.offset).at(-1)?.node);
    };
    const exported = [...exportsOf(pairing.parsed).named];
    const nameOf = (origin: Binding | undefined): string | undefined =>
      origin && exported.find(([, { local }]) => bindingOf(local) === origin)?.[0];
    const origin = pairing.origins.get(binding);
    if (origin) return nameOf(origin);
    const byUse = [...identifiersOf(binding)].map((use) => nameOf(writtenAt(use))).find(Boolean);
    // Some compilers map the variable to the start of its statement.
    const { offset = -1 } =
      segmentsIn(segments, piece).find(({ source }) => source === piece.owner) ?? {};
    const [only, second] = exported.filter(
      ([, { node }]) => node.start <= offset && offset < node.end,
    );
    return byUse ?? (second ? undefined : only?.[0]);
  }

  /** The members of an object that a bundler made for `import * as`. */
  membersOf(binding: Binding): Map<string, Node> | undefined {
    if (this.originOf(binding)) return undefined;
    let value = soleValueOf(binding);
    if (value?.type === 'ObjectExpression' && value.properties.length === 0) {
      const calls = binding.references.map(({ identifier }) => parentOf(identifier));
      const lists = calls.map((one) =>
        gettersOf(one?.type === 'CallExpression' ? one.arguments[1] : undefined),
      );
      return lists.find(({ size }) => size > 0);
    }
    if (value?.type !== 'CallExpression') return undefined;
    const helper = bindingOf(value.callee);
    const getters = helper && !this.ownerOf(helper) ? gettersOf(value.arguments[0]) : undefined;
    if (getters?.size) return getters;
    while (value?.type === 'CallExpression') value = value.arguments[0];
    const [first, ...properties] = value?.type === 'ObjectExpression' ? value.properties : [];
    if (!first || propertyNameOf(first) !== '__proto__') return undefined;
    const members = gettersOf(value);
    for (const property of properties) {
      if (property.type === 'Property' && property.kind === 'init')
        members.set(propertyNameOf(property) ?? '', property.value);
    }
    return members;
  }
}
