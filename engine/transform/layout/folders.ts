// A file and those that only it uses are a feature, and share a folder. The rest go by their kind.
import { kebabCase } from '../modules/topics.ts';
import { dominatorsOf } from './dominators.ts';
import type { Naming } from './file-names.ts';
import type { LooseFile, Survey } from './survey.ts';

const SMALLEST_FEATURE = 4;
/** For a file that is no component or class, and so has a weaker name to give. */
const SMALLEST_GROUP = 8;
/** A feature with no more files than this has no folders inside it. */
const LARGEST_FLAT = 16;
/** What holds more than this share of its folder is that folder's subject, and not a part of it. */
const LARGEST_SHARE = 0.7;

function folderOfKind({ file, tag, isLazy }: LooseFile, { kind, names }: Naming): string {
  const [name = ''] = names;
  const blobs = /\/(data|shaders)\/[^/]+$/.exec(file)?.[1];
  if (blobs) return `src/${blobs}`;
  if (tag === 'inline') return 'src/inline';
  if (name === 'App') return 'src';
  if (kind === 'component') return isLazy ? 'src/pages' : 'src/components';
  if (/^use[A-Z]/.test(name)) return 'src/hooks';
  return /worker$/i.test(name) ? 'src/workers' : 'src/lib';
}

/** The nearest file through which each is reached, for all scripts. */
export function ownersOf({ imports, entries }: Survey): Map<string, string | undefined> {
  const imported = new Set([...imports.values()].flat());
  const unasked = [...imports.keys()].filter((file) => !imported.has(file));
  return dominatorsOf([...entries, ...unasked], imports);
}

export function chooseFolders(
  scripts: readonly LooseFile[],
  namings: ReadonlyMap<string, Naming>,
  owners: ReadonlyMap<string, string | undefined>,
  main: string | undefined,
): Map<string, string> {
  const sizes = new Map<string | undefined, number>([[undefined, scripts.length]]);
  for (const { file } of scripts) {
    for (let owner: string | undefined = file; owner; owner = owners.get(owner))
      sizes.set(owner, (sizes.get(owner) ?? 0) + 1);
  }
  // Owners come before what they own.
  const features = new Map<string | undefined, { folder: string; size: number } | undefined>();
  for (const [file, owner] of owners) {
    const around = features.get(owner);
    const size = sizes.get(file) ?? 0;
    const { kind, names: [name] = [] } = namings.get(file) ?? {};
    const room = around?.size ?? scripts.length;
    const isPart =
      size >= (kind ? SMALLEST_FEATURE : SMALLEST_GROUP) && size <= room * LARGEST_SHARE;
    const isFeature = name && file !== main && name !== 'App' && isPart;
    const folder = `${around?.folder ?? 'src'}/${kebabCase(name ?? '')}`;
    const hasRoom = !around || room > LARGEST_FLAT;
    features.set(file, isFeature && hasRoom && folder !== 'src/vendor' ? { folder, size } : around);
  }
  return new Map(
    scripts.map((script) => {
      const naming = namings.get(script.file) ?? { names: [] };
      return [script.file, features.get(script.file)?.folder ?? folderOfKind(script, naming)];
    }),
  );
}
