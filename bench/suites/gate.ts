// The gate after one edit, beside the least that it must do: one build and one run of the scenarios.
// npm run bench -- gate [<app>]
import { withCandidateSite } from '../../engine/build/candidate-site.ts';
import { runGate } from '../../engine/gate/gate.ts';
import { shareBrowser, withBrowser } from '../../engine/page/browser.ts';
import { withPageSession } from '../../engine/page/session.ts';
import { playScenario } from '../../engine/scenario/play.ts';
import { loadScenarios } from '../../engine/scenario/store.ts';
import { readText } from '../../engine/support/files.ts';
import { type Workspace, workspacePath } from '../../engine/workspace/layout.ts';
import { withStagedCandidate } from '../../engine/workspace/staging.ts';
import { listCandidateFiles } from '../../engine/workspace/tree.ts';
import { unminifiedWorkspace } from '../support/restored.ts';
import { alternate, median } from '../support/side-by-side.ts';

function buildAndPlay(workspace: Workspace): Promise<void> {
  return withCandidateSite(workspace, {}, (site) =>
    withBrowser({}, async (browser) => {
      for (const scenario of await loadScenarios(workspace)) {
        await withPageSession(browser, site, {}, (session) => playScenario(session, scenario));
      }
    }),
  );
}

export function run([app = 'sample']: string[]): Promise<void> {
  return shareBrowser({}, async () => {
    const workspace = await unminifiedWorkspace(app);
    await runGate(workspace);
    const file =
      (await listCandidateFiles(workspace)).find((name) => /^src\/.*\.js$/.test(name)) ?? '';
    const text = await readText(workspacePath(workspace, file));
    const timeAfterEdit = (work: (edited: Workspace) => Promise<unknown>): Promise<number> =>
      withStagedCandidate(
        workspace,
        new Map([[file, `${text}// ${Date.now()}\n`]]),
        async (edited) => {
          const startedAt = performance.now();
          await work(edited);
          return (performance.now() - startedAt) / 1000;
        },
      );
    const times = await alternate(5, {
      bare: () => timeAfterEdit(buildAndPlay),
      gate: () => timeAfterEdit(runGate),
    });
    const [bare, gate] = [median(times.bare), median(times.gate)];
    console.log(
      `Gate on ${app}: ${gate.toFixed(1)} s, bare build and run: ${bare.toFixed(1)} s (${(gate / bare).toFixed(2)}×)`,
    );
  });
}
