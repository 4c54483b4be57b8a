// Keeps an editor, the file on disk and the unsaved draft in step.
import { defaultKeymap, history, historyKeymap } from '@codemirror/commands';
import { bracketMatching, indentOnInput } from '@codemirror/language';
import { diff } from '@codemirror/merge';
import { highlightSelectionMatches } from '@codemirror/search';
import { Annotation, Text, Transaction } from '@codemirror/state';
import { EditorView, highlightActiveLineGutter, keymap } from '@codemirror/view';
import type { SourcePlace, SourceText } from '../../engine/protocol/source.ts';
import { codeExtensions, languageOf } from '../ui/editor-setup.ts';
import { draftOf, setDraft } from './drafts.ts';
import { chosenFunction, evidenceAndNotes } from './marks.ts';

const fromDisk = Annotation.define<boolean>();
/** Without the keys that go back and forward in the cockpit. */
const EDITING_KEYS = [...historyKeymap, ...defaultKeymap].filter(
  ({ key }) => key !== 'Mod-[' && key !== 'Mod-]',
);
const DIFF_LIMITS = { scanLimit: 5000, timeout: 300 };

function docOf(text: string): Text {
  return Text.of(text.split('\n'));
}

export class SourceDocument {
  readonly view: EditorView;
  readonly workspace: string;
  readonly file: string;
  private disk: SourceText;
  private diskDoc: Text;

  constructor(
    parent: Element,
    workspace: string,
    disk: SourceText,
    onMove: (offset: number) => void,
  ) {
    this.workspace = workspace;
    this.file = disk.file;
    this.disk = disk;
    this.diskDoc = docOf(disk.text);
    this.view = new EditorView({
      parent,
      doc: draftOf(workspace, disk.file)?.doc ?? this.diskDoc,
      extensions: [
        keymap.of(EDITING_KEYS),
        codeExtensions(disk.text, languageOf(disk.file), disk.file),
        evidenceAndNotes,
        chosenFunction,
        history(),
        EditorView.clickAddsSelectionRange.of(() => false),
        indentOnInput(),
        bracketMatching(),
        highlightActiveLineGutter(),
        highlightSelectionMatches({ wholeWords: true, highlightWordAroundCursor: true }),
        EditorView.updateListener.of(({ docChanged, selectionSet, transactions, state }) => {
          if (docChanged && !transactions.some((one) => one.annotation(fromDisk))) this.noteEdit();
          if (docChanged || selectionSet) onMove(state.selection.main.head);
        }),
      ],
    });
  }

  get isDirty(): boolean {
    return draftOf(this.workspace, this.file) !== undefined;
  }

  /** Where the word at the cursor starts, or else the cursor. */
  get word(): SourcePlace & { readonly name: string } {
    const { state } = this.view;
    const { head } = state.selection.main;
    const { from, to } = state.wordAt(head) ?? { from: head, to: head };
    const line = state.doc.lineAt(from);
    const column = from - line.from + 1;
    return { file: this.file, line: line.number, column, name: state.sliceDoc(from, to) };
  }

  private noteEdit(): void {
    const { doc } = this.view.state;
    const draft = { hash: this.disk.hash, ...draftOf(this.workspace, this.file), doc };
    setDraft(this.workspace, this.file, doc.eq(this.diskDoc) ? undefined : draft);
  }

  /** Changes only what differs, so that the cursor and the scroll position stay. */
  private showDisk(addToHistory: boolean): void {
    const { text } = this.disk;
    const changes = diff(this.view.state.doc.toString(), text, DIFF_LIMITS).map(
      ({ fromA, toA, fromB, toB }) => ({ from: fromA, to: toA, insert: text.slice(fromB, toB) }),
    );
    const annotations = [fromDisk.of(true), Transaction.addToHistory.of(addToHistory)];
    this.view.dispatch({ changes, annotations });
  }

  /** A draft is never replaced. One that started from another version keeps that version's hash. */
  receive(disk: SourceText): void {
    const isNew = disk.hash !== this.disk.hash;
    this.disk = disk;
    if (isNew) this.diskDoc = docOf(disk.text);
    const draft = draftOf(this.workspace, this.file);
    if (!draft) return isNew ? this.showDisk(false) : undefined;
    if (draft.doc.eq(this.diskDoc)) setDraft(this.workspace, this.file, undefined);
    else if (draft.submitted === disk.text) this.keepDraft();
  }

  /** Makes the next save replace what is on disk now. */
  keepDraft(): void {
    setDraft(this.workspace, this.file, { doc: this.view.state.doc, hash: this.disk.hash });
  }

  /** The editor's own undo brings the draft back. */
  discard(): void {
    this.showDisk(true);
    setDraft(this.workspace, this.file, undefined);
  }

  /** The draft, to be saved, with the line of its change that is nearest to the cursor. */
  submit(): { text: string; hash?: string; line: number } | undefined {
    const draft = draftOf(this.workspace, this.file);
    if (!draft) return undefined;
    const text = draft.doc.toString();
    setDraft(this.workspace, this.file, { ...draft, submitted: text });
    const { head } = this.view.state.selection.main;
    const [nearest = head] = diff(this.disk.text, text, DIFF_LIMITS)
      .map(({ fromB, toB }) => Math.min(Math.max(head, fromB), toB))
      .sort((a, b) => Math.abs(a - head) - Math.abs(b - head));
    return { text, hash: draft.hash || undefined, line: draft.doc.lineAt(nearest).number };
  }

  reveal(lineNumber: number, column = 1): void {
    const { doc } = this.view.state;
    const line = doc.line(Math.max(1, Math.min(doc.lines, lineNumber)));
    const anchor = Math.min(line.to, line.from + column - 1);
    const effects = EditorView.scrollIntoView(anchor, { y: 'center' });
    this.view.dispatch({ selection: { anchor }, effects });
  }
}
