// Turns the renames and edits in a return's rows into whole files, on the tree that was packed.
import { type Binding, bindingsOf } from '../../code/bindings.ts';
import { type Project, loadProject } from '../../transform/codemod/project/load.ts';
import {
  type ProjectRenameRequest,
  planProjectRenames,
} from '../../transform/codemod/project/rename.ts';
import type { AppliedRow, PackedBrief } from '../cleanup/handoff.ts';
import type { AnchoredEdit, AnchoredRename } from '../../protocol/cleanup.ts';
import type { Job } from '../../protocol/operation.ts';
import { type DecodedText, decodeText, encodeText, shorten } from '../../support/text.ts';
import { type TextEdit, applyTextEdits } from '../../code/edit.ts';
import { type LineIndex, lineIndexOf } from '../../code/positions.ts';
import type { Workspace } from '../../workspace/layout.ts';
import { withStagedCandidate } from '../../workspace/staging.ts';
import { baseHashOf, readBase } from './base.ts';
import type { ReturnedWork } from './read-return.ts';
import { Refusal } from './refusal.ts';
import { whyNotCandidate } from './roles.ts';
import type { Contents } from './tree-view.ts';

interface AnchoredFile {
  readonly base: DecodedText;
  readonly lines: LineIndex;
  readonly edits: TextEdit[];
  readonly renames: { readonly brief: PackedBrief; readonly rename: AnchoredRename }[];
}

function mismatch(work: ReturnedWork, fault: string): Refusal {
  return new Refusal('anchor-mismatch', `In ${work.name}, ${fault}. Ask for that answer again.`);
}

function briefOf(work: ReturnedWork, row: AppliedRow): PackedBrief {
  const id = row.briefId ?? row.id;
  const brief = work.handoff?.packedBriefs.find((packed) => packed.id === id);
  if (!brief || whyNotCandidate(brief.file) || brief.file.split('/').includes('..')) {
    throw mismatch(work, `the anchored changes of ${id} name no brief that was packed`);
  }
  const returned = work.files.get(brief.file);
  if (returned === undefined) return brief;
  throw mismatch(work, `${brief.file} comes back edited and has anchored changes too`);
}

function placeEdit(
  text: string,
  brief: PackedBrief,
  { find, replace }: AnchoredEdit,
): TextEdit | string {
  const code = text.slice(brief.start, brief.end);
  // A chat window shows no carriage returns.
  const spell = (given: string): string =>
    code.includes('\r\n') ? given.replace(/\r?\n/g, '\r\n') : given;
  const at = code.indexOf(spell(find));
  if (at < 0 || code.includes(spell(find), at + 1)) {
    return `\`${shorten(find, 80)}\` occurs ${at < 0 ? 'nowhere' : 'more than once'} in ${brief.id}`;
  }
  const start = brief.start + at;
  return { start, end: start + spell(find).length, text: spell(replace) };
}

async function collect(
  workspace: Workspace,
  work: ReturnedWork,
): Promise<Map<string, AnchoredFile>> {
  const files = new Map<string, AnchoredFile>();
  for (const row of work.rows) {
    const { renames = [], edits = [], code } = row.anchored ?? {};
    if (renames.length + edits.length === 0 && code === undefined) continue;
    const brief = briefOf(work, row);
    let file = files.get(brief.file);
    if (!file) {
      const content = await readBase(
        workspace,
        brief.file,
        baseHashOf(work.handoff, brief.file) ?? '',
      );
      if (!content) throw mismatch(work, `${brief.file} was packed from another workspace`);
      const base = decodeText(content);
      files.set(
        brief.file,
        (file = { base, lines: lineIndexOf(base.text), edits: [], renames: [] }),
      );
    }
    const find = file.base.text.slice(brief.start, brief.end).trim();
    for (const edit of code === undefined ? edits : [{ find, replace: code.trim() }]) {
      const placed = placeEdit(file.base.text, brief, edit);
      if (typeof placed === 'string') throw mismatch(work, placed);
      if (file.edits.some(({ start, end }) => start < placed.end && placed.start < end)) {
        throw mismatch(work, `two edits of ${brief.id} overlap`);
      }
      file.edits.push(placed);
    }
    file.renames.push(...renames.map((rename) => ({ brief, rename })));
  }
  return files;
}

/** Where an offset of the base lies after the edits. */
function shifted(offset: number, edits: readonly TextEdit[]): number {
  const before = edits.filter(({ end }) => end <= offset);
  return before.reduce(
    (moved, { start, end, text }) => moved + text.length - (end - start),
    offset,
  );
}

/** The one binding that a rename means, or why there is none. */
function bindingFor(
  named: readonly Binding[],
  { lines, edits }: AnchoredFile,
  { brief, rename: { line, column } }: AnchoredFile['renames'][number],
): Binding | string {
  const within = (from: number, to: number): Binding[] => {
    const [start, end] = [shifted(from, edits), shifted(to, edits)];
    return named.filter(({ offset }) => offset >= start && offset < end);
  };
  const inBrief = within(...brief.names);
  const places: Binding[][] = [];
  if (line !== undefined) {
    const at = lines.offsetAt({ line, column: column ?? 1 });
    const lineEnd = lines.offsetAt({ line: line + 1, column: 1 });
    places.push(within(at, at + 1), within(at - (column ?? 1) + 1, lineEnd));
  }
  const sole = [...places.map((found) => found.filter((b) => inBrief.includes(b))), inBrief].find(
    (found) => found.length === 1,
  );
  if (sole?.[0]) return sole[0];
  return inBrief.length === 0
    ? `${brief.id} declares no such name`
    : `${brief.id} declares it ${inBrief.length} times, and the line and column pick none`;
}

function requestsFor(
  project: Project,
  files: ReadonlyMap<string, AnchoredFile>,
  skip: (file: string, rename: string, reason: string) => void,
): ProjectRenameRequest[] {
  const requests: ProjectRenameRequest[] = [];
  for (const [file, anchored] of files) {
    const source = project.files.get(file)?.source;
    const byName = new Map<string, Binding[]>();
    for (const binding of source ? bindingsOf(source).all : []) {
      if (!byName.get(binding.name)?.push(binding)) byName.set(binding.name, [binding]);
    }
    for (const asked of anchored.renames) {
      const { current, proposed: to } = asked.rename;
      const binding = source
        ? bindingFor(byName.get(current) ?? [], anchored, asked)
        : 'the file does not parse after its edits';
      if (typeof binding === 'string') skip(file, `${current} → ${to}`, binding);
      else requests.push({ file, offset: binding.offset, to });
    }
  }
  return requests;
}

/** The return with its anchored changes made. A rename that is not safe is skipped and listed. */
export async function resolveAnchored(
  workspace: Workspace,
  work: ReturnedWork,
  job: Job,
): Promise<ReturnedWork> {
  const anchored = await collect(workspace, work);
  if (anchored.size === 0) return work;
  const files: Contents = new Map(work.files);
  for (const [file, { base, edits }] of anchored) {
    files.set(file, encodeText(applyTextEdits(base.text, edits), base));
  }
  const actions = [...work.actions];
  const skip = (path: string, rename: string, reason: string): void => {
    actions.push({ source: work.name, path, action: 'skipped', reason: `${rename}: ${reason}` });
  };
  // Importers are read from the live tree, so that is the base of whatever changes in them.
  const baseFiles = Object.entries(work.handoff?.baseFiles ?? {}).filter(([file]) =>
    files.has(file),
  );
  await withStagedCandidate(workspace, files, async (staged) => {
    const project = await loadProject(staged, job);
    const { edits, skipped } = planProjectRenames(project, requestsFor(project, anchored, skip));
    for (const { file, from, to, reason } of skipped) skip(file, `${from} → ${to}`, reason);
    for (const [file, content] of edits) files.set(file, Buffer.from(content));
  });
  const handoff = work.handoff && { ...work.handoff, baseFiles: Object.fromEntries(baseFiles) };
  const derived = new Set([...files.keys()].filter((f) => !anchored.has(f) && !work.files.has(f)));
  return { ...work, handoff, files, actions, derived };
}
