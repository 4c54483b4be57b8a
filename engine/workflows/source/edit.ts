import type { SourceEditResult } from '../../protocol/source.ts';
import { type GatedChangeOptions, applyGatedChange } from '../../prove/gate/gated-change.ts';
import { planThenApply } from '../../prove/gate/plan-then-apply.ts';
import { DrydockError } from '../../support/errors.ts';
import { sha256 } from '../../support/hash.ts';
import { encodeText, shorten } from '../../support/text.ts';
import { openWorkspace } from '../../workspace/open.ts';
import { type TextFile, cleanPathOf, isInProject, readTextFile } from './files.ts';
import { withLineEndsOf, withUnixLineEnds } from './line-ends.ts';

interface Replacement {
  readonly find: string;
  readonly replace: string;
}

export interface EditOptions extends GatedChangeOptions {
  readonly workspaceRoot: string;
  readonly file: string;
  /** As `readSource` gave it. Absent for a new file. */
  readonly hash?: string;
  readonly text?: string;
  readonly replacements?: readonly Replacement[];
  readonly summary?: string;
}

function replaceOnce(file: string, text: string, { find, replace }: Replacement): string {
  const wanted = withUnixLineEnds(find);
  const start = text.indexOf(wanted);
  const quoted = `“${shorten(find, 60)}”`;
  if (start < 0) {
    throw new DrydockError('not-found', `${file} lacks ${quoted}. Copy the text exactly.`);
  }
  if (text.includes(wanted, start + 1)) {
    const message = `${file} has ${quoted} more than once. Add the lines around it.`;
    throw new DrydockError('ambiguous', message);
  }
  return text.slice(0, start) + replace + text.slice(start + wanted.length);
}

function editedText(file: string, before: string, { text, replacements }: EditOptions): string {
  if (text !== undefined && !replacements) return text;
  if (text !== undefined || !replacements) {
    throw new DrydockError('bad-input', `To edit ${file}, give either text or replacements.`);
  }
  return replacements.reduce((now, one) => replaceOnce(file, now, one), withUnixLineEnds(before));
}

function requireAsRead(file: string, found: TextFile | undefined, hash: string | undefined): void {
  if (found?.hash === hash) return;
  const cause = found ? 'has changed since it was read' : 'is gone';
  throw new DrydockError(
    'edited-since',
    hash === undefined
      ? `${file} exists. Read it, and pass its hash with the edit.`
      : `${file} ${cause}, so the edit was not applied. Read it again, and make the edit anew.`,
  );
}

/** Changes one file through the gate. Its encoding, byte-order mark and line ends stay. */
export async function editSource(options: EditOptions): Promise<SourceEditResult> {
  const workspace = await openWorkspace(options.workspaceRoot);
  const file = await cleanPathOf(workspace, options.file);
  if (!isInProject(file)) {
    throw new DrydockError(
      'protected-path',
      `${file} is not part of the candidate. Change files under src/ or public/, or at the root.`,
    );
  }
  const read = (): Promise<TextFile | undefined> => readTextFile(workspace, file);
  return planThenApply(workspace, options.dryRun, read, async (before) => {
    requireAsRead(file, before, options.hash);
    const text = editedText(file, before?.text ?? '', options);
    const bytes = before
      ? encodeText(withLineEndsOf(before.text, text), before)
      : Buffer.from(text);
    const summary = options.summary ?? `${before ? 'Edit' : 'Add'} ${file}`;
    const change = { summary, phase: 'cleanup', edits: new Map([[file, bytes]]) } as const;
    const result = await applyGatedChange(workspace, change, options);
    return { ...result, hash: result.outcome === 'kept' ? sha256(bytes) : (before?.hash ?? null) };
  });
}
