// npm run bench -- verify [json | scopes]: verify's memory on a huge JSON file, and its scope
// analysis against eslint-scope on the corpus.
import fs from 'node:fs/promises';
import path from 'node:path';
import { listFiles, readText } from '../../engine/support/files.ts';
import { formatTable } from '../../engine/support/text.ts';
import { findFreeNames } from '../../engine/code/free-names.ts';
import { isScriptFile, parse } from '../../engine/code/parse.ts';
import { scopesOf } from '../../engine/code/scope.ts';
import { corpusApp, listCorpus } from '../support/corpus.ts';
import { workspaceOf } from '../support/one-script.ts';
import { costOfDrydock } from '../support/process-cost.ts';
import { scopeFacts } from '../../engine/testing/scope-facts.ts';
import { withTemporaryFolder } from '../support/side-by-side.ts';

type Rows = string[][];

async function json(folder: string): Promise<Rows> {
  const workspace = await workspaceOf(folder, 'console.log(1);');
  const rows = `${JSON.stringify({ name: 'x'.repeat(73), offsets: [1, 2] })},`.repeat(10_000);
  const pieces = ['{"rows":[', ...Array<string>(200).fill(rows), '0],"schemaName":"map",'];
  const file = path.join(workspace, '.lab', 'cleanup-map.json');
  await fs.writeFile(file, [...pieces, '"schemaVersion":"ushman-cleanup-map/v1"}']);
  const { milliseconds, megabytes } = await costOfDrydock(['verify', workspace]);
  const size = ((await fs.stat(file)).size / 1e6).toFixed(0);
  return [
    [`${size} MB of JSON in .lab/`, `${milliseconds.toFixed(0)} ms`, `${megabytes.toFixed(0)} MB`],
  ];
}

async function scopes(): Promise<Rows> {
  const rows: Rows = [];
  for (const { name } of await listCorpus()) {
    const { folder } = await corpusApp(name);
    const counts = { both: 0, ours: 0, theirs: 0, scopes: 0, unlike: 0 };
    for (const file of (await listFiles(folder)).filter(isScriptFile)) {
      const source = parse(file, await readText(path.join(folder, file)));
      const facts = scopeFacts(file, source.text);
      counts.scopes += facts.theirs.length;
      counts.unlike += facts.theirs.filter((line, index) => line !== facts.ours[index]).length;
      const { global } = scopesOf(source);
      const free = global.through.filter(({ identifier }) => !global.set.has(identifier.name));
      const theirs = new Set(free.map(({ identifier }) => identifier.start));
      for (const { start } of findFreeNames(source).references)
        counts[theirs.delete(start) ? 'both' : 'ours']++;
      counts.theirs += theirs.size;
    }
    rows.push([
      name,
      `${counts.both} free uses agree`,
      `${counts.ours} only here, ${counts.theirs} only in the full analysis`,
      `${counts.unlike} of ${counts.scopes} scopes differ from eslint-scope’s`,
    ]);
  }
  return rows;
}

const PARTS: Record<string, (folder: string) => Promise<Rows>> = {
  json,
  scopes,
};

export async function run(args: string[]): Promise<void> {
  for (const name of args.length > 0 ? args : Object.keys(PARTS)) {
    const part = PARTS[name];
    if (!part) throw new Error(`Choose from ${Object.keys(PARTS).join(', ')}.`);
    console.log(`${formatTable(await withTemporaryFolder(part))}\n`);
  }
}
