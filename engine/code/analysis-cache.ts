import { AsyncLocalStorage } from 'node:async_hooks';
import fs from 'node:fs/promises';
import path from 'node:path';
import { memoizeByFile } from '../support/file-memo.ts';
import { sha256, sha256OfFile } from '../support/hash.ts';
import type { Analysis, AnalysisRequest } from './analysis.ts';
import { analyseInWorker } from './pool.ts';
import { MAX_SOURCE_BYTES, TOO_LONG } from './size-limit.ts';

const MAX_ENTRIES = 20_000;

export interface HashedAnalysis<Facts> {
  readonly hash: string;
  readonly analysis: Analysis<Facts>;
}

export type Analyses = Map<string, Analysis<unknown>>;

/** Least recently used first. It holds only what this process has worked out itself. */
const entries: Analyses = new Map();

const jobs = new AsyncLocalStorage<{ readonly earlier: Analyses; readonly used: Analyses }>();

/** Lets `work` alone draw on `earlier`, and notes in `used` each analysis that it needs. */
export function withEarlierAnalyses<Result>(
  earlier: Analyses,
  used: Analyses,
  work: () => Promise<Result>,
): Promise<Result> {
  return jobs.run({ earlier, used }, work);
}

/** As `sha256OfFile`, but a file that has not been touched is not read again. */
export const rememberedHashOf = memoizeByFile(sha256OfFile);

/** Analyses a file, unless the same bytes have been analysed before, under any name. */
export async function analyseFile<Facts>(
  analyser: string,
  file: string,
  signal?: AbortSignal,
): Promise<HashedAnalysis<Facts>> {
  const hash = await rememberedHashOf(file);
  const analysis = recall<Facts>(keyOf({ analyser, file }, hash));
  if (analysis) return { hash, analysis };
  if ((await fs.stat(file)).size > MAX_SOURCE_BYTES) {
    return { hash, analysis: { fault: { kind: 'limit', message: TOO_LONG } } };
  }
  // Hashed again, because the file may have changed between the two reads.
  return analyseContent({ analyser, file, content: await fs.readFile(file) }, signal);
}

export async function analyseContent<Facts>(
  request: AnalysisRequest,
  signal?: AbortSignal,
): Promise<HashedAnalysis<Facts>> {
  const hash = sha256(request.content);
  const key = keyOf(request, hash);
  const known = recall<Facts>(key);
  if (known) return { hash, analysis: known };
  const analysis = await analyseInWorker<Facts>(request, signal);
  // Running out of memory says more of the moment than of the file.
  if (analysis.fault?.kind !== 'limit') {
    entries.set(key, analysis);
    jobs.getStore()?.used.set(key, analysis);
  }
  if (entries.size > MAX_ENTRIES) entries.delete(entries.keys().next().value as string);
  return { hash, analysis };
}

export function keyOf({ analyser, file }: Omit<AnalysisRequest, 'content'>, hash: string): string {
  return `${analyser} ${path.extname(file)} ${hash}`;
}

function recall<Facts>(key: string): Analysis<Facts> | undefined {
  const job = jobs.getStore();
  const analysis = entries.get(key) ?? job?.earlier.get(key);
  if (analysis && entries.delete(key)) entries.set(key, analysis);
  if (analysis) job?.used.set(key, analysis);
  return analysis as Analysis<Facts> | undefined;
}
