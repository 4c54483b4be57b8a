// Fetches published versions with npm, without their dependencies and without running anything.
import fs from 'node:fs/promises';
import path from 'node:path';
import semver from 'semver';
import { z } from 'zod';
import { type InstalledPackage, openPackage } from '../../engine/packages/resolve.ts';
import { messageOf } from '../../engine/support/errors.ts';
import { exists, removeTree } from '../../engine/support/files.ts';
import { PACKAGE_ROOT } from '../../engine/support/installation.ts';
import { readJsonIfValid, writeJson } from '../../engine/support/json.ts';
import { runNpm } from '../../engine/support/npm.ts';
import { runProgram } from '../../engine/support/processes.ts';

const CACHE = path.join(PACKAGE_ROOT, '.cache', 'signatures');
/** The folder that each `name@range` led to. Delete it to sample the newest releases again. */
const RESOLVED = path.join(CACHE, 'resolved.json');
const BATCH = 40;

const resolved = (await readJsonIfValid(RESOLVED, z.record(z.string(), z.string()))) ?? {};

async function unpack(tarball: string): Promise<string> {
  const name = path.basename(tarball, '.tgz');
  const folder = path.join(CACHE, name);
  if (await exists(folder)) return name;
  const partial = await fs.mkdtemp(`${folder}-`);
  const skipped = ['map', 'ts', 'mts', 'cts', 'tsx', 'md', 'css', 'scss', 'less', 'svg', 'png'];
  const flags = ['--strip-components=1', ...skipped.map((ending) => `--exclude=*.${ending}`)];
  const { exitCode, stderr } = await runProgram('tar', [...flags, '-xzf', tarball], {
    cwd: partial,
  });
  if (exitCode !== 0) throw new Error(`tar failed on ${tarball}: ${stderr}`);
  await fs.rename(partial, folder);
  return name;
}

async function fetchBatch(specs: readonly string[]): Promise<void> {
  const cwd = await fs.mkdtemp(path.join(CACHE, 'pack-'));
  try {
    const flags = ['--loglevel=error', '--ignore-scripts', '--prefer-offline'];
    const tarballs = (await runNpm(['pack', ...flags, ...specs], { cwd })).trim().split('\n');
    for (const [index, spec] of specs.entries()) {
      resolved[spec] = await unpack(path.join(cwd, tarballs[index] ?? ''));
    }
    await writeJson(RESOLVED, resolved);
  } catch (error) {
    if (specs.length === 1) return console.error(`Left out: ${messageOf(error).split('\n')[0]}`);
    const half = specs.length >> 1;
    await fetchBatch(specs.slice(0, half));
    await fetchBatch(specs.slice(half));
  } finally {
    await removeTree(cwd);
  }
}

export interface Wanted {
  readonly name: string;
  readonly range: string;
}

const specOf = ({ name, range }: Wanted): string => `${name}@${range}`;

/** The newest release in each range. Undefined for one that the registry does not give. */
export async function download(
  wanted: readonly Wanted[],
): Promise<(InstalledPackage | undefined)[]> {
  await fs.mkdir(CACHE, { recursive: true });
  const fromRegistry = wanted.filter(({ range }) => range === 'latest' || semver.validRange(range));
  const missing = [...new Set(fromRegistry.map(specOf))].filter((spec) => !resolved[spec]);
  for (let from = 0; from < missing.length; from += BATCH) {
    console.error(`Fetching ${from + 1} to ${from + BATCH} of ${missing.length}`);
    await fetchBatch(missing.slice(from, from + BATCH));
  }
  return Promise.all(
    wanted.map(async (one) => {
      const folder = resolved[specOf(one)];
      return folder ? openPackage(path.join(CACHE, folder), one.name) : undefined;
    }),
  );
}
