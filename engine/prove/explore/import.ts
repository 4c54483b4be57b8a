import path from 'node:path';
import { withBrowser } from '../../browser/page/browser.ts';
import { type PageSession, withPageSession } from '../../browser/page/session.ts';
import {
  type ChromeStep,
  ChromeTranslator,
  chromeRecordingSchema,
} from '../../browser/scenario/chrome-recorder.ts';
import { STEP_FAILED } from '../../browser/scenario/locate.ts';
import { performStep } from '../../browser/scenario/perform.ts';
import { statesOf } from '../../browser/scenario/play.ts';
import {
  FIRST_STATE,
  FOUND_FOLDER,
  readScenario,
  requireReplaceable,
  saveScenario,
} from '../../browser/scenario/store.ts';
import type { BrowserChoice, Job } from '../../protocol/operation.ts';
import type { ImportResult } from '../../protocol/operations/parity.ts';
import {
  MAX_SCENARIO_STEPS,
  type Scenario,
  type Step,
  scenarioSchema,
} from '../../protocol/scenario.ts';
import { DrydockError, codeOf, messageOf } from '../../support/errors.ts';
import { readUnicodeText, statIfExists } from '../../support/files.ts';
import { parseJson } from '../../support/json.ts';
import { portableName } from '../../support/paths.ts';
import { type Workspace, workspacePath } from '../../workspace/layout.ts';
import { appendEntry } from '../../workspace/ledger/append.ts';
import { donorSite } from '../../workspace/site.ts';
import { withStates, withoutPassword } from './recorded-steps.ts';

export interface ImportOptions extends BrowserChoice, Job {
  readonly file: string;
  readonly name?: string;
}

const ADVICE = 'In Chrome’s Recorder, choose Export and then JSON.';
const MAX_BYTES = 10_000_000;

function tooLong(file: string): DrydockError {
  const limit = `at most ${MAX_SCENARIO_STEPS / 2} actions and ${MAX_BYTES / 1e6} MB`;
  return new DrydockError(
    'too-large',
    `${file} is too long for a scenario (${limit}). Record it in parts.`,
  );
}

async function readInput(file: string): Promise<string> {
  const stats = await statIfExists(file);
  if (!stats?.isFile()) {
    throw new DrydockError(
      'missing-file',
      `${file} ${stats ? 'is not a file' : 'does not exist'}. ${ADVICE}`,
    );
  }
  if (stats.size > MAX_BYTES) throw tooLong(file);
  return readUnicodeText(file);
}

/** Plays the recording on the donor, which shows that it can be played at all. */
async function translate(
  session: PageSession,
  recorded: readonly ChromeStep[],
  { file, onProgress }: ImportOptions,
  leftOut: string[],
): Promise<Step[]> {
  const translator = new ChromeTranslator(session);
  const steps: Step[] = [];
  // Chrome sets the window up first, and a scenario opens the app first.
  const opening = recorded.findIndex(
    ({ type }) => !/^(setViewport|emulateNetworkConditions)$/.test(type),
  );
  const entries = [...recorded.entries()];
  if (recorded[opening]?.type === 'navigate') entries.unshift(...entries.splice(opening, 1));
  const play = async (step: Step): Promise<void> => {
    await performStep(session, step);
    steps.push(step);
    if (steps.length === 1) steps.push({ do: 'state', name: FIRST_STATE });
  };
  for (const [index, step] of entries) {
    onProgress?.({
      step: 'import',
      message: 'Playing it on the donor',
      done: index,
      total: entries.length,
    });
    const place = `step ${index + 1} (${step.type})`;
    try {
      if (steps.length === 0 && step.type !== 'navigate') await play({ do: 'open' });
      const translated = await translator.translate(step, steps);
      if (typeof translated === 'string') leftOut.push(`${place}: ${translated}`);
      else for (const one of translated) await play(await withoutPassword(session, one));
    } catch (error) {
      if (codeOf(error) !== STEP_FAILED) throw error;
      const advice = 'Record it on the version that was taken in, or take that step out.';
      throw new DrydockError(
        'bad-input',
        `The donor cannot do ${place} of ${file}. ${messageOf(error)} ${advice}`,
      );
    }
  }
  return steps;
}

async function fromChrome(
  workspace: Workspace,
  text: string,
  options: ImportOptions,
  leftOut: string[],
): Promise<Omit<Scenario, 'name'>> {
  const { file, signal } = options;
  const recorded = parseJson(text, chromeRecordingSchema, file, ADVICE).steps;
  if (recorded.filter(({ type }) => type !== 'keyUp').length >= MAX_SCENARIO_STEPS / 2)
    throw tooLong(file);
  const site = await donorSite(workspace);
  const played = await withBrowser(options, (browser) =>
    withPageSession(browser, site, { signal }, (session) =>
      translate(session, recorded, options, leftOut),
    ),
  );
  if (played.length === 0)
    throw new DrydockError(
      'bad-input',
      `${file} has no step that a scenario can have. Record it again.`,
    );
  const steps = withStates(played);
  if (steps.length > MAX_SCENARIO_STEPS) throw tooLong(file);
  return scenarioSchema.parse({ source: 'recorded', steps });
}

/** Adds a recording of Chrome's, or a file in the scenarios' own format, to a workspace. */
export async function importScenario(
  workspace: Workspace,
  given: ImportOptions,
): Promise<ImportResult> {
  // A report names what a search found by its place in the workspace.
  const isFound = given.file.startsWith(`${FOUND_FOLDER}/`);
  const options = isFound ? { ...given, file: workspacePath(workspace, given.file) } : given;
  const text = await readInput(options.file);
  const name = options.name ?? portableName(path.parse(options.file).name);
  await requireReplaceable(workspace, name);
  const leftOut: string[] = [];
  const isOwnFormat = /(?<!\\)"do"\s*:/.test(text);
  const scenario = isOwnFormat
    ? await readScenario(options.file, name)
    : ({ ...(await fromChrome(workspace, text, options, leftOut)), name } as Scenario);
  const file = await saveScenario(workspace, scenario);
  await appendEntry(workspace.root, {
    kind: 'tool-invocation',
    phase: 'parity',
    summary: `Imported the scenario ${name}`,
    details: { file, leftOut },
  });
  return { scenario, file, states: statesOf(scenario).length, leftOut };
}
