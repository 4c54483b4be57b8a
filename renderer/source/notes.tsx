import { type ReactNode, useEffect, useState } from 'react';
import { createPortal } from 'react-dom';
import type { SourceDocument } from './document.ts';
import { type NoteSlot, placeNotes } from './marks.ts';

const slotsOf = new WeakMap<SourceDocument, readonly NoteSlot[]>();

interface NoteProps {
  readonly source: SourceDocument;
  readonly line: number;
  readonly children: ReactNode;
}

/** Shows its children in the editor, below a line. */
export function Note({ source, line, children }: NoteProps): ReactNode {
  const [element] = useState(() =>
    Object.assign(document.createElement('div'), { className: 'source-note' }),
  );
  useEffect(() => {
    const update = (added: NoteSlot[]): void => {
      const others = (slotsOf.get(source) ?? []).filter((slot) => slot.element !== element);
      slotsOf.set(source, [...others, ...added]);
      placeNotes(source.view, [...others, ...added]);
    };
    update([{ line, element }]);
    const observer = new ResizeObserver(() => source.view.requestMeasure());
    observer.observe(element);
    return () => {
      observer.disconnect();
      update([]);
    };
  }, [source, line, element]);
  return createPortal(children, element);
}
