// The share of an app's functions that an explored scenario runs in the donor. It restores nothing.
// npm run bench -- explore [--real] [--actions=200] [--seconds=300] [--seed=1] [--before=<drydock.js>] [--missed] [<app> …]
// With no app it takes the six of known source, and counts their own functions alone. --real takes
// the corpus. --before names an earlier release, whose explorer is measured beside today's.
import fs from 'node:fs/promises';
import os from 'node:os';
import path from 'node:path';
import { parseArgs } from 'node:util';
import { AnyMap, traceSegment } from '@jridgewell/trace-mapping';
import { shareBrowser, withBrowser } from '../../engine/browser/page/browser.ts';
import { withPageSession } from '../../engine/browser/page/session.ts';
import { performStep } from '../../engine/browser/scenario/perform.ts';
import { loadScenarios } from '../../engine/browser/scenario/store.ts';
import { listElements, scriptKindOf } from '../../engine/code/html.ts';
import { tryParse } from '../../engine/code/parse.ts';
import { lineIndexOf } from '../../engine/code/positions.ts';
import type { Scenario } from '../../engine/protocol/scenario.ts';
import { analyse } from '../../engine/prove/coverage/functions.ts';
import { Reach } from '../../engine/prove/coverage/reach.ts';
import { exploreDonor } from '../../engine/prove/explore/explore.ts';
import { messageOf } from '../../engine/support/errors.ts';
import { listFiles, readIfExists, readText, removeTree } from '../../engine/support/files.ts';
import { runProgram } from '../../engine/support/processes.ts';
import { initWorkspace } from '../../engine/workflows/restore/intake/intake.ts';
import { openWorkspace } from '../../engine/workspace/open.ts';
import { type Site, donorSite, folderSite } from '../../engine/workspace/site.ts';
import { corpusApp, listCorpus } from '../support/corpus.ts';
import { KNOWN_APPS, type KnownApp, knownApp } from '../support/known.ts';

const OPTIONS = {
  real: { type: 'boolean' },
  missed: { type: 'boolean' },
  actions: { type: 'string' },
  seconds: { type: 'string' },
  seed: { type: 'string' },
  before: { type: 'string' },
} as const;

type Settings = ReturnType<typeof parseArgs<{ options: typeof OPTIONS }>>['values'];

/** Where each function is in the source, by its script's length and its own end. */
type Functions = Map<string, string>;

function functionsIn(text: string): ReturnType<typeof analyse> {
  const parsed = tryParse('script.js', text);
  return parsed.ok ? analyse(parsed.source) : [];
}

async function allFunctions({ folder }: Site): Promise<Functions> {
  const functions: Functions = new Map();
  for (const file of (await listFiles(folder)).filter((name) => /\.([cm]?js|html)$/.test(name))) {
    const text = await readText(path.join(folder, file));
    const scripts = file.endsWith('.html')
      ? listElements(text)
          .filter(scriptKindOf)
          .map(({ content }) => text.slice(content.start, content.end))
      : [text];
    for (const script of scripts) {
      for (const { end, line } of functionsIn(script))
        functions.set(`${script.length} ${end}`, `${file}:${line}`);
    }
  }
  return functions;
}

/** Those whose body the map traces to a file of the app's source. */
async function ownFunctions({ source, distWithMaps }: KnownApp): Promise<Functions> {
  const authored = await listFiles(source);
  const functions: Functions = new Map();
  for (const file of (await listFiles(distWithMaps)).filter((name) => name.endsWith('.js'))) {
    const text = await readText(path.join(distWithMaps, file));
    const linked = /sourceMappingURL=(\S+)\s*$/.exec(text)?.[1] ?? `${path.basename(file)}.map`;
    const stored = await readIfExists(path.join(distWithMaps, path.dirname(file), linked));
    if (!stored) continue;
    const [map, lines] = [AnyMap(stored.toString()), lineIndexOf(text)];
    for (const { start, bodyStart, end } of functionsIn(text)) {
      const [first, last] = [lines.positionAt(start), lines.positionAt(end - 1)];
      const [column = -1, index, line = 0] =
        traceSegment(map, last.line - 1, last.column - 1) ?? [];
      // A bundler's helper has no entry of its own, and would take its neighbour's.
      const isMapped =
        index !== undefined && (last.line > first.line || column >= first.column - 1);
      const name = (isMapped && map.sources[index]?.replace(/\?.*/, '')) || 'node_modules';
      const own =
        !name.includes('node_modules') && authored.find((one) => `/${name}`.endsWith(`/${one}`));
      if (own)
        functions.set(
          `${text.length} ${end}`,
          `${own}:${line + 1} ${text.slice(bodyStart, end).slice(0, 70)}`,
        );
    }
  }
  return functions;
}

/** What has run after the first step, and after the last. */
function play(site: Site, { steps }: Scenario): Promise<[Set<string>, Set<string>]> {
  return withBrowser({}, (browser) =>
    withPageSession(browser, site, {}, async (session) => {
      const reach = new Reach(session);
      const ran = new Set<string>();
      let atFirst: Set<string> | undefined;
      await reach.start();
      for (const step of steps.filter((one) => one.do !== 'state')) {
        await performStep(session, step);
        for (const { script, end } of (await reach.take()).ran) ran.add(`${script.length} ${end}`);
        atFirst ??= new Set(ran);
      }
      return [atFirst ?? ran, ran];
    }),
  );
}

async function measure(name: string, workspaceRoot: string, settings: Settings): Promise<void> {
  const known = KNOWN_APPS.some((one) => one === name) ? await knownApp(name) : undefined;
  const { folder, open } = known ? { folder: known.dist, open: undefined } : await corpusApp(name);
  await initWorkspace({ input: folder, workspaceRoot, open });
  const workspace = await openWorkspace(workspaceRoot);
  const donor = await donorSite(workspace);
  const site = known ? folderSite(known.distWithMaps, donor.open) : donor;
  const functions = known ? await ownFunctions(known) : await allFunctions(donor);
  const shareOf = (ran: ReadonlySet<string>): string =>
    `${((100 * [...functions.keys()].filter((key) => ran.has(key)).length) / functions.size).toFixed(1)}%`;

  const [actions, seconds, seed] = [settings.actions, settings.seconds, settings.seed].map(
    (value) => (value ? Number(value) : undefined),
  );
  const startedAt = Date.now();
  const { scenario, stepsTried, states, ranOutOfTime, leftOut } = await exploreDonor(workspace, {
    actions,
    seconds,
    seed,
  });
  const effort = `${stepsTried} steps tried, ${states} states kept, ${Math.round((Date.now() - startedAt) / 1000)} s`;
  const [opened, after] = await play(site, scenario);
  let before = '';
  if (settings.before) {
    const { exitCode, stderr } = await runProgram(process.execPath, [
      settings.before,
      'explore',
      workspaceRoot,
      '--name=before',
    ]);
    if (exitCode !== 0) throw new Error(`${settings.before} could not explore: ${stderr}`);
    const [earlier] = (await loadScenarios(workspace, ['before'])) as [Scenario];
    before = `, before ${shareOf((await play(site, earlier))[1])}`;
  }
  const counted = `${functions.size} ${known ? 'own ' : ''}functions`;
  console.log(
    `${name}: ${counted}, first screen ${shareOf(opened)}${before}, explored ${shareOf(after)} (${effort}${ranOutOfTime ? ', out of time' : ''})`,
  );
  if (!settings.missed) return;
  for (const reason of leftOut) console.log(`  left out: ${reason}`);
  for (const [key, place] of functions) if (!after.has(key)) console.log(`  missed: ${place}`);
}

export async function run(args: string[]): Promise<void> {
  const { values, positionals } = parseArgs({ args, options: OPTIONS, allowPositionals: true });
  const all = values.real ? (await listCorpus()).map(({ name }) => name) : KNOWN_APPS;
  const scratch = await fs.mkdtemp(path.join(os.tmpdir(), 'drydock-explore-'));
  for (const name of positionals.length > 0 ? positionals : all) {
    await shareBrowser({}, () => measure(name, path.join(scratch, name), values)).catch(
      (error: unknown) => {
        console.log(`${name}: could not be measured. ${messageOf(error)}`);
        process.exitCode = 2;
      },
    );
  }
  await removeTree(scratch);
}
