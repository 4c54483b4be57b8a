import { z } from 'zod';
import type { PackageRecord } from '../../../protocol/recover.ts';
import { decodeText } from '../../../support/text.ts';
import { type RecoveryContext, readDonorFile } from '../donor.ts';
import type { NamedMap, RecoveredSource } from '../maps/sources.ts';
import { type PackageEvidence, VERSION_STRATEGIES } from './version-strategies.ts';

const INSTALLED = /^(?:.*\/)?(?:node_modules|bower_components|~)\/((?:@[^/]+\/)?[^/.][^/]*)\//;
const FROM_CDN = /^(?:esm\.sh|unpkg\.com|cdn\.jsdelivr\.net\/npm)\/((?:@[^/]+\/)?[^/@]+)/;

const ranges = z.record(z.string(), z.string()).optional().catch(undefined);
const manifestSchema = z.object({
  dependencies: ranges,
  devDependencies: ranges,
  peerDependencies: ranges,
});

function ownerOf(file: string): string | undefined {
  return (INSTALLED.exec(file) ?? FROM_CDN.exec(file))?.[1];
}

function groupByOwner<Item>(
  items: readonly Item[],
  pathOf: (item: Item) => string,
): Map<string, Item[]> {
  const groups = new Map<string, Item[]>();
  for (const item of items) {
    const name = ownerOf(pathOf(item));
    if (name === undefined) continue;
    const group = groups.get(name) ?? [];
    groups.set(name, group);
    group.push(item);
  }
  return groups;
}

/** The source paths of each package in the maps. A map without text still shows them. */
export function listBundledPackages(maps: readonly NamedMap[]): Map<string, string[]> {
  const vendored = maps.flatMap(({ sources }) => sources.filter(({ kind }) => kind === 'vendor'));
  return groupByOwner([...new Set(vendored.map(({ path }) => path))], (path) => path);
}

/** Works offline, so a package's standing in any registry stays unknown. */
export async function inventoryPackages(
  context: RecoveryContext,
  files: readonly RecoveredSource[],
  bundled: ReadonlyMap<string, string[]>,
  imported: readonly string[],
): Promise<PackageRecord[]> {
  const filesByPackage = groupByOwner(files, ({ originalPath }) => originalPath);
  const manifests = await readManifests(context, files);
  return [...new Set([...bundled.keys(), ...imported])].sort().map((name) => {
    const paths = bundled.get(name) ?? [];
    return {
      name,
      ...inferPackageVersion({ name, paths, manifests, files: filesByPackage.get(name) ?? [] }),
      fileCount: paths.length,
      registryStatus: 'unknown',
      visibility: 'unknown',
    };
  });
}

function inferPackageVersion(
  evidence: PackageEvidence,
): Pick<PackageRecord, 'version' | 'versionSource' | 'evidence'> {
  for (const strategy of VERSION_STRATEGIES.toSorted((a, b) => a.precedence - b.precedence)) {
    const match = strategy.packageScope.test(evidence.name) && strategy.matcher(evidence);
    if (match) return { ...match, versionSource: strategy.id };
  }
  return { version: null, versionSource: null, evidence: null };
}

async function readManifests(
  context: RecoveryContext,
  files: readonly RecoveredSource[],
): Promise<PackageEvidence['manifests']> {
  const texts = files
    .filter(
      ({ kind, originalPath }) => kind === 'authored' && /(^|\/)package\.json$/.test(originalPath),
    )
    .map(({ relativePath, content }) => ({ file: relativePath, text: content }));
  if (context.sizes.has('package.json')) {
    texts.push({
      file: 'package.json',
      text: decodeText(await readDonorFile(context, 'package.json')).text,
    });
  }
  return texts.map(({ file, text }) => ({ file, ranges: rangesIn(text) }));
}

function rangesIn(text: string): Record<string, string> {
  try {
    const manifest = manifestSchema.parse(JSON.parse(text));
    return { ...manifest.peerDependencies, ...manifest.devDependencies, ...manifest.dependencies };
  } catch {
    // Some bundlers put a JSON file into the map as a module. It is only a fallback, so let it go.
    return {};
  }
}
