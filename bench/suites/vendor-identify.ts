// Scores library detection and naming against source maps, which the detection never reads.
// Arguments: `held-out`, `tuned-on`, corpus apps or folders. The default is the corpus's two with maps.
// Precise is the share of what was called a library's that is one, and complete the share of library
// code that was found. CommonJS exports keep their names anyway, and are not counted.
import path from 'node:path';
import { signatureOf } from '../../engine/packages/identify/signatures.ts';
import { PACKAGE_ROOT } from '../../engine/support/installation.ts';
import { formatTable } from '../../engine/support/text.ts';
import { corpusApp, listCorpus } from '../support/corpus.ts';
import {
  type LibraryImport,
  type Stretch,
  compareNames,
  compareOwners,
  readMappedScripts,
} from '../vendor/attribution.ts';

const LISTS = ['held-out', 'tuned-on'];
const HEADER = ['app', 'library kB', 'own kB', 'precise', 'complete', 'of signed', 'same package'];

const sizeOf = (stretches: readonly Stretch[]): number =>
  stretches.reduce((sum, { size }) => sum + size, 0);

function percent(part: number, whole: number): string {
  return whole === 0 ? '-' : `${((100 * part) / whole).toFixed(1)}%`;
}

/** The signature that a package's code is under. Vue, d3, lit and PixiJS are made of many. */
function signedAs(name: string): string | undefined {
  const [, family] =
    /^@?(vue(?=\/)|d3(?=-)|lit(?=[-/])|pixi(?=\/)|redux-saga(?=\/))/.exec(name) ?? [];
  return (signatureOf(name) ?? signatureOf(family === 'pixi' ? 'pixi.js' : (family ?? '')))?.name;
}

function rowOf(
  app: string,
  stretches: readonly Stretch[],
  imports: readonly LibraryImport[],
): string[] {
  const library = stretches.filter(({ truth }) => truth);
  const found = library.filter((one) => one.found);
  const signed = library.filter(({ truth }) => signedAs(truth));
  const right = imports.filter(({ real, given = '' }) => real.includes(given));
  const wrong = imports.filter(({ given }) => given).length - right.length;
  return [
    app,
    (sizeOf(library) / 1000).toFixed(0),
    ((sizeOf(stretches) - sizeOf(library)) / 1000).toFixed(0),
    percent(sizeOf(found), sizeOf(stretches.filter((one) => one.found))),
    percent(sizeOf(found), sizeOf(library)),
    percent(sizeOf(signed.filter((one) => one.found)), sizeOf(signed)),
    percent(sizeOf(found.filter((one) => signedAs(one.truth) === one.found)), sizeOf(found)),
    `${right.length} of ${imports.length}`,
    String(wrong),
    String(
      imports.filter((one) => one.given && one.given === one.written && !right.includes(one))
        .length,
    ),
  ];
}

async function foldersFor(arg: string): Promise<[string, string][]> {
  if (/[\\/]/.test(arg)) return [[arg, arg]];
  if (!LISTS.includes(arg)) return [[arg, (await corpusApp(arg)).folder]];
  const list = path.join(PACKAGE_ROOT, 'bench', `${arg}.json`);
  const folders: [string, string][] = [];
  for (const { name } of await listCorpus(list))
    folders.push([name, (await corpusApp(name, list)).folder]);
  return folders;
}

export async function run(args: string[]): Promise<void> {
  const rows = [[...HEADER, 'real names', 'other names', 'of those, as the app wrote']];
  const [stretches, imports]: [Stretch[][], LibraryImport[][]] = [[], []];
  for (const arg of args.length > 0 ? args : ['molstar', 'signalk-panel']) {
    for (const [app, folder] of await foldersFor(arg)) {
      const scripts = await readMappedScripts(folder);
      const [owners, names] = [compareOwners(scripts), compareNames(scripts)];
      rows.push(rowOf(app, owners, names));
      stretches.push(owners);
      imports.push(names);
    }
  }
  console.log(formatTable([...rows, rowOf('all', stretches.flat(), imports.flat())]));
}
