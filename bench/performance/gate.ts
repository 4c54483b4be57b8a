import { withCandidateSite } from '../../engine/workspace/build/candidate-site.ts';
import { runGate } from '../../engine/prove/gate/gate.ts';
import { shareBrowser, withBrowser } from '../../engine/browser/page/browser.ts';
import { withPageSession } from '../../engine/browser/page/session.ts';
import { playScenario } from '../../engine/browser/scenario/play.ts';
import { loadScenarios } from '../../engine/browser/scenario/store.ts';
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

async function passGate(workspace: Workspace): Promise<void> {
  const { verdict, reason } = await runGate(workspace);
  if (verdict === 'red') throw new Error(`The gate stopped early: ${reason}`);
}

async function measureApp(app: string): Promise<Comparison> {
  const workspace = await unminifiedWorkspace(app);
  await passGate(workspace);
  const files = await listCandidateFiles(workspace);
  const file = files.find((name) => /^src\/.*\.js$/.test(name)) ?? '';
  const text = await readText(workspacePath(workspace, file));
  const timeAfterEdit = (work: (edited: Workspace) => Promise<void>): Promise<number> => {
    const edit = new Map([[file, `${text}// ${Date.now()}\n`]]);
    return withStagedCandidate(workspace, edit, (edited) => timeOf(() => work(edited)));
  };
  const times = await alternate(ROUNDS, {
    ours: () => timeAfterEdit(passGate),
    beside: () => timeAfterEdit(buildAndPlay),
  });
  return compareTimes(`Gate on ${app}, beside a build and a run`, times, 1.3);
}

export const measure: Measure = () =>
  shareBrowser({}, async () => [await measureApp('sample'), await measureApp('speedscope')]);
