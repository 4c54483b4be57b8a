// What the editors draw over their text: evidence in the gutter, the chosen function, and notes.
import { type Extension, RangeSet, StateEffect, StateField, type Text } from '@codemirror/state';
import {
  Decoration,
  type DecorationSet,
  EditorView,
  GutterMarker,
  WidgetType,
  gutter,
} from '@codemirror/view';
import type { SourceFunction } from '../../engine/protocol/source.ts';
import { sentenceCase } from '../ui/index.ts';

interface Span {
  readonly start: number;
  readonly end: number;
}

/** The last that holds the offset is the innermost. A cursor before a function's head counts too. */
export function functionAround<Found extends Span>(
  functions: readonly Found[],
  doc: Text,
  offset: number,
): Found | undefined {
  const line = doc.lineAt(Math.min(offset, doc.length));
  const holder = functions.findLast(({ start, end }) => start <= offset && offset <= end);
  if (holder && holder.start >= line.from) return holder;
  return functions.find(({ start }) => start >= offset && start <= line.to) ?? holder;
}

export function describeRun(ran: boolean | undefined): string {
  if (ran === undefined) return 'The next gate will tell whether it runs';
  return ran ? 'Ran in a scenario' : 'Not seen to run';
}

const GLYPHS = { matched: 'M', sourced: 'S', accepted: 'A', tested: 'T', open: '!' };
const WEAKEST_FIRST = ['open', 'tested', undefined, 'accepted', 'sourced', 'matched'];

class EvidenceMarker extends GutterMarker {
  private readonly found: SourceFunction;

  constructor(found: SourceFunction) {
    super();
    this.found = found;
  }

  override toDOM(): Node {
    const { name, evidence, ran } = this.found;
    const marker = document.createElement('span');
    marker.className = 'source-mark';
    marker.dataset.evidence = evidence ?? 'unknown';
    marker.dataset.glyph = evidence ? GLYPHS[evidence] : '·';
    marker.dataset.ran = String(ran);
    marker.title = `${name}: ${sentenceCase(evidence ?? 'no evidence')}. ${describeRun(ran)}.`;
    return marker;
  }
}

/** A field that is replaced by an effect, and otherwise moves with the text. */
function movingField<Value extends RangeSet<GutterMarker> | DecorationSet>(
  empty: Value,
): [StateField<Value>, (view: EditorView, value: Value) => void] {
  const replace = StateEffect.define<Value>();
  const field = StateField.define<Value>({
    create: () => empty,
    update: (value, { effects, changes }) =>
      effects.find((effect) => effect.is(replace))?.value ?? (value.map(changes) as Value),
  });
  return [field, (view, value) => view.dispatch({ effects: replace.of(value) })];
}

const [evidenceField, setEvidence] = movingField<RangeSet<GutterMarker>>(RangeSet.empty);
const [chosenField, setChosen] = movingField(Decoration.none);
const [notesField, setNotes] = movingField(Decoration.none);

/** Where several functions start on a line, the weakest evidence shows. */
export function markEvidence(view: EditorView, functions: readonly SourceFunction[]): void {
  const { doc } = view.state;
  const rank = ({ evidence }: SourceFunction): number => WEAKEST_FIRST.indexOf(evidence);
  const byLine = new Map<number, SourceFunction>();
  for (const found of functions) {
    const { from } = doc.lineAt(Math.min(found.start, doc.length));
    const other = byLine.get(from);
    if (!other || rank(found) < rank(other)) byLine.set(from, found);
  }
  const markers = [...byLine].map(([from, found]) => new EvidenceMarker(found).range(from));
  setEvidence(view, RangeSet.of(markers, true));
}

const MAX_CHOSEN_LINES = 2000;
const chosenLine = Decoration.line({ class: 'source-chosen' });

export function markChosen(view: EditorView, span: Span | undefined): void {
  const { doc } = view.state;
  if (!span || span.end > doc.length) return setChosen(view, Decoration.none);
  const first = doc.lineAt(span.start).number;
  const length = Math.min(doc.lineAt(span.end).number - first + 1, MAX_CHOSEN_LINES);
  const lines = Array.from({ length }, (_, index) =>
    chosenLine.range(doc.line(first + index).from),
  );
  setChosen(view, Decoration.set(lines));
}

export interface NoteSlot {
  readonly line: number;
  /** React draws into it. */
  readonly element: HTMLElement;
}

class NoteWidget extends WidgetType {
  readonly element: HTMLElement;

  constructor(element: HTMLElement) {
    super();
    this.element = element;
  }

  override eq({ element }: NoteWidget): boolean {
    return element === this.element;
  }

  toDOM(): HTMLElement {
    return this.element;
  }
}

/** Puts each slot below its line. One that is there already stays where typing has moved it. */
export function placeNotes(view: EditorView, slots: readonly NoteSlot[]): void {
  const { doc } = view.state;
  const placed = new Map<HTMLElement, number>();
  view.state.field(notesField).between(0, doc.length, (from, _to, { spec }) => {
    placed.set((spec as { widget: NoteWidget }).widget.element, from);
  });
  const widgets = slots.map(({ line, element }) => {
    const widget = Decoration.widget({ widget: new NoteWidget(element), block: true, side: 1 });
    const at = placed.get(element);
    return widget.range(
      (at === undefined ? doc.line(Math.min(line, doc.lines)) : doc.lineAt(at)).to,
    );
  });
  setNotes(view, Decoration.set(widgets, true));
}

export const chosenFunction: Extension = [chosenField, EditorView.decorations.from(chosenField)];

export const evidenceAndNotes: Extension = [
  evidenceField,
  gutter({ class: 'source-gutter', markers: ({ state }) => state.field(evidenceField) }),
  notesField,
  EditorView.decorations.from(notesField),
];
