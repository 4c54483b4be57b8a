// Packs files as the project's build does, so that a module which would not match is known early.
import { pathToFileURL } from 'node:url';
import { formOf } from '../../../prove/match/script/compare-work.ts';
import { compareScripts } from '../../../prove/match/script/compare.ts';
import { resourcePath } from '../../../support/installation.ts';
import { PLACEHOLDER, type Packings } from '../../../workspace/build/module-map.ts';

/** The part of the build plugin's `Packer` that is used here. */
interface Packer {
  load(roots: string[]): Promise<void>;
  pack(file: string, script: string): { text: string }[];
  namesOf(file: string): string[];
}

export interface Packed {
  /** Throws where the build would fail. */
  factoryOf(file: string): string;
  /** The exported names of a file, in the order by which the build knows a renamed one. */
  namesOf(file: string): string[];
}

export async function packerFor(
  packings: Packings,
  files: ReadonlyMap<string, string>,
): Promise<Packed> {
  const plugin = (await import(
    pathToFileURL(resourcePath('project', 'vite.site-tables.js')).href
  )) as {
    Packer: new (packings: Packings, host: { read(file: string): string | undefined }) => Packer;
  };
  const packer = new plugin.Packer(packings, { read: (file) => files.get(file) });
  await packer.load(Object.keys(packings).filter((file) => !packings[file]?.partOf));
  return {
    factoryOf: (file) =>
      packer
        .pack('script.js', `${PLACEHOLDER}(${JSON.stringify(file)})`)
        .map(({ text }) => text)
        .join(''),
    namesOf: (file) => packer.namesOf(file),
  };
}

/** The first way in which two factories differ. */
export function differenceOf(
  donor: string,
  candidate: string,
  isStrict: boolean,
): string | undefined {
  const loading = { url: 'http://file/', isModule: false, isInCycle: true };
  if (donor === candidate) return undefined;
  // A method is compared as the row of a table that it was.
  const isMethod = donor.endsWith('}).factory');
  const rows = [donor.slice(0, -'.factory'.length), `({ factory: ${candidate} })`];
  const [before, now] = (isMethod ? rows : [donor, candidate]).map(
    (code) => `${isStrict ? '"use strict";' : ''}table(${code});`,
  );
  try {
    return compareScripts(formOf(before as string, loading), formOf(now as string, loading))
      .differences[0]?.message;
  } catch (error) {
    if (error instanceof SyntaxError || error instanceof RangeError) return error.message;
    throw error;
  }
}

export function hasOneMeaning(one: string, other: string, isStrict: boolean): boolean {
  return differenceOf(one, other, isStrict) === undefined;
}
