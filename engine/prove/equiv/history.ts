import { walkLedger } from '../../workspace/ledger/read.ts';
import type { LedgerEntry, SymbolChanges } from '../../protocol/ledger.ts';
import type { Workspace } from '../../workspace/layout.ts';
import { walkChangesInEffect } from '../../workspace/undo.ts';

export interface SymbolPlace {
  readonly name: string;
  /** Absent where the symbol could be in any file. */
  readonly file?: string;
}

/** What has happened to the candidate's symbols since some change. */
export interface SymbolHistory {
  /**
   * Where a symbol should be now. Undefined if a change removed it on purpose.
   * For a symbol with no file, `mayBeIn` says which files' records can be about it.
   */
  follow(symbol: SymbolPlace, mayBeIn?: FileTest): SymbolPlace | undefined;
  /** Files that an undo has taken back to before the starting point. */
  readonly rewoundFiles: ReadonlySet<string>;
  /** Some change may have taken a library out. */
  readonly hasSwappedVendors: boolean;
}

type FileTest = (file: string) => boolean;
type Step = (symbol: SymbolPlace, mayBeIn: FileTest) => SymbolPlace | undefined;

/** A change's renames happen at once, so that two symbols can swap names. */
function stepOf({ renames = [], removedSymbols = [] }: SymbolChanges): Step {
  const renamed = Map.groupBy(renames, ({ from }) => from);
  const removed = Map.groupBy(removedSymbols, ({ name }) => name);
  return (symbol, mayBeIn) => {
    const isHere = ({ file }: { file: string }): boolean =>
      symbol.file === undefined ? mayBeIn(file) : symbol.file === file;
    const rename = renamed.get(symbol.name)?.find(isHere);
    if (rename) return { name: rename.to, file: rename.toFile ?? rename.file };
    return removed.get(symbol.name)?.some(isHere) ? undefined : symbol;
  };
}

function reversed({ renames = [] }: LedgerEntry): SymbolChanges {
  return {
    renames: renames.map(({ file, from, to, toFile }) => {
      return { file: toFile ?? file, from: to, to: from, toFile: file };
    }),
  };
}

/** The id of the latest change in effect, which marks the state that a record describes. */
export async function currentChangeId(workspace: Workspace): Promise<string | null> {
  for await (const { id } of walkChangesInEffect(workspace)) return id;
  return null;
}

/** Null starts from the seeded candidate. */
export async function historySince(
  workspace: Workspace,
  changeId: string | null,
): Promise<SymbolHistory> {
  const newer: LedgerEntry[] = [];
  let isInEffect = changeId === null;
  for await (const entry of walkChangesInEffect(workspace)) {
    isInEffect ||= entry.id === changeId;
    if (entry.id === changeId) break;
    newer.push(entry);
  }
  const { rewound, later } = isInEffect
    ? { rewound: [], later: newer }
    : await splitAtUndoneChange(workspace, changeId, newer);
  const steps = [...rewound.map(reversed), ...later.toReversed(), workspace.pending ?? {}]
    .filter(({ renames, removedSymbols }) => renames?.length || removedSymbols?.length)
    .map(stepOf);
  return {
    follow: (symbol, mayBeIn = () => true) =>
      steps.reduce<SymbolPlace | undefined>((place, step) => place && step(place, mayBeIn), symbol),
    hasSwappedVendors:
      later.some(({ phase }) => phase === 'vendor-extract') ||
      Boolean(workspace.pending?.removedSymbols?.length),
    rewoundFiles: new Set(rewound.flatMap(({ changes = [] }) => changes.map(({ path }) => path))),
  };
}

/** Both lists are newest first. */
async function splitAtUndoneChange(
  { root }: Workspace,
  changeId: string | null,
  inEffect: readonly LedgerEntry[],
): Promise<{ rewound: LedgerEntry[]; later: LedgerEntry[] }> {
  const sinceThen = new Set<string>();
  const undoneSince = new Set<string>();
  const rewound: LedgerEntry[] = [];
  let hasReached = false;
  for await (const entry of walkLedger(root)) {
    hasReached ||= entry.id === changeId;
    if (!hasReached) {
      sinceThen.add(entry.id);
      if (entry.undoes) undoneSince.add(entry.undoes);
    } else if (undoneSince.has(entry.id)) rewound.push(entry);
  }
  return { rewound, later: inEffect.filter(({ id }) => sinceThen.has(id)) };
}
