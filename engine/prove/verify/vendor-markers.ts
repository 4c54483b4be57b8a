import fs from 'node:fs/promises';
import path from 'node:path';
import { z } from 'zod';
import { VENDOR_MAPPING_FOLDER, vendorMappingSchema } from '../../protocol/vendor-mapping.ts';
import { DrydockError } from '../../support/errors.ts';
import { listFiles, readText, statIfExists } from '../../support/files.ts';
import { parseJson, readJsonIfValid } from '../../support/json.ts';
import { parseLooseJson } from '../../support/loose-json.ts';
import { relativePosix, resolveInside } from '../../support/paths.ts';
import { analyseFile } from '../../code/analysis-cache.ts';
import type { Workspace } from '../../workspace/layout.ts';
import { describeSkip, jsonParseLimit } from './json-limits.ts';
import type { Finding } from './tier.ts';

export interface VendorMarkers {
  readonly name: string;
  readonly markers: readonly string[];
  /** Where the library's code belongs. */
  readonly files: readonly string[];
}

const REGENERATE = 'Fix the mapping, or extract the library again.';

const markerFields = z.looseObject(
  vendorMappingSchema.pick({
    vendor: true,
    extracted: true,
    vendorFile: true,
    markerPatterns: true,
  }).shape,
);

/** The markers of each extracted library, and a warning for each mapping that gives none. */
export async function readVendorMarkers(
  workspace: Workspace,
): Promise<{ vendors: VendorMarkers[]; problems: Finding[] }> {
  const vendors: VendorMarkers[] = [];
  const problems: Finding[] = [];
  const names = await listFiles(path.join(workspace.root, VENDOR_MAPPING_FOLDER));
  for (const name of names.filter((found) => /mapping.*\.json$/.test(found))) {
    const file = `${VENDOR_MAPPING_FOLDER}/${name}`;
    try {
      const vendor = await readMapping(workspace, file);
      if (vendor) vendors.push(vendor);
    } catch (error) {
      if (!(error instanceof DrydockError)) throw error;
      problems.push({ file, message: error.message });
    }
  }
  return { vendors, problems };
}

async function readMapping(workspace: Workspace, file: string): Promise<VendorMarkers | undefined> {
  const target = path.join(workspace.root, file);
  if ((await fs.stat(target)).size > jsonParseLimit()) {
    throw new DrydockError('too-large', describeSkip(file, jsonParseLimit()));
  }
  const value = parseLooseJson(await readText(target), file);
  const mapping = parseJson(JSON.stringify(value), markerFields, 'The mapping', REGENERATE);
  // A proposal: the library is still part of the app's code, where its markers are expected.
  if (mapping.extracted === false) return undefined;

  const { candidateRoot } = workspace;
  const vendorFile = mapping.vendorFile && (await resolveInside(candidateRoot, mapping.vendorFile));
  if (mapping.extracted && (await wasUndone(candidateRoot, mapping.vendor, vendorFile)))
    return undefined;
  const explicit = (mapping.markerPatterns ?? []).filter((marker) => marker.trim() !== '');
  const markers = explicit.length > 0 ? explicit : await deriveMarkers(vendorFile);
  if (markers.length === 0) {
    throw new DrydockError(
      'no-markers',
      'The mapping has neither markerPatterns nor a usable vendorFile, so its residue cannot be found. Add strings that only the library has to markerPatterns.',
    );
  }
  const files = vendorFile ? [relativePosix(candidateRoot, vendorFile)] : [];
  return { name: mapping.vendor ?? path.basename(file), markers, files };
}

/** Undo puts the candidate back but not the mapping, so the library is in neither of its new homes. */
async function wasUndone(root: string, vendor = '', vendorFile?: string): Promise<boolean> {
  if (vendorFile && (await statIfExists(vendorFile))) return false;
  const schema = z.looseObject({ dependencies: z.record(z.string(), z.unknown()).default({}) });
  const manifest = await readJsonIfValid(path.join(root, 'package.json'), schema);
  return vendor !== '' && !Object.hasOwn(manifest?.dependencies ?? {}, vendor);
}

async function deriveMarkers(vendorFile: string | undefined): Promise<string[]> {
  if (!vendorFile || !(await statIfExists(vendorFile))?.isFile()) return [];
  return (
    (await analyseFile<string[]>('prove/verify/facts/markers', vendorFile)).analysis.facts ?? []
  );
}
