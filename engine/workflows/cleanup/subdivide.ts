import { loadsOf } from '../../code/modules/syntax.ts';
import type { Brief, SubdivideResult } from '../../protocol/cleanup.ts';
import type { Job } from '../../protocol/operation.ts';
import { DrydockError, codeOf, messageOf } from '../../support/errors.ts';
import { exists } from '../../support/files.ts';
import { relativePosix, resolveInside } from '../../support/paths.ts';
import { isScriptFile } from '../../code/parse.ts';
import { openImportResolver } from '../../workspace/imports.ts';
import { type Workspace, workspacePath } from '../../workspace/layout.ts';
import { withWorkspaceLock } from '../../workspace/lock.ts';
import { loadEffectiveAllowlist } from '../../inspect/progress/allowlist.ts';
import { type CutBrief, DEFAULT_REGION_BYTES, cutBriefs, isCut, studyFile } from './cut-briefs.ts';
import { listNamedScopes } from '../../inspect/progress/declarations.ts';
import {
  type Queue,
  findStaleFiles,
  isOpen,
  readQueue,
  setAsideUnreadableQueue,
  writeQueue,
} from './queue.ts';
import { listSourceFiles, openProject } from '../../inspect/progress/sources.ts';

export interface SliceOptions extends Job {
  /** `ast-fn` cuts to `maxRegionBytes`; `file` makes one brief of each file. */
  readonly sliceMode?: 'ast-fn' | 'file';
  readonly maxRegionBytes?: number;
  /** Cut only this file. */
  readonly bundlePath?: string;
}

export async function subdivideBriefs(
  options: SliceOptions & { readonly workspaceRoot: string },
): Promise<SubdivideResult> {
  const workspace = await openProject(options.workspaceRoot);
  return withWorkspaceLock(workspace, async () => {
    const { queue, ...result } = await recut(workspace, await readQueue(workspace), options);
    await writeQueue(workspace, queue);
    return result;
  });
}

async function checkScript({ root }: Workspace, given: string): Promise<string> {
  const file = await resolveInside(root, given);
  if (isScriptFile(file) && (await exists(file))) return relativePosix(root, file);
  throw new DrydockError('missing-file', `${given} is not a script in ${root}. Check the path.`);
}

function regionLimitOf({ sliceMode, maxRegionBytes }: SliceOptions, queue: Queue): number {
  if (sliceMode === 'file') return Number.MAX_SAFE_INTEGER;
  const limit = maxRegionBytes ?? (sliceMode ? undefined : queue.maxRegionBytes);
  if (limit === undefined || limit >= 1) return limit ?? DEFAULT_REGION_BYTES;
  throw new DrydockError('bad-input', `maxRegionBytes is ${limit}. Give a positive number.`);
}

/** Cuts files again, and puts their briefs in place of the open ones that they had. */
export async function recut(
  workspace: Workspace,
  queue: Queue,
  options: SliceOptions,
  only?: ReadonlySet<string>,
): Promise<SubdivideResult & { queue: Queue }> {
  const { bundlePath, signal, onProgress } = options;
  const chosen = bundlePath ? new Set([await checkScript(workspace, bundlePath)]) : only;
  const files = [...(chosen ?? (await listSourceFiles(workspace)).own)];
  const allowlist = await loadEffectiveAllowlist({ workspaceRoot: workspace.root });
  const maxRegionBytes = regionLimitOf(options, queue);
  const warnings = [...allowlist.warnings, ...(await setAsideUnreadableQueue(workspace))];
  const cuts = new Map<string, FileCut>();
  const resolver = await openImportResolver(workspace);
  for (const [done, file] of files.entries()) {
    signal?.throwIfAborted();
    onProgress?.({ step: 'briefs', message: 'Cutting briefs', done, total: files.length });
    if (!(await exists(workspacePath(workspace, file)))) continue;
    try {
      const studied = await studyFile(workspace, file, allowlist);
      const imports = loadsOf(studied.source)
        .filter(({ kind }) => kind === 'static' || kind === 'export-all')
        .flatMap(({ specifier }) => resolver.file(file, specifier) ?? []);
      cuts.set(file, { briefs: cutBriefs(studied, maxRegionBytes), imports });
    } catch (error) {
      if (error instanceof RangeError) warnings.push(`${file} nests too deeply to analyse.`);
      else if (codeOf(error) === 'syntax-error') warnings.push(messageOf(error));
      else throw error;
    }
  }
  const isReplaced = (brief: Brief): boolean => isCut(brief) && (chosen?.has(brief.file) ?? true);
  const merged = replaceBriefs(queue, linkFiles(cuts), isReplaced);
  return { ...merged, warnings, queue: { ...merged.queue, maxRegionBytes } };
}

interface FileCut {
  readonly briefs: readonly CutBrief[];
  readonly imports: readonly string[];
}

/** A file's first brief stands for the file where one module imports another. */
function linkFiles(cuts: ReadonlyMap<string, FileCut>): CutBrief[] {
  return [...cuts.values()].flatMap(({ briefs: [first, ...rest], imports }) => {
    if (!first) return [];
    const imported = imports.flatMap((file) => cuts.get(file)?.briefs[0]?.id ?? []);
    return [
      { ...first, dependsOn: [...new Set([...(first.dependsOn ?? []), ...imported])] },
      ...rest,
    ];
  });
}

function replaceBriefs(
  queue: Queue,
  fresh: readonly CutBrief[],
  isReplaced: (brief: Brief) => boolean,
): Omit<SubdivideResult, 'warnings'> & { queue: Queue } {
  const earlier = new Map(queue.briefs.map((brief) => [brief.id, brief]));
  const briefs = fresh.map((brief): Brief => {
    const known = earlier.get(brief.id);
    // Code that came back from a merge unchanged still has its mangled names, so it opens again.
    return known && isOpen(known) ? { ...known, ...brief, status: known.status } : brief;
  });
  const ids = new Set(briefs.map(({ id }) => id));
  const others = queue.briefs.filter(({ id }) => !ids.has(id));
  const kept = others.filter((brief) => !isOpen(brief) || !isReplaced(brief));
  return {
    emitted: briefs.length,
    pruned: others.length - kept.length,
    briefs,
    queue: { ...queue, briefs: [...briefs, ...kept] },
  };
}

/** The queue with every open brief true to today's files. An empty one is filled first. */
export async function refreshQueue(workspace: Workspace, job: Job): Promise<Queue> {
  const queue = await readQueue(workspace);
  const slicing = { signal: job.signal, onProgress: job.onProgress };
  const isEmpty = !queue.briefs.some((brief) => isOpen(brief) && isCut(brief));
  if (isEmpty) return (await recut(workspace, queue, slicing)).queue;
  const stale = await findStaleFiles(workspace, queue);
  return stale.size === 0 ? queue : (await recut(workspace, queue, slicing, stale)).queue;
}

export interface HotspotPlace {
  readonly workspaceRoot: string;
  readonly file: string;
  readonly line: number;
  readonly column: number;
}

/** Puts a hotspot first in the queue, in place of the open briefs that overlap it. */
export async function briefHotspot(place: HotspotPlace): Promise<SubdivideResult> {
  const workspace = await openProject(place.workspaceRoot);
  const file = await checkScript(workspace, place.file);
  const studied = await studyFile(workspace, file, await loadEffectiveAllowlist(place));
  const offset = studied.lines.offsetAt(place);
  const scope = listNamedScopes(studied.source).find(({ start }) => start === offset);
  if (!scope) {
    const message = `No function starts at ${file}:${place.line}:${place.column} any more.`;
    throw new DrydockError('no-hotspot', `${message} Measure progress again.`);
  }
  return withWorkspaceLock(workspace, async () => {
    const queue = await readQueue(workspace);
    const fresh = cutBriefs(studied, queue.maxRegionBytes ?? DEFAULT_REGION_BYTES, scope);
    const overlaps = (brief: Brief): boolean =>
      isCut(brief) &&
      brief.file === file &&
      (brief.region.fileHash !== studied.hash ||
        (brief.region.start < scope.end && brief.region.end > scope.start));
    const { queue: next, ...result } = replaceBriefs(queue, fresh, overlaps);
    await writeQueue(workspace, next);
    return { ...result, warnings: [] };
  });
}
