import fs from 'node:fs/promises';
import path from 'node:path';
import { mapLimit } from '../../support/concurrency.ts';
import { messageOf } from '../../support/errors.ts';
import { memoizeByFile } from '../../support/file-memo.ts';
import { exists, listFiles, readText, unlessMissing } from '../../support/files.ts';
import { LAYOUT, type Workspace } from '../../workspace/layout.ts';
import { jsonParseLimit, schemaParseLimit } from './json-limits.ts';
import { type LinkSet, linksOf } from './links.ts';
import { readRootFields } from './root-fields.ts';
import { type ShapeProblem, checkOversizedShape, checkShape, notJson } from './shapes.ts';

/** What tiers 0b and 1a need of a JSON file. The data itself is let go at once. */
export interface LabDocument {
  readonly file: string;
  readonly problems: readonly ShapeProblem[];
  /** Null where the file could have links, but is too large to read them. */
  readonly links: LinkSet | null;
}

const NOT_EVIDENCE = new Set([
  LAYOUT.donor,
  LAYOUT.cache,
  LAYOUT.temporary,
  '.lab/ledger/blobs',
  '.lab/recover/recovered',
]);

/** Folders that hold copies of an app's files, whose JSON is the app's business. */
const COPIED_TREES = new Set(['src', 'public', 'node_modules', 'candidate', 'context', 'dist']);

const ROOT_DOCUMENTS = ['cleanup-briefs.json', 'cleanup-progress.json'];

export async function readLabDocuments({ root }: Workspace): Promise<LabDocument[]> {
  const files = [...(await listJson(root, 'asl')), ...(await listJson(root, '.lab'))];
  for (const file of [LAYOUT.responses, ...ROOT_DOCUMENTS]) {
    if (await exists(path.join(root, file))) files.push(file);
  }
  const read = readerFor(root);
  // Few at a time, because each may take many times its size while it is parsed.
  const documents = await mapLimit(files, 4, (file) => unlessMissing(read(path.join(root, file))));
  return documents.filter((document) => document !== undefined);
}

async function listJson(root: string, folder: string): Promise<string[]> {
  const files = await listFiles(path.join(root, folder), {
    skip: (file, entry) =>
      entry.isDirectory()
        ? NOT_EVIDENCE.has(`${folder}/${file}`) || COPIED_TREES.has(entry.name)
        : !entry.name.endsWith('.json'),
  });
  return files.map((file) => `${folder}/${file}`);
}

let latestReader: { key: string; read: (target: string) => Promise<LabDocument> } | undefined;

/** What is remembered of a file holds only for one root and one limit. */
function readerFor(root: string): (target: string) => Promise<LabDocument> {
  const key = `${jsonParseLimit()} ${root}`;
  if (latestReader?.key !== key) {
    const read = memoizeByFile((target) =>
      readDocument(target, path.relative(root, target).split(path.sep).join('/')),
    );
    latestReader = { key, read };
  }
  return latestReader.read;
}

async function readDocument(target: string, file: string): Promise<LabDocument> {
  const { size } = await fs.stat(target);
  const isOversized = size > schemaParseLimit();
  const problems = isOversized ? checkOversizedShape(file, await readRootFields(target)) : [];
  const noLinks = linksOf(file, {});
  if (isOversized && !noLinks) return { file, problems, links: { links: [] } };
  if (size > jsonParseLimit()) return { file, problems, links: null };

  const text = await readText(target);
  let data: unknown;
  try {
    data = JSON.parse(text);
  } catch (error) {
    return { file, problems: [notJson(file, messageOf(error))], links: { links: [] } };
  }
  const links = linksOf(file, data) ?? { links: [] };
  return { file, problems: isOversized ? problems : checkShape(file, data), links };
}
