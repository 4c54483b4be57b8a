import type { Span } from '../../../code/edit.ts';
import type { Assumption } from '../../../protocol/match.ts';
import type { Comparison, Difference } from '../comparison.ts';
import { pairUp } from '../pair-up.ts';
import { Page, type PageOptions, type Placed, findOtherAttribute } from './attributes.ts';
import { type InlineCode, type Step, readDocument, valueOf } from './document.ts';

export interface EmbeddedPair {
  readonly kind: 'classic' | 'module' | 'style';
  readonly donor: Span;
  readonly candidate: Span;
}

interface Parting {
  readonly message: string;
  readonly donor: number;
  readonly candidate: number;
}

/**
 * Compares two decoded pages as parsed documents. A page is one unit. The caller compares the
 * inline scripts and styles that come back in `embedded`.
 */
export function comparePages(
  donor: string,
  candidate: string,
  options: PageOptions = {},
): Comparison & { readonly embedded: readonly EmbeddedPair[] } {
  const before = new Page(readDocument(donor), options);
  const after = new Page(readDocument(candidate), options);
  const assumptions = new Set<Assumption>();
  const texts = [donor, candidate] as const;
  const asFragment = (html: string): Page => new Page(readDocument(html, true), options);
  let parting = findParting(before, after, assumptions, texts);
  if (texts.some(mayBeRows)) {
    parting ??= findParting(asFragment(donor), asFragment(candidate), assumptions, texts);
  }
  const differences: Difference[] = [];
  if (parting) {
    differences.push({
      kind: 'page',
      name: options.page ?? 'index.html',
      message: parting.message,
      donor: { start: 0, end: donor.length, at: parting.donor },
      candidate: { start: 0, end: candidate.length, at: parting.candidate },
    });
  }
  const embedded = pairCode(before.code, after.code, parting !== undefined);
  return { functions: 0, others: 1, differences, assumptions: [...assumptions], embedded };
}

/** A script may fetch a file and put it in a table. As a document, it would lose these tags. */
function mayBeRows(html: string): boolean {
  const hasRows = /<(t[rdh]|thead|tbody|tfoot|caption|col|colgroup)[\s/>]/i.test(html);
  return hasRows && !/<(!doctype|html|head|body)[\s>]/i.test(html);
}

function findParting(
  donor: Page,
  candidate: Page,
  assumptions: Set<Assumption>,
  [donorText, candidateText]: readonly [string, string],
): Parting | undefined {
  for (let index = 0; index < Math.max(donor.steps.length, candidate.steps.length); index++) {
    const [old, now] = [donor.steps[index], candidate.steps[index]];
    if (!old || old.type !== now?.type || old.text !== now.text) {
      const [from, to] = [old?.at ?? donorText.length, now?.at ?? candidateText.length];
      const shared =
        old?.type === 'text' && now?.type === 'text'
          ? sharedLength(donorText.slice(from, from + old.text.length), candidateText.slice(to))
          : 0;
      return { message: describe(old, now), donor: from + shared, candidate: to + shared };
    }
    if (old.gap !== now.gap) assumptions.add('page-text');
    if (old.type !== 'element' || now.type !== 'element') continue;
    const parting = compareElements(
      { page: donor, element: old },
      { page: candidate, element: now },
      assumptions,
    );
    if (parting) return parting;
  }
  return undefined;
}

function compareElements(
  donor: Placed,
  candidate: Placed,
  assumptions: Set<Assumption>,
): Parting | undefined {
  const [old, now] = [donor.element, candidate.element];
  const tag = nameOf(now);
  const here = { donor: old.at, candidate: now.at };
  const other = findOtherAttribute(donor, candidate, assumptions);
  if (other) {
    const isRemoved = other.donor && valueOf(now, other.donor.name) === undefined;
    const name = (isRemoved ? other.donor : (other.candidate ?? other.donor))?.name ?? '';
    const change = isRemoved
      ? 'was removed'
      : valueOf(old, name) === undefined
        ? 'was added'
        : 'differs';
    return {
      message: `The ${name} attribute of ${tag} ${change}.`,
      donor: other.donor?.at ?? old.at,
      candidate: other.candidate?.at ?? now.at,
    };
  }
  if (candidate.page.pinsChangedFile(now)) {
    return { message: `The integrity attribute of ${tag} pins a file that has changed.`, ...here };
  }
  const isOtherMap =
    now.code?.kind === 'importmap' &&
    withoutLayout(old.code?.text ?? '') !== withoutLayout(now.code.text);
  if (isOtherMap) return { message: 'The import map differs.', ...here };
  if (old.code?.kind !== now.code?.kind) return { message: `The text of ${tag} differs.`, ...here };
  if (old.code?.text !== now.code?.text) assumptions.add('page-text');
  return undefined;
}

/** JSON without the white space around its punctuation. */
function withoutLayout(json: string): string {
  return json
    .replace(/("(?:[^"\\]|\\.)*")|[ \t\n]+/gs, (_space, text?: string) => text ?? ' ')
    .replace(/("(?:[^"\\]|\\.)*")| ?([{}[\]:,]) ?/gs, '$1$2');
}

function sharedLength(one: string, other: string): number {
  let length = 0;
  while (length < one.length && one[length] === other[length]) length++;
  return length;
}

function nameOf(step: Step | undefined): string {
  if (!step) return 'nothing';
  const [tag] = step.text.split(' ');
  if (step.type === 'element') return `<${tag}>`;
  if (step.type === 'end') return `the end of <${tag}>`;
  if (step.type === 'text') return step.text.trim() === '' ? 'white space' : 'text';
  return `a ${step.type}`;
}

function describe(old: Step | undefined, now: Step | undefined): string {
  if (now && old?.type === now.type && nameOf(old) === nameOf(now)) {
    return `The ${now.type === 'end' ? 'end tag' : now.type} differs.`;
  }
  return `The page has ${nameOf(now)} where the donor has ${nameOf(old)}.`;
}

/** Code without a counterpart is part of the page's own difference. */
function pairCode(
  donor: readonly InlineCode[],
  candidate: readonly InlineCode[],
  mayHaveMoved: boolean,
): EmbeddedPair[] {
  const keys = [
    ({ kind, text }: InlineCode) => kind + text.replace(/\W/g, ''),
    ({ kind }: InlineCode) => kind,
  ];
  return pairUp(donor, candidate, mayHaveMoved ? keys : []).flatMap((pairing) => {
    const [old, now] = [donor[pairing.donor], candidate[pairing.candidate]];
    if (pairing.lacking || !old || old.kind !== now?.kind || old.kind === 'importmap') return [];
    const spanOf = ({ start, end }: Span): Span => ({ start, end });
    return [{ kind: old.kind, donor: spanOf(old), candidate: spanOf(now) }];
  });
}
