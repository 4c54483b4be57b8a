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
  const { file, sourceType } = original;
  let source = original;
  for (const lift of options.lifts ?? LIFTS) {
    try {
      const tried = new Set<string>();
      for (let round = 0, count = -1; round < (lift.rounds ?? 1) && count < tried.size; round++) {
        count = tried.size;
        const text = await applyLift(source, lift, options, tried);
        if (text === source.text) continue;
        // Whole functions have been written anew, and the other lifts expect tidy code.
        source = parse(file, lift.rounds ? await formatSource(file, text) : text, { sourceType });
      }
    } catch (error) {
      options.signal?.throwIfAborted();
      options.onFailure(lift, error);
    }
  }
  return source.text;
}

async function applyLift(
  source: ParsedSource,
  lift: Lift,
  { earlyExports, isInFunction, refused, constructedKeys, neighbours = {}, signal }: LiftOptions,
  tried: Set<string>,
): Promise<string> {
  bindingsOf(source);
  const { text, sourceType } = source;
  const { named } = exportsOf(source);
  const isEarly = (name: string): boolean => earlyExports.has('*') || earlyExports.has(name);
  const early = new Set<Binding | undefined>(
    [...named].filter(([name]) => isEarly(name)).map(([, { local }]) => bindingOf(local)),
  );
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
    constructedKeys: constructedKeys ?? findConstructedKeys([text]),
  });
  const rewrites = lift.rounds ? nextRound(proposals, tried) : outsideHelpers(proposals, helpers);
  if (rewrites.length === 0) return text;

  // On its own, a module counts as part of a cycle. The exports that are not are kept out of sight.
  const late = new Map<number, Span>();
  for (const { node, local } of named.values()) {
    if (!local || early.has(bindingOf(local))) continue;
    const { start } = node;
    if (node.type === 'ExportSpecifier') {
      const comma = /^\s*,/.exec(text.slice(node.end, node.end + 80))?.[0] ?? '';
      late.set(start, { start, end: node.end + comma.length });
    } else if (node.type === 'ExportNamedDeclaration') {
      late.set(start, { start, end: start + 'export'.length });
    }
  }
  const hidden = hide(text, [...late.values()], rewrites);
  const proposed = {
    isModule: sourceType === 'module',
    isInFunction,
    rewrites: hidden.rewrites,
    refused,
    importedHelpers,
  };
  return hidden.reveal(await keepMatching(hidden.text, proposed, signal));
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
