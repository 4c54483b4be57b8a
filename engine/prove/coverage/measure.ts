import fs from 'node:fs/promises';
import path from 'node:path';
import { isScriptFile } from '../../code/parse.ts';
import type { CoverageSummary } from '../../protocol/change.ts';
import { formatShareRan } from '../../protocol/coverage.ts';
import type { Coverage } from '../../protocol/parity.ts';
import { mapLimit } from '../../support/concurrency.ts';
import { countOf } from '../../support/text.ts';
import { storedAnalysis } from '../../workspace/analysis-store.ts';
import type { Workspace } from '../../workspace/layout.ts';
import { listCandidateFiles } from '../../workspace/tree.ts';
import type { BuildMatch } from '../match/site/compare-build.ts';
import type { Place } from '../match/site/places.ts';
import { hasStarted } from '../match/tested.ts';
import { type SourceFile, findRanFunctions } from './attribute.ts';
import type { ScriptRun } from './collect.ts';
import type { FunctionFacts } from './functions.ts';

const MAX_LISTED = 500;

/** What coverage needs to know of the code. It needs no browser, so it can run beside a build. */
export async function inventoryCode(
  workspace: Workspace,
  signal?: AbortSignal,
): Promise<SourceFile[]> {
  const files = (await listCandidateFiles(workspace)).filter(
    (file) => file.startsWith('src/') && isScriptFile(file),
  );
  return mapLimit(files, 4, async (file) => {
    const content = await fs.readFile(path.join(workspace.candidateRoot, file));
    const request = { analyser: 'prove/coverage/functions', file, content };
    const { facts = [] } = await storedAnalysis<FunctionFacts[]>(workspace, request, signal);
    return { file, content, functions: facts };
  });
}

async function listChangedNotRun(
  { files, places }: BuildMatch,
  runs: readonly ScriptRun[],
): Promise<Coverage['changedNotRun']> {
  const changed: (Place & { message: string })[] = [];
  for (const file of files) {
    for (const finding of file.findings) {
      const { kind, name, candidate, inline } = finding;
      const isFunction = kind === 'function' && candidate.end > candidate.start;
      if (!isFunction || hasStarted(file, finding, runs)) continue;
      const place = await places.find(file.url, file.texts.candidate, candidate.start, inline);
      if (place) changed.push({ ...place, message: name });
    }
  }
  return changed.sort((a, b) => a.file.localeCompare(b.file) || a.line - b.line);
}

export async function measureCoverage(
  workspace: Workspace,
  match: BuildMatch,
  runs: readonly ScriptRun[],
  sources: readonly SourceFile[],
): Promise<Coverage> {
  const root = await fs.realpath(workspace.candidateRoot);
  const ran = await findRanFunctions(runs, match.site, root, sources);
  const changedNotRun = await listChangedNotRun(match, runs);
  const changedByFile = Map.groupBy(changedNotRun, ({ file }) => file);
  const files = sources.map(({ file, functions }) => ({
    file,
    totalFunctions: functions.length,
    ranFunctions: functions.filter((found) => ran.has(found)).length,
    ran: functions.map((found) => Number(ran.has(found))).join(''),
    changedNotRunCount: changedByFile.get(file)?.length ?? 0,
  }));
  return {
    totalFunctions: files.reduce((sum, file) => sum + file.totalFunctions, 0),
    ranFunctions: ran.size,
    changedNotRunCount: changedNotRun.length,
    files,
    changedNotRun: changedNotRun.slice(0, MAX_LISTED),
  };
}

export function summariseCoverage({
  totalFunctions,
  ranFunctions,
  changedNotRunCount,
}: CoverageSummary): CoverageSummary {
  return { totalFunctions, ranFunctions, changedNotRunCount };
}

export function describeCoverage({
  totalFunctions,
  ranFunctions,
  changedNotRunCount,
}: CoverageSummary): string {
  if (totalFunctions === 0) return 'The candidate has no functions under src/.';
  const share = formatShareRan({ ranFunctions, totalFunctions });
  return (
    `The scenarios ran ${share} of ${countOf(totalFunctions, 'function')}; ` +
    `${countOf(changedNotRunCount, 'changed function')} never ran.`
  );
}
