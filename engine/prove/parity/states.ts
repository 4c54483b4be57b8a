import type { ParityReport, ParityState } from '../../protocol/parity.ts';
import type { Verdict } from '../../protocol/report.ts';
import type { Scenario } from '../../protocol/scenario.ts';
import { type ReachedState, statesOf } from '../../browser/scenario/play.ts';
import { FOUND_NAME } from '../../browser/scenario/store.ts';
import type { Workspace } from '../../workspace/layout.ts';
import type { Evidence } from './evidence.ts';
import type { JudgedState } from './judge.ts';
import { savePicture } from './store.ts';

function gapsOf(evidence?: Evidence): string[] {
  return evidence ? [...evidence.gl.gaps, ...evidence.gaps] : [];
}

async function savePictures(
  workspace: Workspace,
  { reference, evidence, pixels }: JudgedState,
): Promise<ParityState['pictures']> {
  const save = (picture: string): Promise<string> =>
    savePicture(workspace, picture, () => Buffer.from(picture, 'base64'));
  const donor = await save(reference.evidence.picture);
  if (!evidence) return { donor };
  const candidate = await save(evidence.picture);
  const key = JSON.stringify([donor, candidate, pixels, reference.evidence.maskedBoxes]);
  const difference = await savePicture(workspace, key, () =>
    reference.picture.drawDifference(evidence.picture),
  );
  return { donor, candidate, difference };
}

/** Turns a scenario's judged states into those of the report, and stores their pictures. */
export async function reportStates(
  workspace: Workspace,
  scenario: Scenario,
  judged: readonly JudgedState[],
): Promise<ParityState[]> {
  const named = statesOf(scenario);
  const states: ParityState[] = [];
  for (const [index, state] of judged.entries()) {
    const { reference, differences, pixels, minor = [], flaky = [] } = state;
    const once = flaky.map((found) => ({
      ...found,
      message: `In one of two candidate runs: ${found.message}`,
    }));
    const unstable = [...reference.unstable, ...once];
    const blank = reference.isBlank;
    const gaps = [...new Set([reference.evidence, state.evidence].flatMap(gapsOf))];
    let verdict: Verdict =
      unstable.length + minor.length + gaps.length > 0 || blank ? 'yellow' : 'green';
    if (differences.length > 0) verdict = 'red';
    const pictures = await savePictures(workspace, state);
    const reached = named[index] as ReachedState;
    states.push({
      scenario: scenario.name,
      ...reached,
      verdict,
      differences,
      ...(minor.length > 0 && { minor }),
      ...(gaps.length > 0 && { gaps }),
      unstable,
      blank,
      pixels,
      pictures,
    });
  }
  return states;
}

/** `doubts` are reasons, besides the states' own, why the run cannot be green. */
export function conclude(
  states: readonly ParityState[],
  doubts: readonly string[],
): Pick<ParityReport, 'verdict' | 'reason' | 'firstDifference' | 'isOnlyMinor'> {
  const at = ({ scenario, name }: ParityState): string => `At “${name}” in ${scenario}`;
  for (const state of states) {
    const [difference] = state.differences;
    if (!difference) continue;
    const firstDifference = { ...difference, scenario: state.scenario, state: state.name };
    const place =
      state.scenario === FOUND_NAME ? `After ${state.actions.join(', then ')}` : at(state);
    return { verdict: 'red', reason: `${place}: ${difference.message}`, firstDifference };
  }
  const stateDoubts = states.flatMap((state) => [
    ...(state.blank
      ? [`${at(state)} the donor shows nothing, so there is nothing to compare.`]
      : []),
    ...(state.gaps ?? []).map((gap) => `${at(state)}: ${gap}`),
    ...state.unstable.map(({ message }) => `${at(state)} the page is unstable: ${message}`),
  ]);
  const [reason] = [
    ...doubts,
    ...stateDoubts,
    ...(states.length === 0 ? ['No state was compared.'] : []),
  ];
  if (reason) return { verdict: 'yellow', reason };
  const [minor] = states.flatMap(
    (state) => state.minor?.map(({ message }) => `${at(state)}: ${message}`) ?? [],
  );
  return minor ? { verdict: 'yellow', reason: minor, isOnlyMinor: true } : { verdict: 'green' };
}
