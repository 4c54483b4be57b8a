// Both sides are whole processes, each after an edit of the largest script.
import fs from 'node:fs/promises';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { bindingsOf, identifiersOf } from '../../engine/code/bindings.ts';
import { applyTextEdits } from '../../engine/code/edit.ts';
import { parentOf } from '../../engine/code/parents.ts';
import { type ParsedSource, parse } from '../../engine/code/parse.ts';
import type { GateReport } from '../../engine/protocol/change.ts';
import type { Verdict } from '../../engine/protocol/report.ts';
import { readText, writeAtomic } from '../../engine/support/files.ts';
import { PACKAGE_ROOT } from '../../engine/support/installation.ts';
import { listCandidateFiles } from '../../engine/workspace/tree.ts';
import { costOfDrydock, costOfNode } from '../support/process-cost.ts';
import { unminifiedWorkspace } from '../support/restored.ts';
import { alternate } from '../support/side-by-side.ts';
import { type Comparison, type Measure, compareTimes } from './comparison.ts';

const ROUNDS = 3;

/** The least that a gate must do. It takes no picture and compares nothing. */
const BARE_PROGRAM = `
  const [engine, root] = process.argv.slice(1);
  const names = ['workspace/open', 'workspace/build/candidate-site', 'browser/page/browser',
    'browser/page/session', 'browser/scenario/store', 'browser/scenario/play'];
  Promise.all(names.map((name) => import(engine + '/' + name + '.js'))).then(async (modules) => {
    const drydock = Object.assign({}, ...modules);
    const workspace = await drydock.openWorkspace(root);
    await drydock.withCandidateSite(workspace, {}, (site) =>
      drydock.withBrowser({}, async (browser) => {
        for (const scenario of await drydock.loadScenarios(workspace)) {
          await drydock.withPageSession(browser, site, {}, (session) =>
            drydock.playScenario(session, scenario));
        }
      }));
  });
`;

async function timeBare(root: string): Promise<number> {
  const engine = pathToFileURL(path.join(PACKAGE_ROOT, 'dist', 'engine')).href;
  return (await costOfNode(['-e', BARE_PROGRAM, engine, root])).milliseconds;
}

async function timeGate(root: string, expected: Verdict): Promise<number> {
  const run = await costOfDrydock(['gate', root, '--search-steps=0', '--json']);
  const { verdict, reason } = JSON.parse(run.stdout) as GateReport;
  if (verdict !== expected) throw new Error(`The gate is ${verdict}, not ${expected}: ${reason}`);
  return run.milliseconds;
}

/** Each edit differs from all before it, so that no cache has its answer. */
const EDITS = [
  { title: 'a rename', verdict: 'green', atMost: 0.3, edit: renameParameter },
  { title: 'a change of logic', verdict: 'yellow', atMost: 1.3, edit: addStatement },
] as const;

function renameParameter(source: ParsedSource): string {
  const binding = bindingsOf(source).all.findLast(
    (one) =>
      one.kind === 'param' &&
      [...identifiersOf(one)].every((name) => parentOf(name)?.type !== 'Property'),
  );
  if (!binding) throw new Error(`${source.file} has no parameter to rename.`);
  const text = `renamed${Date.now()}`;
  const edits = [...identifiersOf(binding)].map(({ start, end }) => ({ start, end, text }));
  return applyTextEdits(source.text, edits);
}

function addStatement({ text }: ParsedSource): string {
  return `${text}\nMath.abs(${Date.now()});\n`;
}

async function largestScriptOf(candidateRoot: string): Promise<ParsedSource> {
  const scripts = (await listCandidateFiles({ candidateRoot }))
    .filter((name) => /^src\/.*\.js$/.test(name))
    .map((name) => path.join(candidateRoot, name));
  const texts = await Promise.all(scripts.map((file) => readText(file)));
  const largest = texts.indexOf(texts.reduce((a, b) => (b.length > a.length ? b : a)));
  return parse(scripts[largest] ?? '', texts[largest] ?? '');
}

async function measureApp(app: string, folder: string): Promise<Comparison[]> {
  const root = path.join(folder, app);
  await fs.cp((await unminifiedWorkspace(app)).root, root, { recursive: true });
  const source = await largestScriptOf(root);
  await timeGate(root, 'green');
  const rows: Comparison[] = [];
  for (const { title, verdict, atMost, edit } of EDITS) {
    const times = await alternate(ROUNDS, {
      async ours() {
        await writeAtomic(source.file, edit(source));
        return timeGate(root, verdict);
      },
      beside: () => timeBare(root),
    });
    rows.push(
      compareTimes(`Gate after ${title} in ${app}, beside a build and a run`, times, atMost),
    );
  }
  return rows;
}

export const measure: Measure = async (folder) => [
  ...(await measureApp('sample', folder)),
  ...(await measureApp('speedscope', folder)),
];
