import fs from 'node:fs/promises';
import path from 'node:path';
import type { z } from 'zod';
import { listSome } from '../../support/text.ts';
import {
  type AppliedRow,
  CANDIDATE_PREFIX,
  HANDOFF_FILE,
  HANDOFF_VERSION,
  type Handoff,
  PROGRESS_FILE,
  appliedWorkSchema,
  handoffSchema,
} from '../cleanup/handoff.ts';
import type { NormalizationAction } from '../../protocol/merge.ts';
import { DrydockError, messageOf } from '../../support/errors.ts';
import { statIfExists } from '../../support/files.ts';
import { parseJson } from '../../support/json.ts';
import { requireInput } from '../../support/paths.ts';
import { type ZipLimits, readZip } from '../../support/zip.ts';
import { findCollision, whyUnportable } from './names.ts';
import { Refusal } from './refusal.ts';
import { type RoleOptions, roleOf, whyNotCandidate } from './roles.ts';
import type { Contents } from './tree-view.ts';

export const RETURN_LIMITS: ZipLimits = {
  maxEntries: 50_000,
  maxTotalBytes: 500_000_000,
  maxRatio: 200,
};

export interface ReturnZip {
  readonly name: string;
  readonly entries: ReadonlyMap<string, Buffer>;
}

/** A return after the role rules. */
export interface ReturnedWork {
  readonly name: string;
  readonly handoff: Handoff | undefined;
  readonly files: Contents;
  readonly rows: readonly AppliedRow[];
  readonly actions: NormalizationAction[];
  /** Files that the merge itself changed, from their live content, to follow a rename. */
  readonly derived?: ReadonlySet<string>;
}

export interface ReturnSources {
  /** Zips, or folders that hold zips. */
  readonly returns?: readonly string[];
  /** Default `returns/` in the workspace, when `returns` is not given. */
  readonly returnsDir?: string;
}

export async function findReturnZips(root: string, sources: ReturnSources): Promise<string[]> {
  const { returns = [], returnsDir = returns.length > 0 ? undefined : 'returns' } = sources;
  const zips: string[] = [];
  for (const given of returnsDir === undefined ? returns : [...returns, returnsDir]) {
    const found = await requireInput(root, given);
    const isFolder = (await statIfExists(found))?.isDirectory();
    const names = isFolder
      ? (await fs.readdir(found)).filter((n) => /^[^.].*\.zip$/i.test(n))
      : [''];
    if (names.length === 0) {
      const advice = 'Put the returns there, or make one with `drydock pack-return`.';
      throw new DrydockError('no-returns', `${found} holds no zip. ${advice}`);
    }
    zips.push(...names.sort().map((name) => path.join(found, name)));
  }
  return [...new Set(zips)];
}

const ROOT_MARKER = /^(HANDOFF\.json$|index\.html$|(src|public|candidate)\/)/;
const NO_WRAPPER =
  /^(src|public|candidate|asl|context|tools|parity|screenshots|node_modules|\..*)$/;

/** Zipping a folder puts everything below its name. */
function unwrap(entries: Map<string, Buffer>): Map<string, Buffer> {
  const names = [...entries.keys()].filter((name) => name !== '.DS_Store');
  const top = names[0]?.split('/')[0] ?? '';
  const inner = names.map((name) => name.slice(top.length + 1));
  const isWrapped =
    !NO_WRAPPER.test(top) &&
    names.every((name) => name.startsWith(`${top}/`)) &&
    inner.some((name) => ROOT_MARKER.test(name));
  if (!isWrapped) return entries;
  return new Map(inner.map((name) => [name, entries.get(`${top}/${name}`) as Buffer]));
}

export async function openReturn(zip: string): Promise<ReturnZip> {
  try {
    return { name: path.basename(zip), entries: unwrap(await readZip(zip, RETURN_LIMITS)) };
  } catch (error) {
    throw new Refusal('unsafe-return', messageOf(error));
  }
}

function readDocument<Schema extends z.ZodType>(
  { name, entries }: ReturnZip,
  file: string,
  schema: Schema,
): z.output<Schema> | undefined {
  const content = entries.get(file);
  try {
    return content && parseJson(content, schema, `${file} in ${name}`, 'Ask for the return again.');
  } catch (error) {
    throw new Refusal('handoff-invalid', messageOf(error));
  }
}

function readRows(zip: ReturnZip, options: RoleOptions): AppliedRow[] {
  try {
    return readDocument(zip, PROGRESS_FILE, appliedWorkSchema)?.applied ?? [];
  } catch (error) {
    // Normalisation discards the file in any case.
    if (options.mode === 'overlay' && options.autoNormalize !== false) return [];
    throw error;
  }
}

export function applyRoles(zip: ReturnZip, options: RoleOptions): ReturnedWork {
  const { name: source, entries } = zip;
  const handoff = readDocument(zip, HANDOFF_FILE, handoffSchema);
  if (!handoff && options.mode === 'anchored') {
    throw new Refusal(
      'handoff-invalid',
      `${source} has no ${HANDOFF_FILE} that declares schemaVersion "${HANDOFF_VERSION}". ` +
        'Make it with `drydock pack-return`, or merge a plain tree with --mode=overlay.',
    );
  }
  const isPack = [...entries.keys()].some((name) => name.startsWith(CANDIDATE_PREFIX));
  const files: Contents = new Map();
  const actions: NormalizationAction[] = [];
  const forbidden: string[] = [];
  for (const [name, content] of entries) {
    const role = roleOf(name, options, isPack);
    if (role.action === 'forbid') forbidden.push(`${name} (${role.reason})`);
    else if (role.action === 'apply') addFile(files, source, role.path, content);
    else if (role.action !== 'describe')
      actions.push({ source, path: name, ...role, action: role.action });
  }
  for (const file of handoff?.removed ?? []) {
    const reason = whyNotCandidate(file);
    if (reason) forbidden.push(`the removal of ${file} (${reason})`);
    else addFile(files, source, file, null);
  }
  if (forbidden.length > 0) {
    const advice = 'Make the return again without them; `drydock pack-return` leaves them out.';
    throw new Refusal('forbidden-path', `${source} may not hold ${listSome(forbidden)}. ${advice}`);
  }
  const collision = findCollision(
    [],
    [...files.keys()].filter((file) => files.get(file)),
  );
  if (collision) throw unsafe(source, collision);
  return { name: source, handoff, files, rows: readRows(zip, options), actions };
}

function addFile(files: Contents, source: string, file: string, content: Buffer | null): void {
  if (file.split('/').some((part) => ['', '.', '..'].includes(part)) || file.includes('\\')) {
    throw unsafe(source, `${file} is not a plain path inside the workspace`);
  }
  if (files.has(file)) throw unsafe(source, `${file} is given twice`);
  files.set(file, content);
}

export function unsafe(source: string, fault: string): Refusal {
  return new Refusal('unsafe-return', `In ${source}, ${fault}. Change that, and zip it again.`);
}

export function checkNewName(source: string, file: string): void {
  const fault = whyUnportable(file);
  if (fault) throw unsafe(source, `${file} ${fault}`);
}
