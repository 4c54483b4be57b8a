// Each function looks at one file, and gives the repair that it needs, if it needs one.
import fs from 'node:fs/promises';
import path from 'node:path';
import { z } from 'zod';
import { exists, listFiles } from '../../support/files.ts';
import { readJsonIfValid, withoutMisfits, writeJson } from '../../support/json.ts';
import { relativePosix } from '../../support/paths.ts';
import { countOf } from '../../support/text.ts';
import { LAYOUT, type Workspace, donorRoot, openPathOf } from '../../workspace/layout.ts';
import { MANIFEST_VERSION, manifestFile, manifestSchema } from '../../workspace/ledger/manifest.ts';
import { type Classification, classificationSchema } from '../../workspace/schemas.ts';
import { QUEUE_FILE, isQueueUnreadable, writeQueue } from '../cleanup/queue.ts';
import { refreshQueue } from '../cleanup/subdivide.ts';
import { classifyDonor } from '../restore/intake/classify.ts';
import { entryFileOf } from '../../workspace/urls.ts';
import type { DonorRecord } from './donor-record.ts';

export interface Repair {
  readonly file: string;
  readonly summary: string;
  write(): Promise<void>;
}

export async function readFields(root: string, file: string): Promise<Record<string, unknown>> {
  return (await readJsonIfValid(path.join(root, file), z.looseObject({}))) ?? {};
}

function rewrite(root: string, file: string, summary: string, content: object): Repair {
  return {
    file,
    summary,
    write: () => writeJson(path.join(root, file), content, { durable: true }),
  };
}

export function repairIntegrity({ root }: Workspace, { integrity, isNew }: DonorRecord): Repair[] {
  const summary = `The hashes of ${countOf(Object.keys(integrity.files).length, 'donor file')}`;
  return isNew ? [rewrite(root, LAYOUT.integrity, summary, integrity)] : [];
}

/** `lab` holds what fits of `stored`. Values that must give way move under `beforeAdoption`. */
export function repairLab(
  { root, lab }: Workspace,
  stored: Record<string, unknown>,
  { integrity, isNew }: DonorRecord,
): Repair[] {
  const misfits = Object.entries(stored).filter(([key]) => !(key in lab));
  const earlier = lab.fingerprints?.asl;
  const asl = isNew ? integrity.fingerprint : (earlier ?? integrity.fingerprint);
  if (misfits.length === 0 && earlier === asl) return [];
  if (earlier && earlier !== asl) misfits.push(['fingerprints', lab.fingerprints]);
  const moved = misfits.map(([key]) => key).join(', ');
  const summary = `The donor’s fingerprint${moved && `; beforeAdoption keeps the earlier ${moved}`}`;
  const beforeAdoption = { ...Object(stored.beforeAdoption), ...Object.fromEntries(misfits) };
  return [
    rewrite(root, LAYOUT.lab, summary, {
      ...lab,
      fingerprints: { ...lab.fingerprints, asl },
      ...(moved && { beforeAdoption }),
    }),
  ];
}

async function classify(workspace: Workspace): Promise<Classification> {
  const donor = donorRoot(workspace);
  const names = new Set(await listFiles(donor));
  const { basePath = '/', origin: deployedOrigin } = workspace.lab.source ?? {};
  const place = { open: openPathOf(workspace), basePath, deployedOrigin };
  const page = entryFileOf(place, (name) => names.has(name));
  const files = new Map<string, Buffer>();
  for (const name of names) {
    const isCode = name === page || /\.[cm]?js$/.test(name);
    if (isCode) files.set(name, await fs.readFile(path.join(donor, name)));
  }
  return classifyDonor(files, files.get(page ?? '') ?? Buffer.alloc(0), place);
}

/** The file is optional, so only one that is there and does not fit is made anew. */
export async function repairClassification(workspace: Workspace): Promise<Repair[]> {
  const { root } = workspace;
  const file = path.join(root, LAYOUT.classification);
  if (!(await exists(file)) || (await readJsonIfValid(file, classificationSchema))) return [];
  const content = {
    ...(await readFields(root, LAYOUT.classification)),
    ...(await classify(workspace)),
  };
  const summary = `The kind of app: ${content.classification}`;
  return [rewrite(root, LAYOUT.classification, summary, content)];
}

/** The entry that records the adoption fills the index in. */
export async function repairLedgerIndex({ root }: Workspace): Promise<Repair[]> {
  if (await readJsonIfValid(manifestFile(root), manifestSchema)) return [];
  const file = relativePosix(root, manifestFile(root));
  const fields = { ...(await readFields(root, file)), schemaVersion: MANIFEST_VERSION };
  return [
    rewrite(root, file, 'The index of the ledger', withoutMisfits(fields, manifestSchema) ?? {}),
  ];
}

export async function repairQueue(workspace: Workspace): Promise<Repair[]> {
  if (!(await isQueueUnreadable(workspace))) return [];
  const write = async (): Promise<void> => writeQueue(workspace, await refreshQueue(workspace, {}));
  return [{ file: QUEUE_FILE, summary: 'Briefs cut from today’s code', write }];
}
