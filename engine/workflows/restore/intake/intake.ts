import fs from 'node:fs/promises';
import path from 'node:path';
import { withoutUrlCredentials } from '../../../browser/replay/credentials.ts';
import { appendEntry } from '../../../workspace/ledger/append.ts';
import type { BrowserChoice, Job } from '../../../protocol/operation.ts';
import type { IntakeResult } from '../../../protocol/operations/restore.ts';
import { FILE_CONCURRENCY, mapLimit } from '../../../support/concurrency.ts';
import { DrydockError } from '../../../support/errors.ts';
import { statIfExists, writeAtomic } from '../../../support/files.ts';
import { sha256 } from '../../../support/hash.ts';
import { formatJson, writeJson } from '../../../support/json.ts';
import { resolveInside } from '../../../support/paths.ts';
import { countOf, decodeText } from '../../../support/text.ts';
import { type Hosting, storedNameOf } from '../../../workspace/hosting.ts';
import { LAYOUT, donorRoot } from '../../../workspace/layout.ts';
import { holdsData, writeRecording } from '../../../workspace/recording.ts';
import { commitAll, createRepository } from '../../../workspace/repository.ts';
import {
  INTEGRITY_VERSION,
  LAB_VERSION,
  type Lab,
  RESPONSES_VERSION,
} from '../../../workspace/schemas.ts';
import { fingerprintOf } from '../../../workspace/tree.ts';
import { classifyDonor } from './classify.ts';
import type { CollectedSite } from './collected.ts';
import { checkDestination, fillDestination } from './destination.ts';
import { collectFolder, collectSavedPage, collectZip } from './from-files.ts';
import { collectHar, unlessZippedHar } from './from-har.ts';
import { type VisitChoices, collectUrl } from './from-url.ts';
import { layOut } from './lay-out.ts';
import type { AskedPlace } from './locate-app.ts';

export interface IntakeOptions extends AskedPlace, VisitChoices, BrowserChoice, Job {
  /** A folder, a zip, a HAR file, a saved page or a URL. */
  readonly input: string;
  /** A new or empty folder. */
  readonly workspaceRoot: string;
}

type InputKind = IntakeResult['inputKind'];

/** Makes a workspace that holds the deployed app as its donor. */
export async function initWorkspace(options: IntakeOptions): Promise<IntakeResult> {
  const root = path.resolve(options.workspaceRoot);
  await checkDestination(root);
  options.onProgress?.({
    step: 'intake',
    message: `Reading ${withoutUrlCredentials(options.input)}`,
  });
  const { kind, location, site } = await collect(options);
  const { files, place, page } = await layOut(location, site, options);
  const classified = classifyDonor(files, page, place);
  if (site.responses.length > 0) {
    const index = formatJson({ schemaVersion: RESPONSES_VERSION, responses: site.responses });
    files.set(path.posix.relative(LAYOUT.donor, LAYOUT.responses), Buffer.from(index));
  }
  const result = {
    workspaceRoot: root,
    inputKind: kind,
    open: place.open,
    app: site.recording?.recording.pages[0],
    classification: classified.classification,
    files: files.size,
    bytes: [...files.values()].reduce((sum, { length }) => sum + length, 0),
    warnings: site.warnings,
  };

  const noRepository = await fillDestination(root, async () => {
    const fingerprint = await writeDonor(root, files, place.hosting ?? {}, options);
    await writeJson(path.join(root, LAYOUT.classification), classified);
    if (site.recording) await writeRecording(root, site.recording);
    await appendEntry(root, {
      kind: 'tool-invocation',
      phase: 'intake',
      summary: `Took in ${countOf(files.size, 'file')} from a ${kind === 'har' || kind === 'url' ? kind.toUpperCase() : kind}`,
      details: { ...result, workspaceRoot: undefined, fingerprint },
    });
    const lab: Lab = {
      schemaVersion: LAB_VERSION,
      name: path.basename(root),
      createdAt: new Date().toISOString(),
      open: place.open,
      source: {
        kind,
        location,
        origin: site.origin,
        basePath: place.basePath,
        hosting: place.hosting,
        holdsData: site.recording && holdsData(site.recording.recording),
      },
      fingerprints: { asl: fingerprint },
    };
    const problem = await createRepository(root, lab.source?.holdsData);
    // Last, because this file is what makes the folder a workspace.
    await writeJson(path.join(root, LAYOUT.lab), lab, { durable: true });
    return problem;
  });
  const gitProblem = noRepository ?? (await commitAll(root, 'Take in the deployed app'));
  return gitProblem ? { ...result, warnings: [...site.warnings, gitProblem] } : result;
}

async function collect(
  options: IntakeOptions,
): Promise<{ kind: InputKind; location: string; site: CollectedSite }> {
  const { input } = options;
  if (/^https?:\/\//i.test(input) && URL.canParse(input)) {
    const url = new URL(options.open ?? '', input);
    if (!options.open) url.hash = new URL(input).hash;
    const site = await collectUrl(url.href, options);
    return { kind: 'url', location: url.origin + url.pathname, site };
  }
  if (options.signIn || options.storageState) {
    const message = `--sign-in and --storage-state are for a URL, and ${input} is not one. Leave them out.`;
    throw new DrydockError('bad-input', message);
  }
  const location = path.resolve(input);
  const stats = await statIfExists(location);
  if (!stats) {
    throw new DrydockError(
      'missing-file',
      `${input} does not exist. Give a folder, a zip, a HAR file, or a URL that starts with http.`,
    );
  }
  if (stats.isDirectory()) return { kind: 'folder', location, site: await collectFolder(location) };
  if (/\.html?$/i.test(location))
    return { kind: 'folder', location, site: await collectSavedPage(location) };
  if (!stats.isFile()) throw unknownInput(location);
  const start = await readStart(location);
  if (/\.zip$/i.test(location) || start.startsWith('PK')) {
    const site = unlessZippedHar(location, await collectZip(location), options);
    return { kind: site.recording ? 'har' : 'zip', location, site };
  }
  // Its reader says what is wrong with anything that was meant as a HAR.
  if (!/\.(har|json)$/i.test(location) && !/^\W*\{/.test(start)) throw unknownInput(location);
  return { kind: 'har', location, site: await collectHar(location, options) };
}

async function readStart(file: string): Promise<string> {
  const handle = await fs.open(file);
  const read = handle.read(Buffer.alloc(64), 0, 64).finally(() => handle.close());
  const { buffer, bytesRead } = await read;
  return decodeText(buffer.subarray(0, bytesRead)).text.trimStart();
}

function unknownInput(file: string): DrydockError {
  const advice = /\.(mht|mhtml|webarchive)$/i.test(file)
    ? 'A page in one file has lost its scripts. Save it again as a complete page, or give its URL.'
    : 'Give the deployed folder, or unpack the archive that holds it.';
  return new DrydockError('bad-input', `${file} is not a zip, a HAR file or a page. ${advice}`);
}

async function writeDonor(
  root: string,
  files: ReadonlyMap<string, Buffer>,
  hosting: Hosting,
  { signal }: Job,
): Promise<string> {
  const folder = donorRoot({ root });
  const hashes = await mapLimit(
    [...files].sort(([a], [b]) => (a < b ? -1 : 1)),
    FILE_CONCURRENCY,
    async ([url, content]) => {
      const name = storedNameOf(hosting, url);
      signal?.throwIfAborted();
      await writeAtomic(await resolveInside(folder, name), content);
      return [name, sha256(content)] as const;
    },
  );
  const byName = Object.fromEntries(hashes);
  const fingerprint = fingerprintOf(byName);
  await writeJson(path.join(root, LAYOUT.integrity), {
    schemaVersion: INTEGRITY_VERSION,
    fingerprint,
    files: byName,
  });
  return fingerprint;
}
