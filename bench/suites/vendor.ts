// Scores `vendor map deterministic` against source maps that it never sees.
// Arguments pick libraries or bundlers by name; --verbose lists every mistake.
// Precision is over all entries, and recall over the package's named functions and classes.
import path from 'node:path';
import { exists, readText, writeAtomic } from '../../engine/support/files.ts';
import { hexOf, sha256 } from '../../engine/support/hash.ts';
import { formatTable } from '../../engine/support/text.ts';
import { parse } from '../../engine/code/parse.ts';
import { judge, librariesIn } from '../../engine/packages/identify/scan.ts';
import { mapSources } from '../../engine/transform/vendor/match/map.ts';
import { openPackage } from '../../engine/packages/resolve.ts';
import { installPackages } from '../support/packages.ts';
import { BENCH_APPS, type BenchApp } from '../vendor/apps.ts';
import { BUNDLERS, BUNDLER_PACKAGES } from '../vendor/bundlers.ts';
import { scoreMapping } from '../vendor/score.ts';

function share(bad: number, all: number): string {
  return `${((100 * (all - bad)) / all).toFixed(1)}% (${all - bad}/${all})`;
}

async function measure(
  app: BenchApp,
  bundler: string,
  tools: string,
  verbose: boolean,
): Promise<string[]> {
  const folder = path.join(tools, 'apps', `${app.vendor}-${hexOf(sha256(app.code)).slice(0, 8)}`);
  const file = path.join(folder, bundler, 'app.js');
  if (!(await exists(`${file}.map`))) {
    await writeAtomic(path.join(folder, 'main.js'), app.code);
    await BUNDLERS[bundler]?.(path.join(folder, 'main.js'), path.dirname(file), tools);
  }
  const started = performance.now();
  const bundle = parse('app.js', await readText(file));
  const found = await openPackage(path.join(tools, 'node_modules', app.vendor));
  const { entries } = await mapSources([bundle], found);
  const seconds = (performance.now() - started) / 1000;
  const score = scoreMapping(bundle, await readText(`${file}.map`), entries);
  const modified = entries.filter((entry) => entry.modified);
  if (verbose) {
    const changes = modified.map((entry) => `${entry.proposed}: ${entry.modified}`);
    console.error(file, { wrong: score.wrong, missed: score.missed.join(', '), modified: changes });
  }
  return [
    `${app.vendor} ${app.version}`,
    bundler,
    share(score.wrong.length, score.entries),
    share(score.missed.length, score.declarations),
    String(modified.length),
    librariesIn(bundle)
      .map((one) => `${one.signature.name} ${judge(one.signature, [one]).version ?? '?'}`)
      .join(', '),
    `${seconds.toFixed(1)} s`,
  ];
}

export async function run(args: string[]): Promise<void> {
  const specs = BENCH_APPS.map(({ vendor, version }) => `${vendor}@${version}`);
  const tools = await installPackages([...BUNDLER_PACKAGES, ...specs]);
  const pick = (names: string[]): string[] =>
    names.some((name) => args.includes(name)) ? names.filter((name) => args.includes(name)) : names;
  const vendors = pick(BENCH_APPS.map(({ vendor }) => vendor));
  const rows = [
    ['library', 'bundler', 'precision', 'recall', 'false alarms', 'identified', 'time'],
  ];
  for (const app of BENCH_APPS.filter(({ vendor }) => vendors.includes(vendor))) {
    for (const bundler of pick(Object.keys(BUNDLERS))) {
      rows.push(await measure(app, bundler, tools, args.includes('--verbose')));
    }
  }
  console.log(formatTable(rows));
}
