import type { EquivCheckResult, EquivIssue } from '../../../protocol/equiv.ts';
import { countOf } from '../../../support/text.ts';
import type { Project } from '../analysis/project.ts';
import { type Baseline, readBaseline } from '../baseline.ts';
import { type SymbolHistory, type SymbolPlace, historySince } from '../history.ts';
import {
  EQUIV_PATHS,
  type TierOptions,
  badOption,
  matcherOf,
  resolveUserPath,
} from '../options.ts';
import { red, skippedTier, tierResult, yellow } from '../result.ts';

/** The candidate's top-level names. Each declaration can stand for one baseline symbol only. */
class Declarations {
  readonly unreadable: EquivIssue[] = [];
  private readonly filesByName = new Map<string, Set<string>>();
  private readonly imports = new Set<string>();

  static async of(project: Project): Promise<Declarations> {
    const declarations = new Declarations();
    const analysed = await Promise.all(
      project.sourceFiles.map(async (file) => ({ file, ...(await project.analyse(file)) })),
    );
    for (const { file, facts, fault } of analysed) {
      if (fault && !(await project.isAsDeployed(file))) {
        const place = { file, line: fault.line, column: fault.column };
        declarations.unreadable.push(red(`Its symbols cannot be read: ${fault.message}`, place));
      }
      for (const { name, kind } of facts?.symbols ?? []) {
        if (kind === 'import') declarations.imports.add(`${file}\0${name}`);
        else declarations.add(name, file);
      }
    }
    return declarations;
  }

  private add(name: string, file: string): void {
    this.filesByName.set(name, (this.filesByName.get(name) ?? new Set()).add(file));
  }

  claimInPlace({ name, file }: SymbolPlace): boolean {
    return file !== undefined && (this.filesByName.get(name)?.delete(file) ?? false);
  }

  claimAnywhere({ name, file }: SymbolPlace): boolean {
    const [other] = this.filesByName.get(name) ?? [];
    // With no file on record, two symbols of one name cannot be told apart.
    return other !== undefined && (file === undefined || this.claimInPlace({ name, file: other }));
  }

  isImported({ name, file }: SymbolPlace): boolean {
    return this.imports.has(`${file}\0${name}`);
  }

  /** Claims a name that the baseline lacks, from the symbol's file if that is known. */
  claimNewName({ file }: SymbolPlace): boolean {
    const names = [...this.filesByName.keys()];
    return names.some((name) =>
      file ? this.claimInPlace({ name, file }) : this.claimAnywhere({ name }),
    );
  }

  get unclaimed(): number {
    return [...this.filesByName.values()].reduce((total, files) => total + files.size, 0);
  }
}

interface Expected {
  readonly original: SymbolPlace;
  readonly now: SymbolPlace;
}

async function importsAllResolve(project: Project, file: string): Promise<boolean> {
  for (const { specifier } of (await project.analyse(file)).facts?.imports ?? []) {
    if ('reason' in (await project.resolve(file, specifier))) return false;
  }
  return true;
}

async function findMissing(
  project: Project,
  declarations: Declarations,
  history: SymbolHistory,
  expected: readonly Expected[],
): Promise<Expected[]> {
  const displaced = expected
    .filter(({ now }) => !declarations.claimInPlace(now))
    .filter(({ now }) => !declarations.claimAnywhere(now));
  const missing: Expected[] = [];
  for (const symbol of displaced) {
    const { now, original } = symbol;
    // A file that now imports the name still has it, wherever it comes from.
    if (now.file && declarations.isImported(now) && (await importsAllResolve(project, now.file))) {
      continue;
    }
    // It may have moved, which needs no record, and been renamed or removed in its new file.
    const followed = history.follow({ name: original.name }, (file) =>
      expected.every(
        (other) => other.original.name !== original.name || other.original.file !== file,
      ),
    );
    const isRenamed =
      followed && followed.name !== now.name && declarations.claimAnywhere(followed);
    if (followed && !isRenamed) missing.push(symbol);
  }
  return missing;
}

function missingIssue(
  { original, now }: Expected,
  history: SymbolHistory,
  mayBeRenamed: boolean,
): EquivIssue {
  const former = now.name === original.name ? '' : ` (once “${original.name}”)`;
  const place = { file: now.file };
  if (now.file && history.rewoundFiles.has(now.file)) {
    const advice = 'The baseline is newer than an undo. Emit it again.';
    return yellow(`The symbol “${now.name}”${former} is missing. ${advice}`, place);
  }
  if (mayBeRenamed) {
    const advice = 'If you renamed it, run `drydock equiv emit-baseline`.';
    return yellow(
      `The symbol “${now.name}”${former} is missing, and a new name is declared. ${advice}`,
      place,
    );
  }
  const advice = 'Put it back, or emit a new baseline if it went on purpose.';
  return red(`The symbol “${now.name}”${former} is missing. ${advice}`, place);
}

type SymbolOptions = TierOptions & { readonly allowRenames?: boolean };

async function compare(
  project: Project,
  baseline: Baseline,
  { filter, allowRenames = false }: SymbolOptions,
): Promise<EquivCheckResult> {
  const matches = matcherOf(filter);
  const history = await historySince(project.workspace, baseline.afterChange);
  const followed = baseline.symbols.map((original) => ({
    original,
    now: history.follow(original),
  }));
  const isChosen = ({ original, now }: { original: SymbolPlace; now?: SymbolPlace }): boolean =>
    matches(original.name) || (now !== undefined && matches(now.name));
  const chosen = followed.filter(isChosen);
  if (chosen.length === 0) {
    return skippedTier(
      'S',
      filter ? `No symbol matches ${filter}.` : 'The baseline has no symbols.',
    );
  }
  const declarations = await Declarations.of(project);
  const expected = followed.flatMap(({ original, now }) => (now ? [{ original, now }] : []));
  const missing = (await findMissing(project, declarations, history, expected)).filter(isChosen);
  const removed = chosen.filter(({ now }) => !now).length;
  const renamed = chosen.filter(({ original, now }) => now && now.name !== original.name).length;
  const preserved = chosen.length - removed - missing.length;
  const added = declarations.unclaimed;
  return tierResult('S', {
    summary: `${preserved.toLocaleString('en')} of ${countOf(chosen.length - removed, 'symbol')} preserved`,
    issues: [
      ...declarations.unreadable,
      ...missing.map((symbol) =>
        missingIssue(symbol, history, allowRenames && declarations.claimNewName(symbol.now)),
      ),
    ],
    notes: [
      ...(renamed > 0 ? [`${countOf(renamed, 'symbol')} followed through renames.`] : []),
      ...(removed > 0 ? [`${countOf(removed, 'symbol')} removed on purpose.`] : []),
    ],
    counts: {
      baseline: chosen.length,
      preserved,
      missing: missing.length,
      renamed,
      removed,
      added,
    },
  });
}

export async function symbolTier(
  project: Project,
  options: SymbolOptions,
): Promise<EquivCheckResult> {
  const { baselinePath } = options;
  const file = await resolveUserPath(project.workspace.root, baselinePath ?? EQUIV_PATHS.baseline);
  const baseline = await readBaseline(file);
  if (baseline) return compare(project, baseline, options);
  if (baselinePath) throw badOption(`The baseline ${file} does not exist. Check the path.`);
  return skippedTier('S', 'There is no baseline. Make one with `drydock equiv emit-baseline`.');
}
