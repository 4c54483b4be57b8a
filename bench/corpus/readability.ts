import { measureProgress } from '../../engine/inspect/progress/progress.ts';
import type { Workspace } from '../../engine/workspace/layout.ts';

export interface Readability {
  readonly ownBytes: number;
  readonly files: number;
  readonly largestBytes: number;
  readonly mangled: number;
  readonly mangledShare: number;
}

export const READABILITY_HEAD = ['Own kB', 'Files', 'Largest kB', 'Mangled', 'Share'];

/** The same measure for every tool: scripts under `src/`, less `src/vendor/` and `node_modules`. */
export async function measureReadability(workspace: Workspace): Promise<Readability> {
  const { totals, files } = await measureProgress(workspace);
  return {
    ownBytes: totals.ownBytes,
    files: totals.files,
    largestBytes: files.reduce((largest, { bytes }) => Math.max(largest, bytes), 0),
    mangled: totals.mangledDeclarations,
    mangledShare: totals.mangledRatio,
  };
}

export function readabilityCells(found: Readability | undefined): string[] {
  if (!found) return READABILITY_HEAD.map(() => '-');
  const counts = [found.ownBytes / 1000, found.files, found.largestBytes / 1000, found.mangled];
  return [
    ...counts.map((count) => Math.round(count).toLocaleString('en')),
    `${Math.round(found.mangledShare * 100)}%`,
  ];
}
