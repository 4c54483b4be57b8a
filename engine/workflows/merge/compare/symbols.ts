import { type Binding, bindingsOf } from '../../../code/bindings.ts';
import { fingerprintOf } from '../../../code/compare.ts';
import type { RemovedSymbol, SymbolRename } from '../../../protocol/ledger.ts';
import { type Contents, type TreeView, scriptOf } from '../tree-view.ts';
import type { ScriptComparison } from './scripts.ts';

interface TopSymbol extends RemovedSymbol {
  /** Undefined for a declaration with too little in it to be recognised by. */
  readonly fingerprint: string | undefined;
}

export interface SymbolFates {
  readonly renames: SymbolRename[];
  readonly lostSymbols: RemovedSymbol[];
}

function fingerprintOfValue({ defs }: Binding): string | undefined {
  const node = defs[0]?.node;
  const body = node?.type === 'VariableDeclarator' ? node.init : node;
  return body ? fingerprintOf(body) : undefined;
}

function topSymbolsOf(file: string, content: Buffer | null | undefined): TopSymbol[] {
  const source = scriptOf(file, content);
  return (source ? bindingsOf(source).all : [])
    .filter(({ scope, kind }) => scope.block.type === 'Program' && kind !== 'import')
    .map((binding) => ({ file, name: binding.name, fingerprint: fingerprintOfValue(binding) }));
}

/**
 * Follows top-level symbols through a return. Where the trees line up, the comparison has paired
 * them. The rest, as in a split into modules, are found again by name or by what they are made of.
 */
export async function followSymbols(
  before: TreeView,
  edits: Contents,
  compared: ReadonlyMap<string, ScriptComparison>,
): Promise<SymbolFates> {
  const renames: SymbolRename[] = [];
  let gone: TopSymbol[] = [];
  let fresh: TopSymbol[] = [];
  for (const [file, { symbolRenames, differences }] of compared) {
    for (const { from, to } of symbolRenames) renames.push({ file, from, to });
    if (differences.length === 0) continue;
    const old = topSymbolsOf(file, await before.read(file));
    const now = topSymbolsOf(file, edits.get(file));
    const successors = new Map(symbolRenames.map(({ from, to }) => [from, to]));
    const expected = new Set(old.map(({ name }) => successors.get(name) ?? name));
    const present = new Set(now.map(({ name }) => name));
    gone = gone.concat(old.filter(({ name }) => !present.has(successors.get(name) ?? name)));
    fresh = fresh.concat(now.filter(({ name }) => !expected.has(name)));
  }
  for (const keyOf of [(s: TopSymbol) => s.name, (s: TopSymbol) => s.fingerprint]) {
    const moves = pairBy(gone, fresh, keyOf);
    for (const [{ file, name: from }, { file: toFile, name: to }] of moves) {
      renames.push({ file, from, to, toFile });
    }
    const claimed = new Set(moves.values());
    gone = gone.filter((symbol) => !moves.has(symbol));
    fresh = fresh.filter((symbol) => !claimed.has(symbol));
  }
  // A later finding for a symbol corrects an earlier one.
  const latest = new Map(renames.map((rename) => [`${rename.file}\0${rename.from}`, rename]));
  return {
    renames: [...latest.values()],
    lostSymbols: gone.map(({ file, name }) => ({ file, name })),
  };
}

function pairBy(
  gone: readonly TopSymbol[],
  fresh: readonly TopSymbol[],
  keyOf: (symbol: TopSymbol) => string | undefined,
): Map<TopSymbol, TopSymbol> {
  const waiting = new Map<string | undefined, TopSymbol[]>();
  for (const symbol of fresh) {
    if (!waiting.get(keyOf(symbol))?.push(symbol)) waiting.set(keyOf(symbol), [symbol]);
  }
  waiting.delete(undefined);
  const pairs = new Map<TopSymbol, TopSymbol>();
  for (const symbol of gone) {
    const successor = waiting.get(keyOf(symbol))?.shift();
    if (successor) pairs.set(symbol, successor);
  }
  return pairs;
}
