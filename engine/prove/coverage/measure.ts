import fs from 'node:fs/promises';
import path from 'node:path';
import type { Site } from '../../workspace/site.ts';
import type { CoverageSummary } from '../../protocol/change.ts';
import { formatShareRan } from '../../protocol/coverage.ts';
import type { Coverage } from '../../protocol/parity.ts';
import { mapLimit } from '../../support/concurrency.ts';
import { listFiles } from '../../support/files.ts';
import { countOf } from '../../support/text.ts';
import { decodeHtml, listElements, scriptKindOf } from '../../code/html.ts';
import { isScriptFile } from '../../code/parse.ts';
import { withoutSavedEnding } from '../../workspace/hosting.ts';
import { type Workspace, donorRoot } from '../../workspace/layout.ts';
import { listCandidateFiles } from '../../workspace/tree.ts';
import { type SourceFile, findRanFunctions } from './attribute.ts';
import type { ScriptRun } from './collect.ts';
import { cachedList } from './facts-cache.ts';
import type { FunctionFacts } from './functions.ts';

const MAX_LISTED = 500;

export interface CodeInventory {
  readonly sources: readonly SourceFile[];
  readonly donorShapes: ReadonlySet<string>;
}

/** What coverage needs to know of the code. It needs no browser, so it can run beside one. */
export async function inventoryCode(
  workspace: Workspace,
  signal?: AbortSignal,
): Promise<CodeInventory> {
  const files = (await listCandidateFiles(workspace)).filter(
    (file) => file.startsWith('src/') && isScriptFile(file),
  );
  const sources = await mapLimit(files, 4, async (file) => {
    const content = await fs.readFile(path.join(workspace.candidateRoot, file));
    const request = { analyser: 'prove/coverage/functions', file, content };
    return {
      file,
      content,
      functions: await cachedList<FunctionFacts>(workspace, request, signal),
    };
  });
  const shapes = await mapLimit(await donorScripts(workspace), 2, (content) => {
    const request = {
      analyser: 'transform/unminify/donor-shapes-analyser',
      file: 'donor.js',
      content,
    };
    return cachedList<string>(workspace, request, signal);
  });
  return { sources, donorShapes: new Set(shapes.flat()) };
}

async function donorScripts(workspace: Workspace): Promise<(Buffer | string)[]> {
  const scripts: (Buffer | string)[] = [];
  for (const file of await listFiles(donorRoot(workspace))) {
    const read = (): Promise<Buffer> => fs.readFile(path.join(donorRoot(workspace), file));
    if (/\.[cm]?js$/i.test(withoutSavedEnding(file))) scripts.push(await read());
    if (!/\.html?$/i.test(file)) continue;
    const { text } = decodeHtml(await read());
    const inline = listElements(text).filter((element) => scriptKindOf(element));
    scripts.push(
      ...inline.map(({ content }) => text.slice(content.start, content.end)).filter(Boolean),
    );
  }
  return scripts;
}

export async function measureCoverage(
  workspace: Workspace,
  site: Site,
  runs: readonly ScriptRun[],
  { sources, donorShapes }: CodeInventory,
): Promise<Coverage> {
  const ran = await findRanFunctions(
    runs,
    site,
    await fs.realpath(workspace.candidateRoot),
    sources,
  );
  const changedNotRun = sources.flatMap(({ file, functions }) =>
    functions
      .filter((found) => !ran.has(found) && !donorShapes.has(found.shape))
      .map(({ name, line, column }) => ({ file, line, column, message: name })),
  );
  const files = sources.map(({ file, functions }) => ({
    file,
    totalFunctions: functions.length,
    ranFunctions: functions.filter((found) => ran.has(found)).length,
    changedNotRunCount: functions.filter(
      (found) => !ran.has(found) && !donorShapes.has(found.shape),
    ).length,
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
