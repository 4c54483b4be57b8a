import { withCandidateSite } from '../../engine/workspace/build/candidate-site.ts';
import { runGate } from '../../engine/prove/gate/gate.ts';
import { shareBrowser, withBrowser } from '../../engine/browser/page/browser.ts';
import { withPageSession } from '../../engine/browser/page/session.ts';
import { playScenario } from '../../engine/browser/scenario/play.ts';
import { loadScenarios } from '../../engine/browser/scenario/store.ts';
import { bindingsOf, identifiersOf } from '../../engine/code/bindings.ts';
import { applyTextEdits } from '../../engine/code/edit.ts';
import { parentOf } from '../../engine/code/parents.ts';
import { type ParsedSource, parse } from '../../engine/code/parse.ts';
import type { Verdict } from '../../engine/protocol/report.ts';
import { readText } from '../../engine/support/files.ts';
import { type Workspace, workspacePath } from '../../engine/workspace/layout.ts';
import { withStagedCandidate } from '../../engine/workspace/staging.ts';
import { listCandidateFiles } from '../../engine/workspace/tree.ts';
import { unminifiedWorkspace } from '../support/restored.ts';
import { alternate } from '../support/side-by-side.ts';
import { type Comparison, type Measure, ROUNDS, compareTimes, timeOf } from './comparison.ts';

/** The least that a gate must do. It takes no picture and compares nothing. */
function buildAndPlay(workspace: Workspace): Promise<void> {
  return withCandidateSite(workspace, {}, (site) =>
    withBrowser({}, async (browser) => {
      for (const scenario of await loadScenarios(workspace)) {
        await withPageSession(browser, site, {}, (session) => playScenario(session, scenario));
      }
    }),
  );
}

async function passGate(workspace: Workspace, expected: Verdict): Promise<void> {
  const { verdict, reason } = await runGate(workspace, { searchSteps: 0 });
  if (verdict !== expected) throw new Error(`The gate is ${verdict}, not ${expected}: ${reason}`);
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

async function measureApp(app: string): Promise<Comparison[]> {
  const workspace = await unminifiedWorkspace(app);
  const scripts = (await listCandidateFiles(workspace)).filter((name) =>
    /^src\/.*\.js$/.test(name),
  );
  const texts = await Promise.all(scripts.map((file) => readText(workspacePath(workspace, file))));
  const largest = texts.indexOf(texts.reduce((a, b) => (b.length > a.length ? b : a)));
  const source = parse(scripts[largest] ?? '', texts[largest] ?? '');
  const rows: Comparison[] = [];
  for (const { title, verdict, atMost, edit } of EDITS) {
    await passGate(workspace, 'green');
    const timeAfterEdit = (work: (edited: Workspace) => Promise<void>): Promise<number> => {
      const edits = new Map([[source.file, edit(source)]]);
      return withStagedCandidate(workspace, edits, (edited) => timeOf(() => work(edited)));
    };
    const times = await alternate(ROUNDS, {
      ours: () => timeAfterEdit((edited) => passGate(edited, verdict)),
      beside: () => timeAfterEdit(buildAndPlay),
    });
    rows.push(
      compareTimes(`Gate after ${title} in ${app}, beside a build and a run`, times, atMost),
    );
  }
  return rows;
}

export const measure: Measure = () =>
  shareBrowser({}, async () => [
    ...(await measureApp('sample')),
    ...(await measureApp('speedscope')),
  ]);
