import path from 'node:path';
import { transformWithOxc } from 'vite';
import { z } from 'zod';
import {
  type Route,
  SITE_MAP_FILE,
  type SiteMap,
  formatSiteMap,
  readSiteMap,
} from '../../engine/workspace/build/site-map.ts';
import { initWorkspace } from '../../engine/workflows/restore/intake/intake.ts';
import { checkParity } from '../../engine/prove/parity/run.ts';
import { planSeed } from '../../engine/workflows/restore/seed/seed.ts';
import { listFiles, readText, removeTree, writeAtomic } from '../../engine/support/files.ts';
import { readJsonIfValid, writeJson } from '../../engine/support/json.ts';
import { runProgram } from '../../engine/support/processes.ts';
import { tryParse } from '../../engine/code/parse.ts';
import { walk } from '../../engine/code/walk.ts';
import { findWakaru } from '../../engine/transform/unminify/wakaru.ts';
import { writeEdits } from '../../engine/workspace/edits.ts';
import { type Workspace, workspacePath } from '../../engine/workspace/layout.ts';
import { openWorkspace } from '../../engine/workspace/open.ts';
import { corpusApp } from '../support/corpus.ts';
import { BENCH_CACHE, installPackages } from '../support/packages.ts';
import { type Readability, measureReadability } from './readability.ts';

export const PEERS = ['wakaru', 'webcrack'] as const;

type Peer = (typeof PEERS)[number];

/** An app from outside the corpus, and what else to measure in the tool's output. */
interface OtherApp<Measures> {
  readonly folder: string;
  measure(root: string): Promise<Measures>;
}

export interface PeerResult<Measures> {
  readonly measures?: Measures;
  /** Undefined if the tool did not finish. */
  readonly readability?: Readability;
  readonly runs: string;
  readonly seconds: number;
}

const APP_TIMEOUT_MS = 300_000;
const WHOLE_SCRIPT = 'deobfuscated.js';

export async function webcrackArguments(input: string, output: string): Promise<string[]> {
  const cli = path.join(await installPackages(['webcrack@2']), 'node_modules/webcrack/dist/cli.js');
  // Its deobfuscator needs a native sandbox, and none of these apps is obfuscated.
  return [cli, input, '--no-deobfuscate', '--output', output];
}

async function commandOf(peer: Peer, input: string, output: string): Promise<[string, string[]]> {
  if (peer === 'wakaru') return [findWakaru() ?? 'wakaru', [input, '--unpack', '--output', output]];
  return [process.execPath, await webcrackArguments(input, output)];
}

/** webcrack writes the whole script again beside any modules that it finds in it. */
function chooseOutput(texts: Map<string, string>): Map<string, string> {
  const whole = texts.get(WHOLE_SCRIPT);
  if (whole === undefined) return texts;
  const modules = new Map([...texts].filter(([file]) => file !== WHOLE_SCRIPT));
  const areMostOfIt = [...modules.values()].join('').length > whole.length / 2;
  return areMostOfIt ? modules : new Map([[WHOLE_SCRIPT, whole]]);
}

/** The modules lie one folder deeper than their script did, and so further from other scripts. */
function withImportsMended(file: string, modules: ReadonlyMap<string, string>): string {
  const relativeImport = /(?<=\b(?:from|import)\s*\(?\s*["'`])\.\.?\/[^"'`]+/g;
  return (modules.get(file) ?? '').replace(relativeImport, (specifier) =>
    modules.has(path.posix.join(file, '..', specifier))
      ? specifier
      : path.posix.join('..', specifier),
  );
}

/** Puts the tool's files in place of one script, and returns the one to start from. */
async function adoptOutput(workspace: Workspace, route: Route, output: string): Promise<string> {
  const texts = new Map<string, string>();
  for (const file of (await listFiles(output)).filter((name) => /\.[jt]sx?$/.test(name))) {
    texts.set(file, await readText(path.join(output, file)));
  }
  const modules = chooseOutput(texts);
  const entry = ['entry.js', 'index.js', ...modules.keys()].find((name) => modules.has(name)) ?? '';
  const { source } = route;
  if (modules.size <= 1) {
    await writeEdits(workspace.root, new Map([[source, modules.get(entry) ?? '']]));
    return source;
  }
  const folder = source.replace(/\.\w+$/, '');
  const edits = new Map<string, string | null>(
    [...modules.keys()].map((file) => [`${folder}/${file}`, withImportsMended(file, modules)]),
  );
  // Other modules go on importing the script under its own name.
  const isModule = route.type === 'module';
  const target = `'./${path.posix.basename(folder)}/${entry}'`;
  const hasDefault = /\bexport default\b|\bas default\b/.test(modules.get(entry) ?? '');
  const forward = `export * from ${target};\n${hasDefault ? `export { default } from ${target};\n` : ''}`;
  await writeEdits(workspace.root, edits.set(source, isModule ? forward : null));
  return isModule ? source : `${folder}/${entry}`;
}

async function compileJsx(workspace: Workspace): Promise<void> {
  for (const file of await listFiles(workspacePath(workspace, 'src'))) {
    const location = workspacePath(workspace, 'src', file);
    const parsed = file.endsWith('.js') ? tryParse(file, await readText(location)) : undefined;
    let hasJsx = false;
    if (parsed?.ok)
      walk(parsed.source.program, (node) => void (hasJsx ||= node.type.startsWith('JSX')));
    if (!parsed?.ok || !hasJsx) continue;
    const { code } = await transformWithOxc(parsed.source.text, `${file}x`, {
      jsx: { runtime: 'classic' },
    });
    await writeAtomic(location, code);
  }
}

async function runPeer<Measures>(
  peer: Peer,
  app: string,
  root: string,
  other?: OtherApp<Measures>,
): Promise<PeerResult<Measures>> {
  const { folder, open } = other ? { ...other, open: undefined } : await corpusApp(app);
  await removeTree(root);
  await initWorkspace({ input: folder, workspaceRoot: root, open });
  const workspace = await openWorkspace(root);
  await writeEdits(root, await planSeed(workspace));
  const siteMap = (await readSiteMap(workspace)) as SiteMap;
  const page = workspacePath(workspace, 'index.html');
  let spentMs = 0;
  for (const [index, route] of Object.values(siteMap.routes).entries()) {
    if (route.type === 'style') continue;
    const output = workspacePath(workspace, '.lab', 'tmp', `output-${index}`);
    const command = await commandOf(peer, workspacePath(workspace, route.source), output);
    const startedAt = Date.now();
    const { exitCode, timedOut } = await runProgram(...command, {
      timeoutMs: APP_TIMEOUT_MS - spentMs,
    });
    spentMs += Date.now() - startedAt;
    if (timedOut) return { runs: 'did not finish', seconds: spentMs / 1000 };
    if (exitCode !== 0) continue;
    const entry = await adoptOutput(workspace, route, output);
    await writeAtomic(page, (await readText(page)).replaceAll(route.source, entry));
    route.source = entry;
  }
  await writeAtomic(workspacePath(workspace, SITE_MAP_FILE), formatSiteMap(siteMap));
  const readability = await measureReadability(workspace);
  const measures = await other?.measure(root);
  await compileJsx(workspace);
  const { verdict, buildError } = await checkParity(workspace, { stopEarly: true });
  const failure = buildError ? 'does not build' : 'differs';
  return {
    readability,
    measures,
    runs: verdict === 'red' ? failure : 'first screen same',
    seconds: spentMs / 1000,
  };
}

/** What another tool makes of an app. It does not change with Drydock, so it is kept. */
export async function peerResult<Measures>(
  peer: Peer,
  app: string,
  other?: OtherApp<Measures>,
): Promise<PeerResult<Measures>> {
  const root = path.join(BENCH_CACHE, 'peers', `${peer}-${app}`);
  const stored = await readJsonIfValid(`${root}.json`, z.custom<PeerResult<Measures>>());
  const result = stored ?? (await runPeer(peer, app, root, other));
  await writeJson(`${root}.json`, result);
  return result;
}
