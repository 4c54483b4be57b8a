import type { EditorState } from '@codemirror/state';
import { EditorView } from '@codemirror/view';
import { type ReactNode, useEffect, useEffectEvent, useRef } from 'react';
import type { DonorCode, DonorPart } from '../../engine/protocol/source.ts';
import { useQuery, useWorkspace } from '../client/index.ts';
import { languageOf, readOnlyExtensions } from '../ui/editor-setup.ts';
import { Loaded } from '../ui/index.ts';
import { chosenFunction, functionAround, markChosen } from './marks.ts';
import { goTo } from './store.ts';

const SCROLL_MARGIN = 60;

function DonorEditor({ code, index }: { code: DonorCode; index: number | undefined }): ReactNode {
  const { name, text, functions } = code;
  const parent = useRef<HTMLDivElement>(null);
  const view = useRef<EditorView>(undefined);
  const picked = useRef<unknown>(undefined);
  const { start, end } = functions[index ?? -1] ?? {};
  const onSelect = useEffectEvent(({ doc, selection }: EditorState) => {
    const found = functionAround(functions, doc, selection.main.head);
    if (!found?.counterpart || found.start === start) return;
    picked.current = found.start;
    goTo(found.counterpart, true);
  });

  useEffect(() => {
    const created = new EditorView({
      parent: parent.current ?? undefined,
      doc: text,
      extensions: [
        readOnlyExtensions(text, languageOf(name), 'The donor’s code'),
        chosenFunction,
        EditorView.updateListener.of(({ selectionSet, state }) => selectionSet && onSelect(state)),
      ],
    });
    view.current = created;
    return () => created.destroy();
  }, [name, text]);

  useEffect(() => {
    if (!view.current) return;
    const span = start === undefined || end === undefined ? undefined : { start, end };
    markChosen(view.current, span);
    // The text stays still under a click of the user's own.
    if (!span || picked.current === start) return;
    picked.current = undefined;
    const effects = EditorView.scrollIntoView(span.start, { y: 'start', yMargin: SCROLL_MARGIN });
    view.current.dispatch({ effects });
  }, [name, text, start, end]);
  return <div ref={parent} className="code source-donor" />;
}

interface DonorProps {
  readonly part: DonorPart;
  /** The function to show. */
  readonly index: number | undefined;
  /** Changes when the functions have been paired anew. */
  readonly pairing: string | undefined;
}

export function DonorPane({ part: { url, inline }, index, pairing }: DonorProps): ReactNode {
  const query = useQuery(
    'source.donor',
    { workspace: useWorkspace(), url, inline },
    { refresh: 'never' },
  );
  const { reload } = query;
  const read = useRef(pairing);
  useEffect(() => {
    if (pairing && pairing !== read.current) reload();
    read.current = pairing;
  }, [pairing, reload]);
  return <Loaded query={query}>{(code) => <DonorEditor code={code} index={index} />}</Loaded>;
}
