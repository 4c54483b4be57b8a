import type { Conflict } from '../../protocol/merge.ts';
import { messageOf } from '../../support/errors.ts';
import { sha256 } from '../../support/hash.ts';
import { countTokens, findOmissions } from '../../support/omissions.ts';
import { decodeText } from '../../support/text.ts';
import { checkEditablePath } from '../../workspace/edits.ts';
import type { Workspace } from '../../workspace/layout.ts';
import { readLiveFile } from '../../workspace/transaction.ts';
import { baseHashOf, readBase } from './base.ts';
import { findCollision } from './names.ts';
import { type ReturnedWork, checkNewName, unsafe } from './read-return.ts';
import { Refusal } from './refusal.ts';
import { type FileMerge, isSameContent, mergeFile } from './three-way/merge-file.ts';
import type { Contents } from './tree-view.ts';

export interface CombinedFile {
  readonly live: Buffer | null;
  content: Buffer | null;
  readonly sources: string[];
  conflicts: Conflict[];
  /** A return replaces it without saying which version it started from. */
  lacksBase: boolean;
}

export interface LiveTree {
  readonly files: readonly string[];
  readonly links: readonly string[];
}

/** The return without the files that it hands back as they were packed. */
export function withoutUnchanged(work: ReturnedWork): ReturnedWork {
  const isChanged = ([file, content]: [string, Buffer | null]): boolean =>
    !content || sha256(content) !== baseHashOf(work.handoff, file);
  return { ...work, files: new Map([...work.files].filter(isChanged)) };
}

export async function checkPaths(
  { root }: Workspace,
  live: LiveTree,
  { name, files }: ReturnedWork,
): Promise<void> {
  const existing = new Set(live.files);
  for (const file of files.keys()) {
    if (!existing.has(file)) checkNewName(name, file);
    const link = live.links.find((other) => file === other || file.startsWith(`${other}/`));
    if (link) throw unsafe(name, `${file} would be written through the link ${link}`);
    await checkEditablePath(root, file).catch((error: unknown) => {
      throw unsafe(name, messageOf(error).replace(/\. .*$/, ''));
    });
  }
}

async function mergeOne(
  workspace: Workspace,
  work: ReturnedWork,
  file: string,
  { live, content: ours }: CombinedFile,
): Promise<FileMerge> {
  const theirs = work.files.get(file) ?? null;
  const hash = baseHashOf(work.handoff, file);
  // A pack lists all of src/, so a source file that it lacks is one that the agent made.
  const isTheirOwn = file.startsWith('src/') && isFromPack(work) && !work.derived?.has(file);
  const base = hash ? await readBase(workspace, file, hash) : isTheirOwn ? null : live;
  if (base !== undefined) return mergeFile(file, { base, ours, theirs });
  if (isSameContent(ours, theirs)) return { content: ours };
  return { conflicts: [{ message: 'It was packed from a version that this workspace never had' }] };
}

/** A file that has shrunk and gained a comment such as "the rest is unchanged" is only an excerpt. */
function checkWhole({ name, files }: ReturnedWork, file: string, live: Buffer | null): void {
  const returned = files.get(file);
  if (!live || !returned || !/\.([cm]?[jt]sx?|css|html)$/i.test(file)) return;
  const [before, after] = [decodeText(live).text, decodeText(returned).text];
  const omission = findOmissions(after).find((found) => !before.includes(found));
  if (!omission || countTokens(after) >= countTokens(before)) return;
  throw new Refusal(
    'incomplete-return',
    `In ${name}, ${file} leaves code out (“${omission}”). Ask for the whole file, or remove that comment if it is whole.`,
  );
}

function isFromPack({ handoff }: ReturnedWork): boolean {
  return Object.keys(handoff?.baseFiles ?? {}).length > 0;
}

/** Merges the returns into the live tree one after another, each against its own base. */
export async function combineReturns(
  workspace: Workspace,
  live: LiveTree,
  works: readonly ReturnedWork[],
): Promise<Map<string, CombinedFile>> {
  const combined = new Map<string, CombinedFile>();
  for (const work of works) {
    for (const [file, theirs] of work.files) {
      const entry = combined.get(file) ?? (await startFrom(workspace, file));
      combined.set(file, entry);
      checkWhole(work, file, entry.live);
      const merged = await mergeOne(workspace, work, file, entry);
      if ('content' in merged && isSameContent(theirs, entry.live)) continue;
      entry.sources.push(work.name);
      entry.lacksBase ||= entry.live !== null && !isFromPack(work);
      if (entry.conflicts.length > 0) continue;
      if ('conflicts' in merged) entry.conflicts = merged.conflicts;
      entry.content = 'content' in merged ? merged.content : theirs;
    }
  }
  const changed = [...combined]
    .filter(
      ([, { live: was, content, conflicts }]) =>
        conflicts.length > 0 || !isSameContent(was, content),
    )
    .sort(([a], [b]) => (a < b ? -1 : 1));
  checkCollisions(live, new Map(changed.map(([file, { content }]) => [file, content])), works);
  return new Map(changed);
}

async function startFrom(workspace: Workspace, file: string): Promise<CombinedFile> {
  const live = (await readLiveFile(workspace, file)) ?? null;
  return { live, content: live, sources: [], conflicts: [], lacksBase: false };
}

function checkCollisions(live: LiveTree, edits: Contents, works: readonly ReturnedWork[]): void {
  const written = [...edits.keys()].filter((file) => edits.get(file));
  // A file that goes still counts: on a disk that ignores case, it and its twin are one file.
  const collision = findCollision(live.files, written);
  if (collision) throw unsafe(works.map(({ name }) => name).join(', '), collision);
}
