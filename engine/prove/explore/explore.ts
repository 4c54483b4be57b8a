import { appendEntry } from '../../workspace/ledger/append.ts';
import { withBrowser } from '../../browser/page/browser.ts';
import { withPageSession } from '../../browser/page/session.ts';
import { donorSite } from '../../workspace/site.ts';
import { type DonorRuns, runDonor } from '../parity/donor-runs.ts';
import type { BrowserChoice, Job } from '../../protocol/operation.ts';
import type { ExploreResult } from '../../protocol/operations/parity.ts';
import { type Scenario, type Step, scenarioSchema } from '../../protocol/scenario.ts';
import {
  FIRST_STATE,
  fingerprintOfScenario,
  requireReplaceable,
  saveScenario,
} from '../../browser/scenario/store.ts';
import { loadPageScript } from '../../support/page-script.ts';
import { countOf, shorten } from '../../support/text.ts';
import type { Workspace } from '../../workspace/layout.ts';
import type { Move } from './choose.ts';
import { describeMove, wander } from './wander.ts';

export interface ExploreOptions extends BrowserChoice, Job {
  readonly name?: string;
  /** The most actions to take. */
  readonly actions?: number;
  readonly seed?: number;
}

/** How often one action is taken out before the scenario is cut short at it instead. */
const MAX_REMOVALS = 2;

function toScenario(name: string, moves: readonly Move[]): Scenario {
  const steps = moves.flatMap((move, index): Step[] => [
    ...move.steps,
    { do: 'state', name: shorten(`${index + 1}. ${describeMove(move)}`, 60) },
  ]);
  const opening = [{ do: 'open' }, { do: 'state', name: FIRST_STATE }];
  return { name, ...scenarioSchema.parse({ source: 'explored', steps: [...opening, ...steps] }) };
}

/** The first state that proves nothing, with the reason. */
function firstDoubt({
  references,
  fault,
}: DonorRuns): { state: number; reason: string } | undefined {
  for (const [state, { unstable, isBlank }] of references.entries()) {
    if (unstable[0])
      return { state, reason: `the donor is unstable after it (${unstable[0].message})` };
    if (isBlank) return { state, reason: 'the donor shows nothing after it' };
  }
  return fault ? { state: references.length, reason: fault } : undefined;
}

/** Explores the donor, and keeps the actions after which the donor agrees with itself. */
export function exploreDonor(
  workspace: Workspace,
  options: ExploreOptions = {},
): Promise<ExploreResult> {
  const { name = 'explored', actions = 12, seed = 1, signal, onProgress } = options;
  return withBrowser(options, async (browser) => {
    await requireReplaceable(workspace, name);
    const initScripts = [await loadPageScript('prove/explore/listeners')];
    const { moves, leftOut } = await withPageSession(
      browser,
      await donorSite(workspace),
      { signal, initScripts },
      (session) => wander(session, { actions, seed, signal, onProgress }),
    );
    for (let removals = 0; moves.length > 0; removals++) {
      const doubt = firstDoubt(
        await runDonor(workspace, browser, toScenario(name, moves), options),
      );
      // Trouble on the first screen is not an action's fault, and parity will report it.
      if (!doubt || doubt.state === 0) break;
      const removed = moves.splice(doubt.state - 1, removals < MAX_REMOVALS ? 1 : moves.length);
      const rest =
        removed.length > 1 ? `, and the ${countOf(removed.length - 1, 'action')} after it` : '';
      leftOut.push(`${describeMove(removed[0] as Move)}${rest}: ${doubt.reason}`);
    }
    const scenario = toScenario(name, moves);
    const file = await saveScenario(workspace, {
      ...scenario,
      generatedAs: fingerprintOfScenario(scenario),
    });
    await appendEntry(workspace.root, {
      kind: 'tool-invocation',
      phase: 'parity',
      summary: `Explored the donor in ${countOf(moves.length, 'action')}`,
      details: { file, seed, leftOut },
    });
    return { scenario, file, states: moves.length + 1, leftOut };
  });
}
