// A Vue or Svelte file is held against the deployed code as its compiler gives it. A map says too
// little about templates, so the two are lined up by their tokens instead.
import { diffArrays } from 'diff';
import { minifySync, transformSync } from 'rolldown/utils';
import { bindingOf } from '../../code/bindings.ts';
import { importOf } from '../../code/modules/syntax.ts';
import { parentOf } from '../../code/parents.ts';
import type { ParsedSource } from '../../code/parse.ts';
import { contains, indexFrom, spanAt } from '../../code/spans.ts';
import { parameterOf } from '../../code/values.ts';
import { type Node, isFunction, propertyNameOf, walk } from '../../code/walk.ts';
import { shorten } from '../../support/text.ts';
import type { MappedSource } from './bundles.ts';
import { COMPONENT_FILE } from './deployed/adopt.ts';
import { type Landing, deployedOf } from './deployed/deployed.ts';
import type { Tracer } from './deployed/trace.ts';
import { type Leaf, forEachLeaf } from './fit/leaves.ts';
import { type Misfit, Pairing } from './fit/pairing.ts';
import { isLive } from './fit/live.ts';
import { useOf } from './fit/operators.ts';
import { faultOf, importPlugin } from './project-plugin.ts';

/** `code` is undefined if it does not compile, and `fault` then says why. */
export interface Compiled {
  readonly code?: string;
  readonly fault?: string;
  /** What the deployed stylesheet knows the component by. */
  readonly scope?: string;
}

interface ProjectPlugin {
  compileComponent(
    file: string,
    text: string,
    settings: Compiled,
  ): Promise<{ code: string; lang: string }>;
}

const SCOPE = /\b(data-v-[\da-f]{8}|svelte-[\da-z]{5,8})\b/;
/** What the original build's plugin and the project's write differently. */
const JOINING = /^(Object|assign|fromEntries|__vccOpts|v-if|true|false|undefined|null|)$/;
const MAX_EDITS = 2000;

/** Its own pieces of the bundle, and its functions that a minifier moved into others. */
function deployedNodesOf(source: MappedSource): Node[] {
  const { pieces, segments } = deployedOf(source.bundle);
  const starts = segments.filter((segment) => segment.source === source).map(({ start }) => start);
  const hosts = new Set(starts.map((start) => spanAt(pieces, start)));
  const nodes = pieces.filter(({ owner }) => owner === source).map(({ node }) => node);
  for (const host of hosts) {
    if (!host || host.owner === source) continue;
    walk(host.node, (node) => {
      const first = segments[indexFrom(segments, node.start)];
      const isIts = isFunction(node) && first?.source === source && first.start < node.end;
      if (isIts) nodes.push(node);
      return !isIts;
    });
  }
  return nodes;
}

/** Compiles it with the project's own plugin, and compresses it as the original build did. */
export async function compileForFit(source: MappedSource): Promise<Compiled> {
  const texts = deployedNodesOf(source).map(({ start, end }) =>
    source.bundle.text.slice(start, end),
  );
  const scope = SCOPE.exec(texts.join('\n'))?.[0];
  const plugin = await importPlugin<ProjectPlugin>('sources');
  try {
    const { code, lang } = await plugin.compileComponent(source.path, source.content, { scope });
    const target = /(\|\||\?\?)=/.test(source.bundle.text) ? 'esnext' : 'es2020';
    const plain = lang === 'js' ? code : transformSync(`component.${lang}`, code).code;
    const compress = (text: string): string => {
      const { code: smaller, errors } = minifySync('component.js', text, {
        module: true,
        mangle: false,
        compress: { target },
      });
      if (errors[0]) throw new Error(errors[0].message);
      return smaller;
    };
    return { code: compress(compress(plain)), scope };
  } catch (error) {
    return { fault: faultOf(error) };
  }
}

function isNamespace(node: Node | undefined): boolean {
  const binding = bindingOf(node);
  return binding !== undefined && importOf(binding)?.name === '*';
}

function writtenLeavesOf({ program }: ParsedSource): Leaf[] {
  const leaves: Leaf[] = [];
  for (const statement of program.body) {
    const isList = statement.type === 'ExportNamedDeclaration' && !statement.declaration;
    if (statement.type === 'ImportDeclaration' || isList) continue;
    forEachLeaf(statement, (leaf) => {
      // A bundler writes `$.get` as one name.
      const member = parentOf(leaf.node);
      const isJoined =
        leaf.kind === 'property' && member && 'object' in member && isNamespace(member.object);
      if (!isJoined && !isPreload(leaf.node)) leaves.push(leaf);
    });
  }
  return leaves;
}

function isWord({ kind, node }: Leaf): boolean {
  return kind !== 'variable' && parentOf(node)?.type !== 'ImportExpression';
}

/** For each token, what its counterpart on the other side must have too. */
function keysOf(
  written: readonly Leaf[],
  deployed: readonly Leaf[],
  nodes: readonly Node[],
  tracer: Tracer,
): [string[], string[]] {
  const importedName = ({ node }: Leaf): string | undefined => {
    const binding = bindingOf(node);
    const name = binding && importOf(binding)?.name;
    return name === '*' ? propertyNameOf(parentOf(node) ?? node) : name;
  };
  const outerName = ({ node }: Leaf): string | undefined => {
    const binding = bindingOf(node);
    if (!binding || nodes.some((own) => contains(own, binding.defs[0]?.name ?? node)))
      return undefined;
    const isComponent = COMPONENT_FILE.test(tracer.ownerOf(binding)?.path ?? '');
    return (!isComponent && tracer.originOf(tracer.declarationOf(binding))?.name) || '';
  };
  const names = [written.map(importedName), deployed.map(outerName)];
  const [mine, theirs] = names.map((list) => new Set(list));
  const keyOf = (leaf: Leaf, outer: string | undefined): string => {
    if (isWord(leaf)) return `=${String(leaf.value)}`;
    if (outer !== undefined)
      return mine?.has(outer) && theirs?.has(outer) ? `import ${outer}` : 'import';
    const binding = bindingOf(leaf.node);
    const kind = (binding && parameterOf(binding)?.index) ?? 'variable';
    return `${binding?.defs[0]?.name === leaf.node ? 'declared' : 'used'} ${kind}`;
  };
  return [
    written.map((leaf, at) => keyOf(leaf, names[0]?.[at])),
    deployed.map((leaf, at) => keyOf(leaf, names[1]?.[at])),
  ];
}

export class ComponentPairing extends Pairing {
  /** A name or literal that only one side has. */
  readonly surplus: Misfit | undefined;

  constructor(source: MappedSource, parsed: ParsedSource, tracer: Tracer) {
    const nodes = deployedNodesOf(source);
    const written = writtenLeavesOf(parsed);
    const deployed: Leaf[] = [];
    for (const node of nodes)
      forEachLeaf(node, (leaf) => void (isPreload(leaf.node) || deployed.push(leaf)));
    const landings: Landing[] = [];
    const [writtenOnly, deployedOnly]: [Leaf[], Leaf[]] = [[], []];
    const [a, b] = [written.values(), deployed.values()];
    const keys = keysOf(written, deployed, nodes, tracer);
    const changes = diffArrays(...keys, { maxEditLength: MAX_EDITS });
    const replaced: [Leaf, Leaf][] = [];
    for (const [at, { added, removed, value }] of (changes ?? []).entries()) {
      for (let count = value.length; count > 0; count--) {
        const [mine, theirs] = [
          added ? undefined : a.next().value,
          removed ? undefined : b.next().value,
        ];
        if (mine && theirs) landings.push({ leaf: theirs, offset: mine.node.start, isExact: true });
        else if (mine) writtenOnly.push(mine);
        else if (theirs) deployedOnly.push(theirs);
      }
      const before = changes?.[at - 1];
      const [mine, theirs] = [writtenOnly.at(-1), deployedOnly.at(-1)];
      const isOneForOne = added && before?.removed && value.length + before.value.length === 2;
      if (
        isOneForOne &&
        mine &&
        theirs &&
        parentOf(mine.node)?.type === parentOf(theirs.node)?.type
      )
        replaced.push([mine, theirs]);
    }
    // A call may have changed places with an argument that was put inside it. A word that moved
    // is paired too, so that the move is judged.
    const importsIn = (only: Leaf[], all: Leaf[], side: 0 | 1): Map<string | undefined, Leaf[]> =>
      Map.groupBy(only, (leaf) => keys[side][all.indexOf(leaf)]);
    const [left, moved] = [
      importsIn(writtenOnly, written, 0),
      importsIn(deployedOnly, deployed, 1),
    ];
    for (const [key, mine] of left) {
      const theirs =
        key?.startsWith('import') || (key?.startsWith('=') && mine.length === 1)
          ? moved.get(key)
          : undefined;
      for (const [at, leaf] of theirs?.length === mine.length ? theirs.entries() : [])
        landings.push({ leaf, offset: mine[at]?.node.start ?? -1, isExact: true });
    }
    for (const [mine, leaf] of replaced) {
      const isLocal = keys[1][deployed.indexOf(leaf)]?.startsWith('used');
      if (isLocal && mine.kind === 'variable')
        landings.push({ leaf, offset: mine.node.start, isExact: true });
    }
    landings.sort((one, other) => one.leaf.node.start - other.leaf.node.start);
    super(
      parsed,
      landings,
      landings.map(({ offset }) => offset).sort((one, other) => one - other),
    );
    this.surplus = changes
      ? (findSurplus(this, writtenOnly, deployedOnly) ??
        findOtherFlag(replaced) ??
        findOtherCount(left, moved))
      : { offset: -1, message: 'compiles to other code' };
  }
}

/** Plugins add and drop `true`, `false` and `null`, but never put one in place of another. */
function findOtherFlag(replaced: readonly [Leaf, Leaf][]): Misfit | undefined {
  const isFlag = ({ kind, value }: Leaf): boolean =>
    kind === 'literal' && (typeof value === 'boolean' || value === null);
  const [has, needs] = replaced.find((pair) => pair.every(isFlag)) ?? [];
  if (!has || !needs) return undefined;
  const message = `has ${String(has.value)} where the deployed code has ${String(needs.value)}`;
  return { offset: -1, message };
}

type ByKey = ReadonlyMap<string | undefined, readonly Leaf[]>;

/** An import that both sides use is used as often, or else a statement was added or removed. */
function findOtherCount(writtenOnly: ByKey, deployedOnly: ByKey): Misfit | undefined {
  const key = [...writtenOnly.keys(), ...deployedOnly.keys()].find(
    (one) =>
      one?.startsWith('import ') && writtenOnly.get(one)?.length !== deployedOnly.get(one)?.length,
  );
  return key
    ? { offset: -1, message: `uses the ${key} more or less often than the deployed code` }
    : undefined;
}

function findSurplus(
  pairing: Pairing,
  written: readonly Leaf[],
  deployed: readonly Leaf[],
): Misfit | undefined {
  const wordsOf = (leaves: readonly Leaf[]): Leaf[] =>
    leaves.filter((leaf) => isWord(leaf) && !JOINING.test(String(leaf.value)));
  const unused = wordsOf(written);
  // The value of an import may stand in its place.
  let imports = written.filter(
    ({ node }) => bindingOf(node)?.kind === 'import' && useOf(node)?.role !== 'callee',
  ).length;
  for (const { value, kind } of wordsOf(deployed)) {
    const at = unused.findIndex((leaf) => String(leaf.value) === String(value));
    if (at >= 0) unused.splice(at, 1);
    else if (kind !== 'literal' || imports-- <= 0)
      return {
        offset: -1,
        message: `lacks the deployed code’s ${shorten(JSON.stringify(value), 60)}`,
      };
  }
  const extra = unused.find(({ node }) => isLive(pairing, node));
  return (
    extra && {
      offset: -1,
      message: `has ${shorten(JSON.stringify(extra.value), 60)}, which the deployed code lacks`,
    }
  );
}

/** Part of the call that Vite puts around an `import()`, to load what goes with the chunk. */
function isPreload(leaf: Node): boolean {
  for (
    let node = leaf, up = parentOf(node);
    up && !isFunction(node);
    node = up, up = parentOf(up)
  ) {
    const [first] = up.type === 'CallExpression' ? up.arguments : [];
    if (first?.type === 'ArrowFunctionExpression' && first.body.type === 'ImportExpression')
      return true;
  }
  return false;
}
