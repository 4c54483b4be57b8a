import path from 'node:path';
import type { RecoverableFile, SourceConflict } from '../../../protocol/recover.ts';
import type { DonorMap } from './discover.ts';
import { assignFileNames, legalPath, tagged } from './file-names.ts';
import type { MapSource } from './parse.ts';
import { type SourceName, nameSource } from './source-names.ts';

export interface NamedMap extends DonorMap {
  readonly sources: readonly (MapSource & SourceName)[];
}

export interface RecoveredSource extends RecoverableFile {
  /** Where it was in the original project, which is what its imports are relative to. */
  readonly originalPath: string;
  readonly content: string;
}

export function nameSources(map: DonorMap): NamedMap {
  return { ...map, sources: map.sources.map((source) => ({ ...source, ...nameSource(source) })) };
}

interface Variant {
  readonly wanted: string;
  readonly source: MapSource & SourceName & { readonly content: string };
  readonly maps: Set<string>;
}

/** One file for each distinct text. Where maps disagree on a path, every text is kept. */
export function collectSources(maps: readonly NamedMap[]): {
  files: RecoveredSource[];
  conflicts: SourceConflict[];
} {
  const byPath = new Map<string, Variant[]>();
  for (const map of maps) {
    const wantedPathOf = pathChooser(map);
    for (const source of map.sources) {
      const { content, kind } = source;
      if (content === null || kind === 'generated') continue;
      const wanted = wantedPathOf(source);
      const variants = byPath.get(wanted) ?? [];
      byPath.set(wanted, variants);
      const same = variants.find((variant) => variant.source.content === content);
      if (same) same.maps.add(map.path);
      else variants.push({ wanted, source: { ...source, content }, maps: new Set([map.path]) });
    }
  }

  const groups = [...byPath.values()];
  const names = assignFileNames(groups.flat().map(({ wanted }) => legalPath(wanted))).values();
  const named = groups.map((group) =>
    group.map((variant) => toFile(variant, names.next().value ?? '')),
  );
  return {
    files: named.flat().sort((a, b) => (a.relativePath < b.relativePath ? -1 : 1)),
    conflicts: named.filter((group) => group.length > 1).map(toConflict),
  };
}

function pathChooser(map: NamedMap): (source: SourceName) => string {
  const fewestLevelsUp = new Map<string, number>();
  for (const { path: file, levelsUp } of map.sources) {
    fewestLevelsUp.set(file, Math.min(levelsUp, fewestLevelsUp.get(file) ?? Infinity));
  }
  let unnamed = 0;
  return ({ path: file, levelsUp, query }) => {
    if (file === '') return `_unnamed/${path.posix.basename(map.path)}-${++unnamed}.txt`;
    // Leading `..` is dropped, unless that would merge two files of this map.
    const placed = levelsUp > (fewestLevelsUp.get(file) ?? 0) ? `_up${levelsUp}/${file}` : file;
    if (query === '') return placed;
    const language = /[&?]lang[.=](\w+)/.exec(query)?.[1];
    return tagged(placed, query.replaceAll('/', '_'), language && `.${language}`);
  };
}

function toFile({ source, maps }: Variant, relativePath: string): RecoveredSource {
  return {
    relativePath,
    source: source.name ?? '',
    kind: source.kind === 'vendor' ? 'vendor' : 'authored',
    bytes: Buffer.byteLength(source.content),
    maps: [...maps],
    originalPath: source.path,
    content: source.content,
  };
}

function toConflict(group: readonly RecoveredSource[]): SourceConflict {
  const variants = group.map(({ relativePath, bytes, maps }) => ({ relativePath, bytes, maps }));
  return { relativePath: variants[0]?.relativePath ?? '', variants };
}
