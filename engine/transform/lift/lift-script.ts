import { type Binding, bindingOf, bindingsOf } from '../../code/bindings.ts';
import { type Span, applyTextEdits, sliceWith } from '../../code/edit.ts';
import { formatSource } from '../../code/format.ts';
import { exportsOf } from '../../code/modules/syntax.ts';
import { type ParsedSource, parse } from '../../code/parse.ts';
import { firstWhere } from '../../code/spans.ts';
import type { Assumption } from '../../protocol/match.ts';
import { keepMatching } from '../../prove/match/keep-matching.ts';
import { helpersOf } from '../../prove/match/script/normal-form.ts';
import type { Rewrite } from '../../prove/match/script/sift-work.ts';
import { findConstructedKeys } from './constructed-keys.ts';
import { nextRound, outsideHelpers } from './helpers/rounds.ts';
import type { Lift, Neighbours } from './lift.ts';
import { LIFTS } from './registry.ts';

export interface LiftOptions {
  /** The exports that can be used before the module has run, or `*` for all. */
  readonly earlyExports: ReadonlySet<string>;
  /** It is packed into a factory of a module table. */
  readonly isInFunction?: boolean;
  readonly refused?: readonly Assumption[];
  /** From `findConstructedKeys` on the whole project. The default is from this file alone. */
  readonly constructedKeys?: ReadonlySet<string>;
  readonly neighbours?: Neighbours;
  readonly lifts?: readonly Lift[];
  readonly signal?: AbortSignal;
  /** Hears of a lift that threw. The others go on. */
  onFailure(lift: Lift, error: unknown): void;
}

/** A script's text after each lift in turn, with only the rewrites that match. It is not formatted. */
export async function liftScript(original: ParsedSource, options: LiftOptions): Promise<string> {
  // Most files match with every proposal taken, and one comparison then does for all the lifts.
  const hopeful = await applyLifts(original, { ...options, onFailure: rethrow }, takeAll).catch(
    () => undefined,
  );
  options.signal?.throwIfAborted();
  if (hopeful === original) return original.text;
  if (hopeful && (await matchesWhole(original, hopeful, options))) return hopeful.text;
  return (await applyLifts(original, options, keepThoseThatMatch)).text;
}

/** Gives a script's text with some of the rewrites. */
type Sieve = (
  source: ParsedSource,
  rewrites: readonly Rewrite[],
  options: LiftOptions,
) => Promise<string>;

const takeAll: Sieve = async ({ text }, rewrites) => applyTextEdits(text, rewrites.flat());

function rethrow(_lift: Lift, error: unknown): never {
  throw error;
}

async function applyLifts(
  original: ParsedSource,
  options: LiftOptions,
  sieve: Sieve,
): Promise<ParsedSource> {
  const { file, sourceType } = original;
  let source = original;
  for (const lift of options.lifts ?? LIFTS) {
    try {
      const tried = new Set<string>();
      for (let round = 0, count = -1; round < (lift.rounds ?? 1) && count < tried.size; round++) {
        count = tried.size;
        const rewrites = propose(source, lift, options, tried);
        const text = rewrites.length > 0 ? await sieve(source, rewrites, options) : source.text;
        if (text === source.text) continue;
        // Whole functions have been written anew, and the other lifts expect tidy code.
        source = parse(file, lift.rounds ? await formatSource(file, text) : text, { sourceType });
      }
    } catch (error) {
      options.signal?.throwIfAborted();
      options.onFailure(lift, error);
    }
  }
  return source;
}

function earlyBindingsOf(
  source: ParsedSource,
  { earlyExports }: LiftOptions,
): Set<Binding | undefined> {
  bindingsOf(source);
  const isEarly = (name: string): boolean => earlyExports.has('*') || earlyExports.has(name);
  const early = [...exportsOf(source).named].filter(([name]) => isEarly(name));
  return new Set(early.map(([, { local }]) => bindingOf(local)));
}

function propose(
  source: ParsedSource,
  lift: Lift,
  options: LiftOptions,
  tried: Set<string>,
): readonly Rewrite[] {
  const { refused, constructedKeys, neighbours = {} } = options;
  const early = earlyBindingsOf(source, options);
  const helpers = helpersOf(source);
  const { importedHelpers } = neighbours;
  const proposals = lift.propose(source, {
    neighbours,
    hasHelpers: helpers.size > 0 || !!importedHelpers?.size,
    helperOf(written) {
      const node = written?.type === 'SequenceExpression' ? written.expressions.at(-1) : written;
      const binding = bindingOf(node);
      if (binding?.kind === 'import') return importedHelpers?.get(binding.name);
      return node ? helpers.get(binding ?? node)?.kind : undefined;
    },
    isUsedEarly: (binding) => early.has(binding),
    grants: (assumption) => !refused?.includes(assumption),
    constructedKeys: constructedKeys ?? findConstructedKeys([source.text]),
  });
  return lift.rounds ? nextRound(proposals, tried) : outsideHelpers(proposals, helpers);
}

/** On its own, a module counts as part of a cycle. The exports that are not are kept out of sight. */
function lateExportsOf(source: ParsedSource, options: LiftOptions): Span[] {
  const early = earlyBindingsOf(source, options);
  const late = new Map<number, Span>();
  for (const { node, local } of exportsOf(source).named.values()) {
    if (!local || early.has(bindingOf(local))) continue;
    const { start } = node;
    if (node.type === 'ExportSpecifier') {
      const comma = /^\s*,/.exec(source.text.slice(node.end, node.end + 80))?.[0] ?? '';
      late.set(start, { start, end: node.end + comma.length });
    } else if (node.type === 'ExportNamedDeclaration') {
      late.set(start, { start, end: start + 'export'.length });
    }
  }
  return [...late.values()];
}

function sift(
  { sourceType }: ParsedSource,
  { text, rewrites }: Pick<Hidden, 'text' | 'rewrites'>,
  { isInFunction, refused, neighbours, signal }: LiftOptions,
): Promise<string> {
  const isModule = sourceType === 'module';
  const importedHelpers = neighbours?.importedHelpers;
  return keepMatching(text, { isModule, isInFunction, rewrites, refused, importedHelpers }, signal);
}

async function keepThoseThatMatch(
  source: ParsedSource,
  rewrites: readonly Rewrite[],
  options: LiftOptions,
): Promise<string> {
  const hidden = hide(source.text, lateExportsOf(source, options), rewrites);
  return hidden.reveal(await sift(source, hidden, options));
}

async function matchesWhole(
  original: ParsedSource,
  lifted: ParsedSource,
  options: LiftOptions,
): Promise<boolean> {
  const exportedBy = (source: ParsedSource): string => [...exportsOf(source).named.keys()].join();
  if (exportedBy(original) !== exportedBy(lifted)) return false;
  const inSight = (source: ParsedSource): string =>
    hide(source.text, lateExportsOf(source, options), []).text;
  const [text, wanted] = [inSight(original), inSight(lifted)];
  const rewrites = [[{ start: 0, end: text.length, text: wanted }]];
  return (await sift(original, { text, rewrites }, options).catch(() => text)) === wanted;
}

interface Hidden {
  readonly text: string;
  readonly rewrites: readonly Rewrite[];
  reveal(text: string): string;
}

/** Puts a numbered comment in the place of each span, and moves the rewrites to suit. */
function hide(text: string, spans: Span[], rewrites: readonly Rewrite[]): Hidden {
  const mark = `hidden-${crypto.randomUUID()}`;
  const masks = spans
    .sort((a, b) => a.start - b.start)
    .map((span, index) => ({ ...span, text: `/*${mark} ${index}*/` }));
  let growth = 0;
  const shifts = masks.map((mask) => (growth += mask.text.length - (mask.end - mask.start)));
  const moved = rewrites.map((edits) =>
    edits.flatMap((edit) => {
      const next = firstWhere(masks, ({ end }) => end > edit.start);
      if ((masks[next]?.start ?? Number.POSITIVE_INFINITY) < edit.end) return [];
      const shift = shifts[next - 1] ?? 0;
      return { ...edit, start: edit.start + shift, end: edit.end + shift };
    }),
  );
  return {
    text: applyTextEdits(text, masks),
    rewrites: moved,
    reveal: (kept) =>
      kept.replaceAll(new RegExp(String.raw`/\*${mark} (\d+)\*/`, 'g'), (_mask, index: string) =>
        sliceWith(text, masks[Number(index)] as Span),
      ),
  };
}
