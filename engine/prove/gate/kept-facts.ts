// What verify and equiv found in each file at the last gate, so that the next parses only what has changed.
import v8 from 'node:v8';
import { type Analyses, withEarlierAnalyses } from '../../code/analysis-cache.ts';
import { storedEntry } from '../../workspace/analysis-store.ts';
import type { Workspace } from '../../workspace/layout.ts';

const ANALYSERS = ['prove/verify/facts/analyse', 'prove/equiv/analysis/module-facts'];

export async function withKeptFacts<Result>(
  workspace: Workspace,
  work: () => Promise<Result>,
): Promise<Result> {
  const [earlier, used]: [Analyses, Analyses] = [new Map(), new Map()];
  const stores = await Promise.all(
    ANALYSERS.map(async (analyser) => {
      const entry = await storedEntry(workspace, analyser, ['last gate', process.version], '.bin');
      const bytes = await entry.read();
      const kept = bytes ? (v8.deserialize(bytes) as Analyses) : [];
      for (const [key, analysis] of kept) earlier.set(key, analysis);
      return { analyser, entry };
    }),
  );
  const result = await withEarlierAnalyses(earlier, used, work);
  for (const { analyser, entry } of stores) {
    const own = [...used].filter(([key]) => key.startsWith(`${analyser} `));
    if (own.some(([key]) => !earlier.has(key))) await entry.write(v8.serialize(new Map(own)));
  }
  return result;
}
