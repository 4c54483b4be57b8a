import fs from 'node:fs/promises';
import path from 'node:path';
import {
  type AppliedRow,
  CANDIDATE_PREFIX,
  HANDOFF_FILE,
  type Handoff,
  PROGRESS_FILE,
  PROGRESS_VERSION,
  appliedWorkSchema,
  handoffSchema,
} from '../cleanup/handoff.ts';
import type { PackedReturn } from '../../protocol/merge.ts';
import { DrydockError } from '../../support/errors.ts';
import { exists, listFiles } from '../../support/files.ts';
import { sha256 } from '../../support/hash.ts';
import { formatJson, readJson, readJsonIfExists } from '../../support/json.ts';
import { writeZip } from '../../support/zip.ts';
import { baseHashOf } from './base.ts';
import { roleOf } from './roles.ts';

export interface PackReturnOptions {
  /** An unpacked pack, with its files edited. */
  readonly folder: string;
  /** The default is `<folder>-return.zip`. */
  readonly outPath?: string;
}

async function readChanges(
  candidate: string,
  handoff: Handoff,
  warnings: string[],
): Promise<{ changed: Map<string, Buffer>; removed: string[] }> {
  const present = new Set<string>();
  const files = await listFiles(candidate, {
    skip: (file, { name }) => name === 'node_modules' || name === '.git' || file === 'dist',
    onLink: (link) => {
      present.add(link);
      warnings.push(`${link} is left out: it is a link`);
    },
  });
  const changed = new Map<string, Buffer>();
  for (const file of files) {
    present.add(file);
    const content = await fs.readFile(path.join(candidate, file));
    if (sha256(content) === baseHashOf(handoff, file)) continue;
    const role = roleOf(CANDIDATE_PREFIX + file, { mode: 'anchored' }, true);
    if (role.action === 'apply') changed.set(file, content);
    else if (role.action === 'forbid') warnings.push(`${file} is left out: ${role.reason}`);
  }
  const absent = Object.keys(handoff.baseFiles).filter((file) => !present.has(file));
  return { changed, removed: [...new Set([...absent, ...handoff.removed])] };
}

/** For a return that lists no work: a row for each brief whose file changed. */
function inferRows({ packedBriefs }: Handoff, touched: ReadonlySet<string>): AppliedRow[] {
  return packedBriefs
    .filter(({ file }) => touched.has(file))
    .map(({ id, file }) => ({ briefId: id, summary: `Edited ${file}` }));
}

/** Makes a return from an edited pack: what changed, what went, and nothing that is refused. */
export async function packReturn(options: PackReturnOptions): Promise<PackedReturn> {
  const folder = path.resolve(options.folder);
  const advice = 'Give the folder of a pack that `drydock briefs pack` made.';
  const handoff = await readJson(path.join(folder, HANDOFF_FILE), handoffSchema, advice);
  const candidate = path.join(folder, CANDIDATE_PREFIX);
  if (!(await exists(candidate))) {
    throw new DrydockError('missing-file', `${candidate} does not exist. ${advice}`);
  }
  const warnings: string[] = [];
  const { changed, removed } = await readChanges(candidate, handoff, warnings);
  const progress = await readJsonIfExists(path.join(folder, PROGRESS_FILE), appliedWorkSchema);
  const touched = new Set([...changed.keys(), ...removed]);
  const applied = progress?.applied.length ? progress.applied : inferRows(handoff, touched);
  if (touched.size === 0 && !applied.some(({ anchored }) => anchored)) {
    throw new DrydockError(
      'no-changes',
      `Nothing under ${candidate} has changed. Edit the files there first.`,
    );
  }
  const zipPath = path.resolve(options.outPath ?? `${folder}-return.zip`);
  await writeZip(zipPath, [
    [HANDOFF_FILE, formatJson({ ...handoff, removed })],
    [PROGRESS_FILE, formatJson({ schemaVersion: PROGRESS_VERSION, ...progress, applied })],
    ...[...changed]
      .filter(([file]) => !removed.includes(file))
      .map(([file, content]) => [CANDIDATE_PREFIX + file, content] as const),
  ]);
  const briefIds = applied.flatMap(({ briefId, id }) => briefId ?? id ?? []);
  return { zipPath, changed: [...changed.keys()], removed, briefIds, warnings };
}
