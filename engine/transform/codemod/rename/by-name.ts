import { DrydockError } from '../../../support/errors.ts';
import { type SourceOptions, parseGiven } from '../given-source.ts';
import { type Binding, bindingsOf } from '../../../code/bindings.ts';
import { type RenameRequest, renameBindings } from './batch.ts';

export interface NamedRename {
  readonly from?: string;
  readonly to?: string;
  /** Other words for `from` and `to`, as vendor mappings write them. */
  readonly current?: string;
  readonly proposed?: string;
  /** Picks one binding by where it is declared, in UTF-16 units. */
  readonly offset?: number;
}

export interface AstAwareRenameOptions extends SourceOptions {
  readonly renames:
    | ReadonlyMap<string, string>
    | Readonly<Record<string, string>>
    | readonly (NamedRename | readonly [string, string])[];
  /** By default a name means its top-level binding where there is one, else all its bindings. */
  readonly everyScope?: boolean;
  readonly onSkip?: (skip: { from: string; to: string; code: string; reason: string }) => void;
}

/** Renames bindings by name. What is not safe is left as it is, and reported to `onSkip`. */
export function applyAstAwareRenames(options: AstAwareRenameOptions): string {
  const { source, privateTopLevel } = parseGiven(options);
  const byName = new Map<string, Binding[]>();
  for (const binding of bindingsOf(source).all) {
    if (!byName.get(binding.name)?.push(binding)) byName.set(binding.name, [binding]);
  }
  const requests: RenameRequest[] = [];
  for (const { from, to, offset } of listRenames(options.renames)) {
    const named = byName.get(from) ?? [];
    const outermost = named.filter(({ scope }) => scope.block.type === 'Program');
    let chosen = outermost.length > 0 && !options.everyScope ? outermost : named;
    if (offset !== undefined) chosen = named.filter((binding) => binding.offset === offset);
    for (const binding of chosen) requests.push({ offset: binding.offset, to });
    if (chosen.length > 0) continue;
    options.onSkip?.({ from, to, code: 'not-found', reason: 'no such binding is declared' });
  }
  const { text, skipped } = renameBindings(source, requests, { privateTopLevel });
  for (const { from = '', to, code, reason } of skipped)
    options.onSkip?.({ from, to, code, reason });
  return text;
}

function listRenames(
  renames: AstAwareRenameOptions['renames'] | undefined,
): { from: string; to: string; offset?: number }[] {
  const refuse = (): never => {
    throw new DrydockError('bad-input', 'Give `renames` as { old: "new" } or as [{ from, to }].');
  };
  if (!renames || typeof renames !== 'object') return refuse();
  const entries: (NamedRename | readonly [string, string])[] =
    Symbol.iterator in renames ? [...(renames as Iterable<NamedRename>)] : Object.entries(renames);
  return entries.map((entry) => {
    const named: NamedRename = 0 in entry ? { from: entry[0], to: entry[1] } : entry;
    const from = named.from ?? named.current ?? refuse();
    return { from, to: named.to ?? named.proposed ?? refuse(), offset: named.offset };
  });
}
