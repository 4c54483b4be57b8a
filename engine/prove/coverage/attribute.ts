import path from 'node:path';
import { LEAST_UPPER_BOUND, TraceMap, originalPositionFor } from '@jridgewell/trace-mapping';
import type { Site } from '../../workspace/site.ts';
import { sitePathOf } from '../../workspace/urls.ts';
import { plainNameOf } from '../../workspace/hosting.ts';
import { listFiles } from '../../support/files.ts';
import { sha256 } from '../../support/hash.ts';
import { relativePosix } from '../../support/paths.ts';
import { decodeText } from '../../support/text.ts';
import { lineIndexOf } from '../../code/positions.ts';
import type { ScriptRun } from './collect.ts';
import type { FunctionFacts } from './functions.ts';

export interface SourceFile {
  readonly file: string;
  readonly content: Buffer;
  readonly functions: readonly FunctionFacts[];
}

/** Not one with no parameters whose body may start with another arrow, which has no entry either. */
const ARROW_HEAD = /^(async ?)?\((?!\) ?=> ?(async\b|\(|[\w$]+ ?=>))/;
const LONGEST_ARROW_HEAD = 80;

/** Finds the source functions behind what ran in a built site. */
export async function findRanFunctions(
  runs: readonly ScriptRun[],
  site: Site,
  candidateRoot: string,
  sources: readonly SourceFile[],
): Promise<Set<FunctionFacts>> {
  const ran = new Set<FunctionFacts>();
  const byHash = new Map(sources.map((source) => [sha256(source.content), source]));
  const byFile = new Map(sources.map((source) => [source.file, source]));
  for (const run of runs) {
    const built = await builtFileOf(run, site);
    if (!built) continue;
    const copied = byHash.get(sha256(built.content));
    const map = copied ? undefined : await mapOf(built.file, site);
    const sourceOf = (name: string): SourceFile | undefined =>
      byFile.get(
        relativePosix(candidateRoot, path.resolve(site.folder, path.dirname(built.file), name)),
      );
    if (copied) for (const found of inCopy(run, copied)) ran.add(found);
    if (map) for (const found of throughMap(run, built.content, map, sourceOf)) ran.add(found);
  }
  return ran;
}

async function mapOf(file: string, site: Site): Promise<Buffer | undefined> {
  return (await site.read(`${file}.map`)) ?? site.read(`${plainNameOf(file)}.map`);
}

/** An inline script has only its page's URL, so its built twin is found by its length. */
async function builtFileOf(
  run: ScriptRun,
  site: Site,
): Promise<{ file: string; content: Buffer } | undefined> {
  const named = sitePathOf(new URL(run.url), site) ?? '';
  const isInline = !/\.[cm]?js$/.test(plainNameOf(named));
  const files = isInline
    ? (await listFiles(site.folder)).filter((file) => file.endsWith('.js'))
    : [];
  for (const file of [named, ...files]) {
    const content = await site.read(file);
    if (content && (!isInline || decodeText(content).text.length === run.length))
      return { file, content };
  }
  return undefined;
}

function inCopy(run: ScriptRun, { functions }: SourceFile): FunctionFacts[] {
  const byEnd = new Map<number, FunctionFacts[]>();
  for (const found of functions) byEnd.set(found.end, [...(byEnd.get(found.end) ?? []), found]);
  // In `a => b => c` two functions end together.
  return run.ran.flatMap(
    ([start, end]) => byEnd.get(end)?.findLast((found) => found.start <= start) ?? [],
  );
}

function throughMap(
  run: ScriptRun,
  built: Buffer,
  mapFile: Buffer,
  sourceOf: (name: string) => SourceFile | undefined,
): FunctionFacts[] {
  const map = new TraceMap(mapFile.toString());
  const text = built.toString();
  const builtLines = lineIndexOf(text);
  return run.ran.flatMap(([start]) => {
    const { line, column } = builtLines.positionAt(start);
    // A map has no entry for the start of an arrow. The next one is its first parameter, or its body.
    const isArrow = ARROW_HEAD.test(text.slice(start, start + LONGEST_ARROW_HEAD));
    const bias = isArrow ? LEAST_UPPER_BOUND : undefined;
    const place = originalPositionFor(map, { line, column: column - 1, bias });
    const functions = place.source === null ? [] : (sourceOf(place.source)?.functions ?? []);
    return functionAt(functions, place.line ?? 0, (place.column ?? 0) + (isArrow ? 0 : 1)) ?? [];
  });
}

/** The function whose head, from its start to its body, holds the place. */
function functionAt(
  functions: readonly FunctionFacts[],
  line: number,
  column: number,
): FunctionFacts | undefined {
  let low = 0;
  for (let high = functions.length; low < high;) {
    const middle = (low + high) >> 1;
    const found = functions[middle] as FunctionFacts;
    if (found.line < line || (found.line === line && found.column <= column)) low = middle + 1;
    else high = middle;
  }
  const found = functions[low - 1];
  return found?.line === line && column - found.column < found.bodyStart - found.start
    ? found
    : undefined;
}
