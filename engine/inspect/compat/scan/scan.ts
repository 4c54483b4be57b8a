import fs from 'node:fs/promises';
import path from 'node:path';
import { FINDINGS_FORMAT, type ScanFindings, type SkippedFile } from '../../../protocol/compat.ts';
import type { BrowserChoice, Job } from '../../../protocol/operation.ts';
import { DrydockError, messageOf } from '../../../support/errors.ts';
import { sha256 } from '../../../support/hash.ts';
import { VERSION } from '../../../support/installation.ts';
import { installedBcd } from '../data/bcd.ts';
import { withoutBundledSyntax } from './bundled.ts';
import { type FileScan, kindOfFile, scanFile } from './file.ts';
import { type ScannedFile, collectFindings, listUses } from './findings.ts';
import { type PackageResolver, createPackageResolver, leadsToPackage } from './packages.ts';
import { type Side, type Subject, subjectAt } from './subject.ts';

/** The tree of a larger script does not fit in a worker's heap. */
const MAX_FILE_BYTES = 64_000_000;

export interface ScanSettings extends Job, BrowserChoice {
  /** For a workspace: also play its scenarios, and add the APIs that they call. */
  readonly runtime?: boolean;
}

export interface ScanOptions extends ScanSettings {
  /** A folder, a workspace or one file. */
  readonly folder: string;
  /** For a workspace. The default is the candidate, once there is one. */
  readonly side?: Side;
}

/** By content, so that a candidate's unchanged files cost nothing after the donor's. */
export type ScanCache = Map<string, FileScan>;

interface Reading {
  readonly files: ScannedFile[];
  readonly skipped: SkippedFile[];
  bytes: number;
}

export async function scanCompat(options: ScanOptions): Promise<ScanFindings> {
  return scanSubject(await subjectAt(options.folder, options.side), options);
}

export async function scanSubject(
  subject: Subject,
  settings: ScanSettings = {},
  cache: ScanCache = new Map(),
): Promise<ScanFindings> {
  refuseUnscannable(subject, settings);
  const { files, skipped, bytes } = await readSubject(subject, settings, cache);
  const uses = listUses(await withoutBundledSyntax(subject, files));
  const played = settings.runtime
    ? await (await import('../runtime/settle.ts')).settleAtRuntime(subject, uses, settings)
    : undefined;
  return {
    format: FINDINGS_FORMAT,
    generated_at: new Date().toISOString(),
    tool: {
      scanner: `drydock/${VERSION}`,
      registry: `@mdn/browser-compat-data/${installedBcd().__meta?.version}`,
    },
    ...collectFindings(played?.uses ?? uses),
    scanned: { files: files.length, bytes, ...(played && { scenarios: played.scenarios }) },
    skipped: [...skipped, ...(played?.skipped ?? [])],
  };
}

function refuseUnscannable(
  { root, side, files, workspace }: Subject,
  settings: ScanSettings,
): void {
  if (files.length === 0) {
    const name = side === 'folder' ? root : `The ${side} of ${root}`;
    throw new DrydockError(
      'nothing-to-scan',
      `${name} has no script, style sheet or page to scan. Give a built app or a restored workspace.`,
    );
  }
  if (settings.runtime && !workspace) {
    throw new DrydockError(
      'not-a-workspace',
      `--runtime plays a workspace's scenarios, and ${root} is not a workspace. ` +
        'Make one with `drydock restore`, or leave the flag out.',
    );
  }
}

async function readSubject(subject: Subject, job: Job, cache: ScanCache): Promise<Reading> {
  const skipped = subject.links.map((link) => ({ path: link, reason: 'Links are not followed.' }));
  const reading: Reading = { files: [], skipped, bytes: 0 };
  // It grows as imports lead into packages.
  const queue = new Set(subject.files);
  let resolver: PackageResolver | undefined;
  let done = 0;
  for (const file of queue) {
    job.signal?.throwIfAborted();
    job.onProgress?.({
      step: 'compat',
      message: `Scanning ${file}`,
      done: done++,
      total: queue.size,
    });
    const scan = await readFile(subject.root, file, reading, { cache, signal: job.signal });
    // Files in `public/` are served as they are, and get their packages from an import map.
    const isBundled = subject.side === 'candidate' && !file.startsWith('public/');
    for (const specifier of scan && isBundled ? scan.imports : []) {
      if (!leadsToPackage(specifier, file)) continue;
      resolver ??= await createPackageResolver(subject.root);
      const found = await resolver(specifier, file);
      if (found && kindOfFile(found)) queue.add(found);
      if (found !== undefined) continue;
      skipped.push({ path: file, reason: `It imports ${specifier}, which is not installed.` });
    }
  }
  return reading;
}

async function readFile(
  root: string,
  file: string,
  reading: Reading,
  { cache, signal }: Job & { readonly cache: ScanCache },
): Promise<FileScan | undefined> {
  const location = path.join(root, file);
  let bytes: Buffer;
  try {
    if ((await fs.stat(location)).size > MAX_FILE_BYTES) throw new Error('It is over 64 MB.');
    bytes = await fs.readFile(location);
  } catch (error) {
    reading.skipped.push({ path: file, reason: messageOf(error) });
    return undefined;
  }
  const id = sha256(bytes) + path.extname(file);
  const scan = cache.get(id) ?? (await scanFile(file, bytes, signal));
  cache.set(id, scan);
  reading.files.push({ ...scan, path: file });
  reading.bytes += bytes.length;
  for (const reason of scan.faults) reading.skipped.push({ path: file, reason });
  return scan;
}
