import { diffArrays } from 'diff';
import type { Binding } from '../../../code/bindings.ts';
import { HAZARDS, type Hazard, hazardsOf, isScriptGlobal } from '../../../code/hazards.ts';
import type { Imported } from '../../../code/modules/syntax.ts';
import { ledgerSymbolTest } from '../../../transform/codemod/project/symbols.ts';
import type { Difference } from '../../../protocol/merge.ts';
import { shorten } from '../../../support/text.ts';
import type { ParsedSource } from '../../../code/parse.ts';
import { lineIndexOf } from '../../../code/positions.ts';
import type { Node } from '../../../code/walk.ts';
import { type ModuleShape, shapeOf } from './module-shape.ts';
import { type Mismatch, TreeMatcher, fingerprintOf } from '../../../code/compare.ts';

export interface NameChange {
  readonly from: string;
  readonly to: string;
}

export interface ScriptComparison {
  /** Empty when the trees are the same up to consistent renaming. */
  readonly differences: readonly Difference[];
  readonly renamedBindings: number;
  /** Renamed top-level bindings and functions, which equiv follows. */
  readonly symbolRenames: readonly NameChange[];
  // Renames that are only consistent if other files agree.
  readonly exportRenames: readonly NameChange[];
  readonly importRenames: readonly (NameChange & { readonly specifier: string })[];
  readonly globalRenames: readonly NameChange[];
}

const DIFFERENCES_KEPT = 20;
/** A statement whose shape changed is still the same symbol when this much of it matches. */
const SIMILAR_NODES = 30;
const NAME_IS_MEANING: readonly Hazard[] = [
  'eval',
  'with',
  'block-function',
  'function-name',
  'implicit-use',
];
/** Comments that a bundler acts on. */
const ANNOTATION = /[@#]__(PURE|NO_SIDE_EFFECTS)__|@jsx|@vite-ignore/;

interface Found {
  readonly message: string;
  readonly offset?: number;
}

/** Compares two versions of a script, up to formatting and the names of its own bindings. */
export function compareScripts(before: ParsedSource, after: ParsedSource): ScriptComparison {
  const [oldShape, newShape] = [shapeOf(before), shapeOf(after)];
  const matcher = new TreeMatcher();
  const found: Found[] = [];
  const rewritten: Node[] = [];
  for (const [a, b] of alignStatements(oldShape.statements, newShape.statements)) {
    if (!a || !b) {
      const message = a ? `Removed ${quote(before, a)}` : `Added ${quote(after, b as Node)}`;
      found.push({ message, offset: b?.start });
      continue;
    }
    const { mismatches, matchedNodes } = matcher.match(a, b);
    const shown = mismatches.slice(0, DIFFERENCES_KEPT);
    found.push(...shown.map((mismatch) => describeMismatch(mismatch, before, after)));
    const isReshaped = mismatches.some(({ isStructural }) => isStructural);
    if (isReshaped && matchedNodes < SIMILAR_NODES) rewritten.push(a);
  }
  const renamed = [...matcher.partners].filter(([a, b]) => a.name !== b.name);
  const exported = compareExports(oldShape, newShape, matcher);
  const isKnownToLedger = ledgerSymbolTest(before);
  const isSymbol = (binding: Binding): boolean =>
    isKnownToLedger(binding) &&
    !rewritten.some(({ start, end }) => binding.offset >= start && binding.offset < end);
  const namesOf = (keep: (binding: Binding) => boolean): NameChange[] =>
    renamed.filter(([a]) => keep(a)).map(([a, b]) => ({ from: a.name, to: b.name }));
  const all = [
    ...found,
    ...exported.found,
    ...compareWholeFile(before, after),
    ...findMeaningfulNames(before, after, renamed),
  ];
  return {
    differences: locate(after, all.slice(0, DIFFERENCES_KEPT)),
    renamedBindings: renamed.length,
    symbolRenames: namesOf(isSymbol),
    exportRenames: exported.renames,
    importRenames: found.length === 0 ? compareImports(oldShape.imports, newShape.imports) : [],
    globalRenames: namesOf(isScriptGlobal),
  };
}

type Aligned = [Node | undefined, Node | undefined];

/** Pairs statements by place, or, where some were added or removed, by what they are made of. */
function alignStatements(before: readonly Node[], after: readonly Node[]): Aligned[] {
  if (before.length === after.length) return before.map((node, index) => [node, after[index]]);
  const changes = diffArrays(before.map(fingerprintOf), after.map(fingerprintOf), {
    maxEditLength: 2000,
  }) ?? [{ count: before.length, removed: true, added: false }];
  const aligned: Aligned[] = [];
  let [oldAt, newAt, oldFrom, newFrom] = [0, 0, 0, 0];
  const pairUpTo = (oldEnd: number, newEnd: number): void => {
    while (oldFrom < oldEnd || newFrom < newEnd) {
      const a = oldFrom < oldEnd ? before[oldFrom++] : undefined;
      aligned.push([a, newFrom < newEnd ? after[newFrom++] : undefined]);
    }
  };
  for (const { count, added, removed } of changes) {
    const isCommon = !added && !removed;
    if (isCommon) pairUpTo(oldAt, newAt);
    if (!added) oldAt += count;
    if (!removed) newAt += count;
    if (isCommon) pairUpTo(oldAt, newAt);
  }
  pairUpTo(before.length, after.length);
  return aligned;
}

function quote({ text }: ParsedSource, { start, end }: Node): string {
  return `\`${shorten(text.slice(start, Math.min(end, start + 400)).replace(/\s+/g, ' '), 70)}\``;
}

function describeMismatch(mismatch: Mismatch, before: ParsedSource, after: ParsedSource): Found {
  const [was, is] = [quote(before, mismatch.before), quote(after, mismatch.after)];
  const offset = mismatch.after.start;
  if (mismatch.before.type === 'Identifier' && !mismatch.isStructural) {
    return { message: `${is} does not name what ${was} named here`, offset };
  }
  return { message: was === is ? `Changed inside ${is}` : `${was} became ${is}`, offset };
}

function locate({ text }: ParsedSource, found: readonly Found[]): Difference[] {
  const lines = found.length > 0 ? lineIndexOf(text) : undefined;
  return found.map(({ message, offset }) => ({
    message,
    ...(offset === undefined ? {} : lines?.positionAt(offset)),
  }));
}

function compareWholeFile(before: ParsedSource, after: ParsedSource): Found[] {
  const annotations = ({ comments }: ParsedSource): string =>
    comments.flatMap(({ value }) => (ANNOTATION.test(value) ? value.trim() : [])).join();
  const found: Found[] = [];
  if (before.sourceType !== after.sourceType) {
    found.push({ message: `The ${before.sourceType} became a ${after.sourceType}` });
  }
  if (annotations(before) !== annotations(after)) {
    found.push({ message: 'Comments that the bundler acts on, such as @__PURE__, changed' });
  }
  return found;
}

function findMeaningfulNames(
  before: ParsedSource,
  after: ParsedSource,
  renamed: readonly [Binding, Binding][],
): Found[] {
  return renamed.flatMap(([a, b]) => {
    const hazards = [hazardsOf(before).get(a), hazardsOf(after).get(b)];
    const hazard = NAME_IS_MEANING.find((known) => hazards.includes(known));
    if (!hazard) return [];
    return {
      message: `\`${a.name}\` became \`${b.name}\`, but ${HAZARDS[hazard]}`,
      offset: b.offset,
    };
  });
}

function compareExports(
  before: ModuleShape,
  after: ModuleShape,
  { partners }: TreeMatcher,
): { found: Found[]; renames: NameChange[] } {
  const unclaimed = new Map(after.exports);
  const moved = [...before.exports].filter(([name, binding]) => {
    const isKept =
      after.exports.has(name) && after.exports.get(name) === (binding && partners.get(binding));
    return !(isKept && unclaimed.delete(name));
  });
  const found: Found[] = [];
  const renames: NameChange[] = [];
  for (const [from, binding] of moved) {
    const partner = binding && partners.get(binding);
    const [to] = [...unclaimed].find(([, other]) => partner && other === partner) ?? [];
    if (to === undefined || from === 'default' || to === 'default') {
      found.push({ message: `The export \`${from}\` is gone or is something else` });
    } else {
      unclaimed.delete(to);
      renames.push({ from, to });
    }
  }
  for (const name of unclaimed.keys()) found.push({ message: `The export \`${name}\` is new` });
  return { found, renames };
}

function compareImports(
  before: readonly Imported[],
  after: readonly Imported[],
): ScriptComparison['importRenames'] {
  return before.flatMap(({ specifier, name: from }, index) => {
    const to = after[index]?.name ?? from;
    return from === to ? [] : { specifier, from, to };
  });
}
