import { DrydockError } from '../../support/errors.ts';
import { type CutBrief, isCut } from './cut-briefs.ts';
import { type Queue, isOpen } from './queue.ts';

export type BatchMode = 'dependency' | 'sequential';

function neighboursOf(briefs: readonly CutBrief[]): Map<string, string[]> {
  const neighbours = new Map(briefs.map(({ id }) => [id, [] as string[]]));
  for (const { id, dependsOn = [] } of briefs) {
    for (const other of dependsOn.filter((target) => neighbours.has(target))) {
      neighbours.get(id)?.push(other);
      neighbours.get(other)?.push(id);
    }
  }
  return neighbours;
}

/**
 * Splits briefs into at most `count` batches of about equal size. By dependency, a batch grows
 * by the brief with the most links to it, so that a name and its uses reach the same reader.
 */
export function batchBriefs(
  briefs: readonly CutBrief[],
  count: number,
  mode: BatchMode,
): CutBrief[][] {
  const neighbours = mode === 'dependency' ? neighboursOf(briefs) : new Map<string, string[]>();
  const left = new Map(briefs.map((brief) => [brief.id, brief]));
  let bytesLeft = briefs.reduce((sum, { region }) => sum + region.bytes, 0);
  const batches: CutBrief[][] = [];
  for (let toMake = Math.min(count, briefs.length); toMake > 0; toMake--) {
    const share = bytesLeft / toMake;
    const links = new Map<string, number>();
    const members = new Set<string>();
    let bytes = 0;
    while (left.size >= toMake) {
      const next = left.get(mostLinked(links) ?? '') ?? ([...left.values()][0] as CutBrief);
      if (toMake > 1 && members.size > 0 && bytes + next.region.bytes / 2 > share) break;
      members.add(next.id);
      left.delete(next.id);
      links.delete(next.id);
      bytes += next.region.bytes;
      for (const id of neighbours.get(next.id) ?? []) {
        if (left.has(id)) links.set(id, (links.get(id) ?? 0) + 1);
      }
    }
    bytesLeft -= bytes;
    batches.push(briefs.filter(({ id }) => members.has(id)));
  }
  return batches;
}

function mostLinked(links: ReadonlyMap<string, number>): string | undefined {
  let best: string | undefined;
  let most = 0;
  for (const [id, count] of links) {
    if (count <= most) continue;
    best = id;
    most = count;
  }
  return best;
}

export interface BriefChoice {
  /** Only these briefs. The default is every open one. */
  readonly briefIds?: readonly string[];
  readonly batchMode?: BatchMode;
  readonly numBatches?: number;
  /** Counted from 1. */
  readonly batch?: number;
}

export function chooseBriefs(queue: Queue, { briefIds }: BriefChoice): CutBrief[] {
  const open = queue.briefs.filter(isOpen).filter(isCut);
  if (!briefIds?.length) return open;
  const unknown = briefIds.find((id) => !open.some((brief) => brief.id === id));
  if (unknown === undefined) return open.filter(({ id }) => briefIds.includes(id));
  throw new DrydockError(
    'unknown-brief',
    `${unknown} is not an open brief; its code may have changed. Run \`drydock briefs\` for today's ids.`,
  );
}

export function pickBatch(batches: readonly CutBrief[][], batch: number): CutBrief[] {
  const picked = batches[batch - 1];
  if (picked) return picked;
  throw new DrydockError(
    'bad-batch',
    `There is no batch ${batch}: the open briefs make ${batches.length}. Batches count from 1.`,
  );
}
