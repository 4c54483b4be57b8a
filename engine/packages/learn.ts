// Signatures that a workspace makes for itself, of packages that Drydock does not ship one for.
import fs from 'node:fs/promises';
import path from 'node:path';
import { DrydockError } from '../support/errors.ts';
import { exists, writeAtomic } from '../support/files.ts';
import { LAYOUT, type Workspace } from '../workspace/layout.ts';
import { fileNameOf } from './file-name.ts';
import { type Signature, decodeSignatures, encodeSignatures } from './identify/signature-file.ts';
import { loadSignatures, lookUpIn, signatureOf } from './identify/signatures.ts';
import { type InstalledPackage, findPackage } from './resolve.ts';
import { PackageReader } from './sample/read.ts';
import { sign } from './sample/sign.ts';

const BROTLI_QUALITY = 4;

function folderOf(workspace: Pick<Workspace, 'root'>): string {
  return path.join(workspace.root, LAYOUT.cache, 'signatures');
}

/** Scans are remembered by the list that they used, so the same files must give the same list. */
let last: { key: string; signatures: readonly Signature[] } | undefined;

/** The shipped signatures, and those that the workspace has learnt. */
export async function signaturesFor(
  workspace: Pick<Workspace, 'root'>,
): Promise<readonly Signature[]> {
  const folder = folderOf(workspace);
  const names = (await exists(folder)) ? await fs.readdir(folder) : [];
  const files = names
    .filter((name) => name.endsWith('.bin'))
    .map((name) => path.join(folder, name));
  if (files.length === 0) return loadSignatures();
  const contents = await Promise.all(files.sort().map((file) => fs.readFile(file)));
  const key = Buffer.concat(contents).toString('latin1');
  if (last?.key === key) return last.signatures;
  const learnt = contents.flatMap((content, index) => {
    try {
      return decodeSignatures(content, files[index] ?? '');
    } catch (error) {
      // It is only a cache: naming the package again writes it anew.
      if (!(error instanceof DrydockError)) throw error;
      return [];
    }
  });
  const distinct = new Map(learnt.map((signature) => [signature.name, signature]));
  last = { key, signatures: [...loadSignatures(), ...distinct.values()] };
  return last.signatures;
}

/** Reads a package, and those of its installed dependencies that `wants` is true for. */
export async function readWithDependencies(
  found: InstalledPackage,
  wants: (name: string) => boolean,
): Promise<PackageReader[]> {
  const readers = new Map([[found.name, new PackageReader(found)]]);
  readers.get(found.name)?.enter(found.name);
  for (let waiting = [...readers.values()]; waiting.length > 0;) {
    for (const reader of waiting) {
      for (const { packageName, specifier } of reader.requests.splice(0)) {
        const isNew = !readers.has(packageName) && wants(packageName);
        const dependency = isNew && (await findPackage(reader.found.root, packageName));
        if (dependency) readers.set(packageName, new PackageReader(dependency));
        readers.get(packageName)?.enter(specifier);
      }
    }
    waiting = [...readers.values()].filter(({ requests }) => requests.length > 0);
  }
  return [...readers.values()];
}

/** Makes and keeps the signatures of an installed package and of what it imports. */
export async function learnPackage(workspace: Workspace, found: InstalledPackage): Promise<void> {
  const readers = await readWithDependencies(found, (name) => !signatureOf(name));
  const [own] = readers;
  if (!own?.modules.length) {
    const cause = own?.faults[0] ? `${own.faults[0]} does not parse` : 'it has no main script';
    throw new DrydockError(
      'damaged-package',
      `${found.name} ${found.version} in ${found.root} cannot be read: ${cause}. Install it again, or name another version.`,
    );
  }
  const lookUp = lookUpIn(loadSignatures());
  const isKnown = (hash: number): boolean => {
    let isFound = false;
    lookUp(hash, () => (isFound = true));
    return isFound;
  };
  const dependencies = readers.slice(1).map((reader) => reader.found.name);
  const signatures = readers.map((reader) =>
    sign(
      { name: reader.found.name, ...(reader === own && { dependencies }) },
      [{ found: reader.found, readers: [reader] }],
      { isBorrowed: isKnown },
    ),
  );
  const file = path.join(folderOf(workspace), `${fileNameOf(found.name)}.bin`);
  await writeAtomic(file, encodeSignatures(signatures, BROTLI_QUALITY));
}
