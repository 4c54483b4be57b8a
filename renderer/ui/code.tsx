import { Change, MergeView } from '@codemirror/merge';
import { StateEffect, StateField } from '@codemirror/state';
import { Decoration, type DecorationSet, EditorView } from '@codemirror/view';
import { type ReactNode, useEffect, useRef } from 'react';
import type { Issue } from '../../engine/protocol/report.ts';
import { type CodePlace, openCode } from '../client/host.ts';
import { useWorkspace } from '../client/navigation.ts';
import { useQuery } from '../client/query.ts';
import { LinkButton } from './buttons.tsx';
import { type Language, languageOf, readOnlyExtensions } from './editor-setup.ts';
import { classes } from './format.ts';
import { EmptyState, Loaded } from './states.tsx';

interface CodeProps {
  /** Names the viewer, and gives the language unless `language` does. */
  readonly path?: string;
  readonly language?: Language;
  /** As tall as its text, up to a limit. Otherwise it fills its parent. */
  readonly inline?: boolean;
}

const LONGEST_MARKED_LINE = 2000;
const SCROLL_TRIES = 8;
const markPlace = StateEffect.define<DecorationSet>();
const markedPlace = StateField.define<DecorationSet>({
  create: () => Decoration.none,
  update: (marks, { effects }) => effects.find((effect) => effect.is(markPlace))?.value ?? marks,
  provide: (field) => EditorView.decorations.from(field),
});

function jumpTo(view: EditorView, lineNumber: number, column: number | undefined): void {
  const { doc } = view.state;
  const line = doc.line(Math.max(1, Math.min(doc.lines, lineNumber)));
  const anchor = Math.min(line.to, line.from + Math.max(0, (column ?? 1) - 1));
  const end = Math.max(view.state.wordAt(anchor)?.to ?? 0, Math.min(line.to, anchor + 1));
  const marks = [];
  if (line.length < LONGEST_MARKED_LINE)
    marks.push(Decoration.line({ class: 'code-line' }).range(line.from));
  if (column && end > anchor)
    marks.push(Decoration.mark({ class: 'code-place' }).range(anchor, end));
  view.dispatch({
    selection: { anchor },
    effects: [
      markPlace.of(Decoration.set(marks, true)),
      EditorView.scrollIntoView(anchor, { y: 'center' }),
    ],
  });
  keepInSight(view, SCROLL_TRIES);
}

/** In a huge wrapped line the first scroll goes by a guess, which each later one corrects. */
function keepInSight(view: EditorView, triesLeft: number): void {
  requestAnimationFrame(() => {
    if (triesLeft === 0 || !view.dom.isConnected) return;
    const { anchor } = view.state.selection.main;
    const top = view.coordsAtPos(anchor)?.top ?? -1;
    const frame = view.scrollDOM.getBoundingClientRect();
    if (top < frame.top || top > frame.bottom - view.defaultLineHeight) {
      view.dispatch({ effects: EditorView.scrollIntoView(anchor, { y: 'center' }) });
    }
    keepInSight(view, triesLeft - 1);
  });
}

export function CodeViewer(
  props: CodeProps & {
    readonly text: string;
    readonly line?: number;
    readonly column?: number;
    readonly wrap?: boolean;
    /** For an excerpt, the number to show beside its first line. `line` still counts from 1. */
    readonly firstLine?: number;
  },
): ReactNode {
  const { text, path = 'Code', language = languageOf(path), line, column, wrap, firstLine } = props;
  const parent = useRef<HTMLDivElement>(null);
  const view = useRef<EditorView>(undefined);
  useEffect(() => {
    const created = new EditorView({
      parent: parent.current ?? undefined,
      doc: text,
      extensions: [readOnlyExtensions(text, language, path, wrap, firstLine), markedPlace],
    });
    view.current = created;
    return () => created.destroy();
  }, [text, language, path, wrap, firstLine]);
  useEffect(() => {
    if (view.current && line) jumpTo(view.current, line, column);
  }, [text, language, path, wrap, firstLine, line, column]);
  return <div ref={parent} className={classes('code', props.inline && 'code-inline')} />;
}

/** A minified file is one line, and its diff two copies of it. */
const LONGEST_DIFF_LINE = 2000;

/** A unified diff. */
export function DiffText({ diff }: { readonly diff: string }): ReactNode {
  const cut = (line: string): string =>
    line.length > LONGEST_DIFF_LINE ? `${line.slice(0, LONGEST_DIFF_LINE)} …` : line;
  const text = diff.split('\n').map(cut).join('\n');
  return <CodeViewer path="Preview diff" language="diff" text={text} inline />;
}

interface DiffProps extends CodeProps {
  readonly before: string;
  readonly after: string;
  readonly beforeLabel?: string;
  readonly afterLabel?: string;
  /** Known changes, as from and to in `before`, then in `after`. Keep the array's identity stable. */
  readonly changes?: readonly (readonly [number, number, number, number])[];
}

export function DiffViewer(props: DiffProps): ReactNode {
  const { before, after, changes, path = '', language = languageOf(path) } = props;
  const { beforeLabel = 'Before', afterLabel = 'After' } = props;
  const parent = useRef<HTMLDivElement>(null);
  useEffect(() => {
    const view = new MergeView({
      parent: parent.current ?? undefined,
      a: { doc: before, extensions: readOnlyExtensions(before, language, beforeLabel, true) },
      b: { doc: after, extensions: readOnlyExtensions(after, language, afterLabel, true) },
      collapseUnchanged: { margin: 3, minSize: 6 },
      // Past these limits the comparison gets coarser instead of freezing the window.
      diffConfig: {
        scanLimit: 5000,
        timeout: 500,
        override: changes && (() => changes.map((change) => new Change(...change))),
      },
    });
    return () => view.destroy();
  }, [before, after, changes, language, beforeLabel, afterLabel]);
  return (
    <div className={classes('code diff', props.inline && 'code-inline')}>
      <div className="diff-labels">
        <span className="truncate">{beforeLabel}</span>
        <span className="truncate">{afterLabel}</span>
      </div>
      <div ref={parent} className="diff-editors" />
    </div>
  );
}

/** A file of the open workspace, kept up to date. */
export function WorkspaceCode({ file, line, column }: CodePlace): ReactNode {
  const query = useQuery(
    'workspace.readFile',
    { workspace: useWorkspace(), path: file },
    { refresh: file.startsWith('.') ? 'any' : 'candidate' },
  );
  return (
    <Loaded query={query}>
      {({ content }) =>
        content.slice(0, 1000).includes('\0') ? (
          <EmptyState title="This is a binary file" />
        ) : (
          <CodeViewer text={content} path={file} line={line} column={column} />
        )
      }
    </Loaded>
  );
}

/** `file:line:column`, which opens the code panel there. */
export function CodeLink({
  children,
  ...place
}: CodePlace & { readonly children?: ReactNode }): ReactNode {
  const { file, line, column } = place;
  return (
    <LinkButton
      className="mono"
      onClick={(event) => {
        event.stopPropagation();
        openCode({ file, line, column });
      }}
    >
      {children ?? [file, line, column].filter((part) => part !== undefined).join(':')}
    </LinkButton>
  );
}

export function IssueList({ issues }: { readonly issues: readonly Issue[] }): ReactNode {
  return (
    <ul className="issues">
      {issues.map(({ file, line, column, message }, index) => (
        <li key={index}>
          <span>{message}</span>
          {file && <CodeLink file={file} line={line} column={column} />}
        </li>
      ))}
    </ul>
  );
}
