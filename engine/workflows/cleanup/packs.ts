import fs from 'node:fs/promises';
import path from 'node:path';
import { appendEntry, newRunId } from '../../workspace/ledger/append.ts';
import { writeBlob } from '../../workspace/ledger/blobs.ts';
import type { AgentPack, ThreadPack, ThreadVariant } from '../../protocol/cleanup.ts';
import type { Job } from '../../protocol/operation.ts';
import { FILE_CONCURRENCY, mapLimit } from '../../support/concurrency.ts';
import { DrydockError } from '../../support/errors.ts';
import { exists, writeAtomic } from '../../support/files.ts';
import { formatJson, writeJson } from '../../support/json.ts';
import { countTokens } from '../../support/omissions.ts';
import { countOf, decodeText } from '../../support/text.ts';
import { writeZip } from '../../support/zip.ts';
import { writeEdits } from '../../workspace/edits.ts';
import { type Workspace, workspacePath } from '../../workspace/layout.ts';
import { withWorkspaceLock } from '../../workspace/lock.ts';
import { listCandidateFiles } from '../../workspace/tree.ts';
import { type BriefChoice, batchBriefs, chooseBriefs, pickBatch } from './batches.ts';
import { codeBlock, renderBrief, studyBriefs } from './brief-text.ts';
import { contextOf } from './context.ts';
import type { CutBrief } from './cut-briefs.ts';
import {
  CANDIDATE_PREFIX,
  HANDOFF_FILE,
  HANDOFF_VERSION,
  type Handoff,
  PROGRESS_FILE,
  PROGRESS_VERSION,
} from './handoff.ts';
import { PACK_INSTRUCTIONS, THREAD_INSTRUCTIONS } from './instructions.ts';
import { type Queue, writeQueue } from './queue.ts';
import { briefFileName } from './rounds.ts';
import { openProject } from '../../inspect/progress/sources.ts';
import { refreshQueue } from './subdivide.ts';

/** Packs live outside `.lab/`, where people can find and edit them. */
const PACKS_FOLDER = 'packs';
/** Root files that often hold tokens never leave the workspace, and nor do other people's zips. */
const PRIVATE_FILE = /^\.(env|npmrc|yarnrc|netrc)|^[^/]+\.zip$/;
/** A thread holds about this much code, so that the answer fits in one reply. */
const THREAD_CODE_BYTES = 24_000;

export interface PackOptions extends BriefChoice, Job {
  readonly workspaceRoot: string;
  /** A new folder to write to. The default is one under `packs/` in the workspace. */
  readonly outDir?: string;
  /** Leave out of the context whatever the briefs do not use. */
  readonly stripContextDeadcode?: boolean;
}

interface Packing {
  readonly workspace: Workspace;
  readonly queue: Queue;
  readonly packId: string;
  readonly folder: string;
}

async function withPacking<T>(
  options: PackOptions,
  pack: (packing: Packing, open: CutBrief[]) => Promise<T>,
): Promise<T> {
  const workspace = await openProject(options.workspaceRoot);
  const packId = newRunId();
  const folder = path.resolve(options.outDir ?? workspacePath(workspace, PACKS_FOLDER, packId));
  if ((await exists(folder)) && (await fs.readdir(folder)).length > 0) {
    throw new DrydockError('not-empty', `${folder} is not empty. Give a new folder for the pack.`);
  }
  return withWorkspaceLock(workspace, async () => {
    const queue = await refreshQueue(workspace, options);
    const open = chooseBriefs(queue, options);
    if (open.length > 0) return pack({ workspace, queue, packId, folder }, open);
    throw new DrydockError(
      'no-briefs',
      `There is nothing to pack: no script under ${workspace.root}/src has a mangled name.`,
    );
  });
}

/** Keeps the packed files, so that a return can be merged against what it started from. */
async function storeBase(workspace: Workspace, files: readonly string[]) {
  return mapLimit(files, FILE_CONCURRENCY, async (file) => {
    const content = await fs.readFile(workspacePath(workspace, file));
    return { file, content, hash: await writeBlob(workspace.root, content) };
  });
}

function handoffOf(
  packId: string,
  briefs: readonly CutBrief[],
  base: readonly { file: string; hash: string; content: Buffer }[],
): Handoff {
  const sources = new Map(
    base
      .filter(({ file }) => briefs.some((brief) => brief.file === file))
      .map(({ file, content }) => {
        const { text } = decodeText(content);
        return [file, { text, fileTokens: countTokens(text) }];
      }),
  );
  return {
    schemaVersion: HANDOFF_VERSION,
    packId,
    createdAt: new Date().toISOString(),
    removed: [],
    packedBriefs: briefs.map(({ id, file, region: { start, end, names } }) => {
      const { text = '', fileTokens } = sources.get(file) ?? {};
      return {
        id,
        file,
        start,
        end,
        names,
        tokens: countTokens(text.slice(start, end)),
        fileTokens,
      };
    }),
    baseFiles: Object.fromEntries(base.map(({ file, hash }) => [file, hash])),
  };
}

async function recordPack(
  { workspace, queue, packId }: Packing,
  packed: readonly CutBrief[],
  base: readonly { hash: string }[],
): Promise<void> {
  const ids = new Set(packed.map(({ id }) => id));
  const briefs = queue.briefs.map((brief) =>
    ids.has(brief.id) ? { ...brief, status: 'packed', packId } : brief,
  );
  await writeQueue(workspace, { ...queue, briefs, round: Math.max(queue.round, 1) });
  await appendEntry(workspace.root, {
    kind: 'tool-invocation',
    phase: 'cleanup',
    runId: packId,
    summary: `Packed ${countOf(ids.size, 'brief')}`,
    blobs: [...new Set(base.map(({ hash }) => hash))],
  });
}

/** One batch of briefs with the source, as a folder and a zip, for an agent that edits files. */
export function packForAgent(options: PackOptions): Promise<AgentPack> {
  return withPacking(options, async (packing, open) => {
    const { workspace, packId, folder } = packing;
    const { numBatches = 1, batchMode = 'dependency', stripContextDeadcode = false } = options;
    const briefs = pickBatch(batchBriefs(open, numBatches, batchMode), options.batch ?? 1);
    const sources = (await listCandidateFiles(workspace)).filter(
      (file) => !file.startsWith('public/') && !PRIVATE_FILE.test(file),
    );
    const base = await storeBase(workspace, [
      ...new Set([...sources, ...briefs.map(({ file }) => file)]),
    ]);
    const files = new Map<string, string | Buffer>([
      ['README.md', PACK_INSTRUCTIONS],
      [HANDOFF_FILE, formatJson(handoffOf(packId, briefs, base))],
      [PROGRESS_FILE, formatJson({ schemaVersion: PROGRESS_VERSION, applied: [] })],
      ...base.map(({ file, content }) => [CANDIDATE_PREFIX + file, content] as const),
    ]);
    for await (const [studied, own] of studyBriefs(workspace, briefs, options)) {
      const outline = contextOf(studied, own, stripContextDeadcode);
      if (outline) files.set(`context/outlines/${studied.source.file}.txt`, outline);
      for (const brief of own) {
        files.set(`context/briefs/${briefFileName(brief)}`, renderBrief(studied, brief));
      }
    }
    const zipPath = `${folder}.zip`;
    await writeEdits(folder, files);
    await writeZip(zipPath, files);
    await recordPack(packing, briefs, base);
    return { packId, zipPath, folder, briefIds: briefs.map(({ id }) => id), files: files.size };
  });
}

/** One prompt for each batch of briefs, for a chat model that answers in JSON. */
export function packMultiBriefThreads(options: PackOptions): Promise<ThreadPack> {
  return withPacking(options, async (packing, open) => {
    const { workspace, packId, folder } = packing;
    const bytes = open.reduce((sum, { region }) => sum + region.bytes, 0);
    const count = options.numBatches ?? Math.ceil(bytes / THREAD_CODE_BYTES);
    const all = batchBriefs(open, count, options.batchMode ?? 'dependency');
    const batches = options.batch === undefined ? all : [pickBatch(all, options.batch)];
    const briefs = batches.flat();
    const base = await storeBase(workspace, [...new Set(briefs.map(({ file }) => file))]);
    const prompts = await writePrompts(workspace, batches, options);
    const variants = await mapLimit(batches, 1, async (batch, index): Promise<ThreadVariant> => {
      const number = String(all.indexOf(batch) + 1).padStart(String(all.length).length, '0');
      const threadDir = path.join(folder, `thread-${number}`);
      const promptPath = path.join(threadDir, 'prompt.md');
      const prompt = prompts[index] ?? '';
      const used = base.filter(({ file }) => batch.some((brief) => brief.file === file));
      await writeAtomic(promptPath, prompt);
      await writeJson(path.join(threadDir, HANDOFF_FILE), handoffOf(packId, batch, used));
      const briefIds = batch.map(({ id }) => id);
      return { threadDir, promptPath, briefIds, promptBytes: Buffer.byteLength(prompt) };
    });
    await recordPack(packing, briefs, base);
    return { variants, stageRoot: folder };
  });
}

async function writePrompts(
  workspace: Workspace,
  batches: readonly CutBrief[][],
  job: Job,
): Promise<string[]> {
  const prompts = batches.map(() => [THREAD_INSTRUCTIONS]);
  for await (const [studied] of studyBriefs(workspace, batches.flat(), job)) {
    const { file, language } = studied.source;
    batches.forEach((batch, index) => {
      const own = batch.filter((brief) => brief.file === file);
      const outline = own.length > 0 ? contextOf(studied, own, true) : '';
      const context = outline
        ? [`## Context from ${file}\n\n${codeBlock(outline, language)}\n`]
        : [];
      prompts[index]?.push(...context, ...own.map((brief) => renderBrief(studied, brief)));
    });
  }
  return prompts.map((parts) => parts.join('\n'));
}
