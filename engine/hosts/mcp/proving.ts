// The tools that tell what is proved, and what is left to do.
import { z } from 'zod';
import type { GateReport } from '../../protocol/change.ts';
import type { WorkspaceCleanupProgressSnapshot } from '../../protocol/cleanup.ts';
import type { Excerpt, MatchReport, UnmatchedUnit } from '../../protocol/match.ts';
import { formatIssue } from '../../protocol/report.ts';
import { shorten } from '../../support/text.ts';
import { type Reply, type Tool, inputOf, offsetField, pageOf, summaryOf, tool } from './tool.ts';

const UNITS_PER_PAGE = 5;
const MAX_ISSUES = 10;
const LONGEST_ISSUE = 400;
const AROUND_DIFFERENCE = 400;
const MAX_HOTSPOTS = 200;

export function replyOfGate({ verdict, failedStage, match, reason, checks }: GateReport): Reply {
  const found = checks
    .filter((check) => check.verdict !== 'green')
    .flatMap(({ stage, skipped, issues }) => [
      ...(skipped ? [`${stage} did not run: ${skipped}`] : []),
      ...issues.map((issue) => `${stage}: ${formatIssue(issue)}`),
    ]);
  const issues = found.slice(0, MAX_ISSUES).map((issue) => shorten(issue, LONGEST_ISSUE));
  const untrusted = { reason, issues };
  return { verdict, failedStage, functions: match?.functions, issueCount: found.length, untrusted };
}

function around(excerpt: Excerpt | undefined): string | undefined {
  if (!excerpt) return undefined;
  const { text, partsAt } = excerpt;
  return text.slice(Math.max(0, partsAt - AROUND_DIFFERENCE), partsAt + AROUND_DIFFERENCE);
}

function describeUnit(unit: UnmatchedUnit): Record<string, unknown> {
  const { file, line, name, evidence, message, donor, candidate } = unit;
  return { file, line, name, evidence, message, donor: around(donor), ours: around(candidate) };
}

function unproved({ unmatched }: MatchReport): UnmatchedUnit[] {
  return unmatched.filter(({ evidence }) => evidence !== 'accepted');
}

function namingTasks({ files, hotspots }: WorkspaceCleanupProgressSnapshot): Reply[] {
  const task = 'Read this code, and give its mangled names better ones with `rename` or `edit`.';
  const ofFunctions = hotspots.map(({ file, name, line, endLine, mangledDeclarations }) => ({
    kind: 'name',
    task,
    mangledNames: mangledDeclarations,
    untrusted: { file, name, line, endLine },
  }));
  const ofFiles = files
    .filter(({ allScopes }) => allScopes.mangledDeclarations > 0)
    .map(({ file, allScopes, sampleMangled }) => ({
      kind: 'name',
      task,
      mangledNames: allScopes.mangledDeclarations,
      untrusted: { file, topLevelNames: sampleMangled },
    }));
  return [...ofFunctions, ...ofFiles];
}

const nextTask = tool({
  description:
    'Give the most useful thing to do next: code that differs from the donor, then mangled names. Raise `offset` to pass a task over.',
  input: z.strictObject({ offset: offsetField }),
  effect: 'checks',
  async run({ offset }, { call }) {
    const report = (await call('match.report', {})) ?? (await call('match', {}));
    if (report.verdict === 'red') {
      const task = 'The project does not build. Mend that with `edit` or `undo`.';
      return { kind: 'build', task, untrusted: { reason: report.reason } };
    }
    const { snapshot } = await call('progress.workspace', { hotspots: MAX_HOTSPOTS });
    const differences = unproved(report).map((unit) => ({
      kind: 'match',
      task: 'This differs from the donor. Make it the same with `edit`, unless the change is meant: then ask the operator to accept it.',
      untrusted: describeUnit(unit),
    }));
    const tasks = [...differences, ...namingTasks(snapshot)];
    const none = { kind: 'none', task: 'No task is left. Run `gate` for the verdict.' };
    return { ...(tasks[offset] ?? none), total: tasks.length };
  },
});

const match = tool({
  description: summaryOf('match', 'It shows where the two sides part, and needs no browser.'),
  input: inputOf('match').extend({ offset: offsetField }),
  effect: 'checks',
  async run({ offset }, { call }) {
    const report = await call('match', {});
    const { verdict, functions, others, reason } = report;
    const { items, ...page } = pageOf(unproved(report), offset, UNITS_PER_PAGE);
    const untrusted = { reason, units: items.map(describeUnit) };
    return { verdict, functions, others, ...page, untrusted };
  },
});

const gate = tool({
  description: summaryOf('gate', 'Only a green `verdict` is proof.'),
  input: inputOf('gate'),
  effect: 'checks',
  run: async (_input, { call }) => replyOfGate(await call('gate', {})),
});

export const provingTools: Record<string, Tool> = { next_task: nextTask, match, gate };
