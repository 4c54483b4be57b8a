import fs from 'node:fs/promises';
import path from 'node:path';
import picomatch from 'picomatch';
import { exists, listFiles, readText, removeTree } from '../../engine/support/files.ts';
import { PACKAGE_ROOT } from '../../engine/support/installation.ts';
import { runNpm } from '../../engine/support/npm.ts';
import { portableName } from '../../engine/support/paths.ts';
import { runProgram } from '../../engine/support/processes.ts';
import { tryParse } from '../../engine/code/parse.ts';
import { landmarksOf } from '../../engine/packages/identify/landmarks.ts';
import { exportNamesOf } from '../../engine/code/modules/graph.ts';
import type { Library } from './catalogue.ts';

const MANY_EXPORTS = 10;
const CACHE = path.join(PACKAGE_ROOT, '.cache', 'signatures');

/** Unpacks one published version, without its dependencies and without running anything. */
export async function unpack(name: string, version: string): Promise<string> {
  const folder = path.join(CACHE, portableName(`${name}@${version}`));
  if (await exists(folder)) return folder;
  await fs.mkdir(CACHE, { recursive: true });
  const cwd = await fs.mkdtemp(`${folder}-`);
  try {
    const spec = `${name}@${version}`;
    const tarball = (await runNpm(['pack', '--silent', '--ignore-scripts', spec], { cwd })).trim();
    const skipped = ['--exclude=*.map', '--exclude=*.ts'];
    const { exitCode, stderr } = await runProgram('tar', [...skipped, '-xzf', tarball], { cwd });
    if (exitCode !== 0) throw new Error(`tar failed on ${tarball}: ${stderr}`);
    await fs.rename(path.join(cwd, 'package'), folder);
    return folder;
  } finally {
    await removeTree(cwd);
  }
}

/** The landmarks of one version's files, one file after another. */
export async function sampleWords({ name, files }: Library, version: string): Promise<string[]> {
  const folder = await unpack(name, version);
  const all = await listFiles(folder);
  const chosen = files
    .map((glob) => all.filter((file) => picomatch.isMatch(file, glob)))
    .find((found) => found.length > 0);
  if (!chosen) throw new Error(`${name}@${version} has none of ${files.join(', ')}.`);
  const perFile: (readonly string[])[] = [];
  for (const file of chosen) {
    const outcome = tryParse(file, await readText(path.join(folder, file)));
    if (!outcome.ok) continue;
    const { source } = outcome;
    // For `import * as name`, bundlers build an object whose keys are the exports, sorted.
    const exported = exportNamesOf({ source, imports: new Map() }).sort();
    perFile.push(
      landmarksOf(source.program).words,
      exported.length >= MANY_EXPORTS ? exported : [],
    );
  }
  return perFile.flat();
}
