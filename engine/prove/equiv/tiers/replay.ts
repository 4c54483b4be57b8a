import path from 'node:path';
import type { EquivCheckResult, EquivIssue } from '../../../protocol/equiv.ts';
import { DrydockError } from '../../../support/errors.ts';
import { listFiles } from '../../../support/files.ts';
import { readJson } from '../../../support/json.ts';
import { countOf, shorten } from '../../../support/text.ts';
import type { Project } from '../analysis/project.ts';
import type { Boot } from '../boot/boot.ts';
import { EQUIV_PATHS, type RunOptions, matcherOf } from '../options.ts';
import { type Fixture, compareCall, fixtureSchema } from '../replay/fixture.ts';
import { type PlannedReplay, Planner } from '../replay/plan.ts';
import { runReplays } from '../replay/replay.ts';
import { Sources } from '../replay/source.ts';
import { red, skippedTier, tierResult } from '../result.ts';
import type { TaskResult } from '../runtime/task.ts';

export interface StoredFixture {
  readonly name: string;
  /** Workspace-relative. */
  readonly file: string;
  readonly fixture?: Fixture;
  /** Why it cannot be read. */
  readonly fault?: string;
}

export async function readFixtures(
  project: Project,
  given: string = EQUIV_PATHS.fixtures,
): Promise<StoredFixture[]> {
  const folder = await project.relative(given);
  const links: string[] = [];
  const files = await listFiles(await project.locate(folder), {
    skip: (_file, { name }) => name.startsWith('.'),
    onLink: (link) => links.push(link),
  });
  const stored: StoredFixture[] = [];
  for (const found of [...files, ...links].filter((file) => /\.json$/i.test(file)).sort()) {
    const entry = { name: path.posix.parse(found).name, file: path.posix.join(folder, found) };
    try {
      const advice = 'Correct the fixture, or record it again with `drydock characterize`.';
      stored.push({
        ...entry,
        fixture: await readJson(await project.locate(entry.file), fixtureSchema, advice),
      });
    } catch (error) {
      if (!(error instanceof DrydockError)) throw error;
      stored.push({ ...entry, fault: error.message });
    }
  }
  return stored;
}

function brief(value: unknown): string {
  return shorten(JSON.stringify(value), 200);
}

function describeOutcome(outcome: object): string {
  const words = {
    return: '',
    threw: 'a throw of ',
    argsAfter: 'arguments left as ',
    thisAfter: 'this left as ',
  };
  const parts = Object.entries(outcome).map(
    ([key, value]) => words[key as 'return'] + brief(value),
  );
  return parts.join(' with ');
}

interface Run {
  readonly name: string;
  readonly fixture: Fixture;
  readonly replay: PlannedReplay;
}

function judge(
  { name, fixture, replay }: Run,
  result: TaskResult,
  holdsData = false,
): EquivIssue[] {
  const { fn } = replay;
  if ('failure' in result) return [red(`${fn}: ${result.failure}`, replay.place())];
  const rules = { ...fixture, isRecording: fixture.anchor !== undefined };
  let place: ReturnType<PlannedReplay['place']> | undefined;
  return fixture.calls.flatMap((call, index) => {
    const difference = compareCall(call, result.outcomes[index] ?? {}, rules);
    if (!difference) return [];
    const { args, thisArg } = call;
    const [expected, actual] = [difference.expected, difference.actual].map(describeOutcome);
    // The message goes on to the ledger and to reports, where a back end's data must not.
    const message = holdsData
      ? `${fn} differs in call ${index + 1}. \`drydock equiv --json\` has the values.`
      : `${fn}(${shorten(args.map(brief).join(', '), 200)}): expected ${expected}, got ${actual}.`;
    place ??= replay.place();
    return red(message, {
      ...place,
      call: { fixture: name, fn, index, args, thisArg, ...difference },
    });
  });
}

async function chooseFixtures(
  stored: readonly StoredFixture[],
  planner: Planner,
  filter?: string,
): Promise<StoredFixture[]> {
  const matches = matcherOf(filter);
  const chosen: StoredFixture[] = [];
  for (const entry of stored) {
    const anchor = entry.fixture?.anchor;
    const now = anchor && (await planner.historySince(anchor.afterChange)).follow(anchor);
    const names = [entry.name, path.posix.basename(entry.file), entry.fixture?.fn, now?.name];
    if (names.some((name) => name !== undefined && matches(name))) chosen.push(entry);
  }
  return chosen;
}

export async function replayTier(
  project: Project,
  boot: (() => Promise<Boot>) | undefined,
  options: RunOptions,
): Promise<EquivCheckResult> {
  const { fixturesDir, modulesDir = EQUIV_PATHS.modules, filter } = options;
  const planner = new Planner(new Sources(project), await project.relative(modulesDir));
  const stored = await readFixtures(project, fixturesDir);
  if (stored.length === 0) {
    const advice = fixturesDir ? 'Check the path.' : 'Record some with `drydock characterize`.';
    return skippedTier(
      'R',
      `There are no fixtures${fixturesDir ? ` in ${fixturesDir}` : ''}. ${advice}`,
    );
  }
  const chosen = await chooseFixtures(stored, planner, filter);
  if (chosen.length === 0) return skippedTier('R', `No fixture matches ${filter}.`);

  const bootFailure = (await boot?.())?.failure;
  const issues = bootFailure ? [red(bootFailure)] : [];
  const runs: Run[] = [];
  const retired: string[] = [];
  const failing = new Set<string>();
  for (const { name, file, fixture, fault = '' } of chosen) {
    const plan = fixture
      ? await planner.plan(fixture, file)
      : { replays: [], issues: [red(fault, { file })] };
    issues.push(...plan.issues);
    if (plan.issues.length > 0) failing.add(name);
    if ('retired' in plan) retired.push(name);
    if (fixture) runs.push(...plan.replays.map((replay) => ({ name, fixture, replay })));
  }
  const fixtures = chosen.length - retired.length;
  if (fixtures === 0 && !bootFailure) {
    return skippedTier(
      'R',
      'Every fixture is of a function that was removed. Run `drydock characterize`.',
    );
  }

  const results = await runReplays(
    project,
    runs.map(({ replay }) => replay),
    options,
  );
  for (const [index, run] of runs.entries()) {
    const found = judge(run, results[index] as TaskResult, project.workspace.lab.source?.holdsData);
    issues.push(...found);
    if (found.length > 0) failing.add(run.name);
  }
  const calls = results.reduce(
    (sum, result) => sum + ('outcomes' in result ? result.outcomes.length : 0),
    0,
  );
  const passed = fixtures - failing.size;
  const failedCalls = issues.filter(({ call }) => call).length;
  return tierResult('R', {
    summary: `${passed} of ${countOf(fixtures, 'fixture')} replay as recorded (${countOf(calls, 'call')})`,
    issues,
    notes:
      retired.length > 0
        ? [`Removed on purpose, so not replayed: ${shorten(retired.join(', '), 300)}`]
        : [],
    counts: { fixtures, passed, retired: retired.length, calls, failedCalls },
  });
}
