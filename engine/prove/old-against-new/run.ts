import { z } from 'zod';
import { withBrowser } from '../../browser/page/browser.ts';
import { masked } from '../../browser/replay/credentials.ts';
import { loadScenarios } from '../../browser/scenario/store.ts';
import {
  type ComparedFunction,
  OLD_AGAINST_NEW_SECONDS,
  type OldAgainstNewReport,
} from '../../protocol/old-against-new.ts';
import type { BrowserChoice } from '../../protocol/operation.ts';
import { formatIssue } from '../../protocol/report.ts';
import type { Scenario } from '../../protocol/scenario.ts';
import { hexOf } from '../../support/hash.ts';
import { readJsonIfValid, writeJson } from '../../support/json.ts';
import { countOf, shorten } from '../../support/text.ts';
import { LAYOUT, type Workspace, workspacePath } from '../../workspace/layout.ts';
import { holdsData } from '../../workspace/recording.ts';
import { hashCandidate } from '../../workspace/tree.ts';
import type { ScriptRun } from '../coverage/collect.ts';
import { type MatchOptions, beginCheck, withBuildMatch } from '../match/run.ts';
import type { BuildMatch } from '../match/site/compare-build.ts';
import { hasStarted } from '../match/tested.ts';
import { Inquiry, type Learned } from './inquiry.ts';
import { MAX_SUBJECTS, type Unit, planCalls } from './plan.ts';

/** Steps that the gate's search took, and what they ran in the candidate. */
export interface Tour {
  readonly steps: Scenario['steps'];
  readonly scripts: readonly ScriptRun[];
}

export interface OldAgainstNewOptions extends BrowserChoice, MatchOptions {
  /** Played after the scenarios, where they run a function about which those left a question. */
  readonly tours?: readonly Tour[];
  /** No new step is played after this long. */
  readonly callSeconds?: number;
  /** The ids of the units to compare. The default is every unmatched function. */
  readonly units?: readonly string[];
}

const OUTCOMES = ['differs', 'warning', 'not-called', 'no-difference'];
const MAX_QUOTE = 200;
const MAX_INPUT = 80;

function reportFile(workspace: Workspace, candidateHash: string): string {
  return workspacePath(workspace, LAYOUT.cache, 'old-against-new', `${hexOf(candidateHash)}.json`);
}

/** The latest report on the candidate as it is now. */
export async function loadOldAgainstNew(workspace: Workspace): Promise<OldAgainstNewReport | null> {
  const file = reportFile(workspace, await hashCandidate(workspace));
  const schema = z.looseObject({ schemaVersion: z.literal('drydock-old-against-new/v1') });
  return ((await readJsonIfValid(file, schema)) as unknown as OldAgainstNewReport) ?? null;
}

function whyNotWatched({ finding: { donor, candidate } }: Unit, number: number): string {
  if (number >= MAX_SUBJECTS) return `Only the first ${MAX_SUBJECTS} functions are called.`;
  if (donor.start === donor.end || candidate.start === candidate.end)
    return 'It has no counterpart to be compared with.';
  return 'A generator or a static block cannot be called on its own.';
}

function outcomeOf(
  { calls, difference, isRed }: Learned,
  secrets: readonly string[] | undefined,
  isOutOfTime: boolean,
): Pick<ComparedFunction, 'outcome' | 'message' | 'calls' | 'difference'> {
  const cut = isOutOfTime && !isRed ? ' The time ran out.' : '';
  if (difference) {
    const shown = (text: string): string => shorten(masked(text, secrets), MAX_QUOTE);
    const [input, was, now] = [
      shown(difference.input),
      shown(difference.was),
      shown(difference.now),
    ];
    return {
      outcome: isRed ? 'differs' : 'warning',
      message: `With ${shorten(input, MAX_INPUT)} it ${was}, and now ${now}.`,
      calls,
      difference: { ...difference, input, was, now, grounds: shown(difference.grounds) + cut },
    };
  }
  if (calls.recorded + calls.generated === 0) {
    const message = `No call could be compared: it never ran in a page with the same input on both sides.${cut}`;
    return { outcome: 'not-called', message, calls };
  }
  const message = `No difference in ${countOf(calls.recorded, 'recorded call')} and ${calls.generated} with made-up inputs.${cut}`;
  return { outcome: 'no-difference', message, calls };
}

async function compareFunctions(
  workspace: Workspace,
  match: BuildMatch,
  options: OldAgainstNewOptions,
): Promise<ComparedFunction[]> {
  const { signal, onProgress, units, callSeconds = OLD_AGAINST_NEW_SECONDS } = options;
  const wanted = match.files.flatMap((file) =>
    file.findings
      .filter(({ id, kind }) => kind === 'function' && !match.accepted.has(id))
      .filter(({ id }) => !units || units.includes(id))
      .map((finding) => ({ file, finding })),
  );
  if (wanted.length === 0) return [];
  const plan = await planCalls(workspace, match, wanted, signal);
  const scenarios = plan.subjects.length > 0 ? await loadScenarios(workspace) : [];
  const inquiry = await withBrowser(options, async (browser) => {
    const begun = new Inquiry({ browser, plan, signal, deadline: Date.now() + callSeconds * 1000 });
    for (const scenario of scenarios) {
      onProgress?.({ step: 'old-against-new', message: `Old against new: ${scenario.name}` });
      await begun.examine({ steps: scenario.steps, name: `the scenario ${scenario.name}` });
      if (begun.isOutOfTime || begun.learned.every(({ isRed }) => isRed)) break;
    }
    for (const { steps, scripts } of options.tours ?? []) {
      const isOfUse = plan.subjects.some(
        ({ file, finding }, index) => begun.isOpen(index) && hasStarted(file, finding, scripts),
      );
      if (isOfUse && !begun.isOutOfTime) await begun.examine({ steps, name: 'the gate’s search' });
    }
    return begun;
  });
  return wanted.map((unit, number) => {
    const { id, name, place = { file: match.places.sourceOf(unit.file.url) } } = unit.finding;
    const learned = inquiry.learned[plan.subjects.findIndex((one) => one.finding === unit.finding)];
    if (learned)
      return {
        id,
        name,
        ...place,
        ...outcomeOf(learned, match.site.recording?.secrets, inquiry.isOutOfTime),
      };
    const calls = { recorded: 0, generated: 0 };
    return {
      id,
      name,
      ...place,
      outcome: 'not-called',
      message: whyNotWatched(unit, number),
      calls,
    };
  });
}

/** The reason goes on to the ledger, briefs and reports, so it quotes no recorded data. */
function reasonOf(first: ComparedFunction, { site: { recording } }: BuildMatch): string {
  const isPrivate = first.difference && recording && holdsData(recording);
  const message = isPrivate
    ? 'It differs from the donor’s. The Match view has the input.'
    : first.message;
  return formatIssue({ ...first, message: `${first.name}: ${message}` });
}

/** Calls each unmatched function and its counterpart in the donor with the same inputs, in the page. */
export async function checkOldAgainstNew(
  workspace: Workspace,
  options: OldAgainstNewOptions = {},
): Promise<OldAgainstNewReport> {
  const startedAt = new Date();
  const { candidateHash } = await beginCheck(workspace, options);
  const findings = await withBuildMatch(workspace, options, async (match) => {
    const functions = await compareFunctions(workspace, match, options);
    functions.sort((a, b) => OUTCOMES.indexOf(a.outcome) - OUTCOMES.indexOf(b.outcome));
    const [first] = functions;
    if (!first) return { verdict: 'green', functions } as const;
    const verdict = first.outcome === 'differs' ? 'red' : 'yellow';
    return { verdict, reason: reasonOf(first, match), functions } as const;
  });
  const report: OldAgainstNewReport = {
    schemaVersion: 'drydock-old-against-new/v1',
    createdAt: startedAt.toISOString(),
    candidateHash,
    ...findings,
    durationMs: Date.now() - startedAt.getTime(),
  };
  await writeJson(reportFile(workspace, candidateHash), report);
  return report;
}
