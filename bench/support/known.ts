// Six small apps whose source is known, each built by its usual tools.
import fs from 'node:fs/promises';
import os from 'node:os';
import path from 'node:path';
import { withLock } from '../../engine/support/file-lock.ts';
import { listFiles, readIfExists, removeTree, writeAtomic } from '../../engine/support/files.ts';
import { sha256OfFile, sha256OfJson } from '../../engine/support/hash.ts';
import { PACKAGE_ROOT } from '../../engine/support/installation.ts';
import { runNpm } from '../../engine/support/npm.ts';

export const KNOWN_APPS = ['react', 'vue', 'svelte', 'angular', 'next', 'es5'] as const;

export interface KnownApp {
  readonly source: string;
  /** The site as deployed, which opens at `/`. */
  readonly dist: string;
  /** The same with full source maps. */
  readonly distWithMaps: string;
}

/** Outside the repository, where no tool finds Drydock's own packages or settings. */
const CACHE = process.env.DRYDOCK_KNOWN ?? path.join(os.tmpdir(), 'drydock-known');
const NO_TELEMETRY = { NEXT_TELEMETRY_DISABLED: '1', NG_CLI_ANALYTICS: 'false' };
const BUILD_TIMEOUT_MS = 900_000;

/** The folders of a known app. It is built on first use, and again when its source changes. */
export async function knownApp(name: string): Promise<KnownApp> {
  if (!KNOWN_APPS.some((known) => known === name)) {
    throw new Error(`There is no known app named ${name}. Choose from ${KNOWN_APPS.join(', ')}.`);
  }
  const original = path.join(PACKAGE_ROOT, 'bench', 'known', name);
  const folder = path.join(CACHE, name);
  const app = {
    source: path.join(folder, 'source'),
    dist: path.join(folder, 'dist'),
    distWithMaps: path.join(folder, 'dist-maps'),
  };
  const marker = path.join(folder, '.built');
  const fingerprint = await fingerprintOf(original);
  await withLock(`${folder}.lock`, { timeoutMs: BUILD_TIMEOUT_MS }, async () => {
    if ((await readIfExists(marker))?.toString() === fingerprint) return;
    await removeTree(marker);
    await removeTree(app.source);
    await fs.cp(original, app.source, { recursive: true });
    await build(app, path.join(folder, 'work'));
    await writeAtomic(marker, fingerprint);
  });
  return app;
}

async function fingerprintOf(folder: string): Promise<string> {
  const files = await listFiles(folder);
  const hashes = await Promise.all(files.map((file) => sha256OfFile(path.join(folder, file))));
  return sha256OfJson([files, hashes]);
}

async function build({ source, dist, distWithMaps }: KnownApp, work: string): Promise<void> {
  await fs.mkdir(work, { recursive: true });
  for (const entry of await fs.readdir(work)) {
    if (entry !== 'node_modules') await removeTree(path.join(work, entry));
  }
  await fs.cp(source, work, { recursive: true });
  const options = { cwd: work, env: { ...process.env, ...NO_TELEMETRY } };
  await runNpm(['install', '--ignore-scripts', '--no-audit', '--no-fund'], options);
  for (const [script, target] of Object.entries({ build: dist, 'build:maps': distWithMaps })) {
    await runNpm(['run', script], { ...options, timeoutMs: BUILD_TIMEOUT_MS });
    await removeTree(target);
    await fs.rename(path.join(work, 'dist'), target);
  }
}
