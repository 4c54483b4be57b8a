// Takes back what does not match, and as little else as it can.
import {
  type GatedChangeOptions,
  applyGatedChange,
  effectiveEdits,
} from '../../prove/gate/gated-change.ts';
import { planThenApply } from '../../prove/gate/plan-then-apply.ts';
import { matchWorkspace } from '../../prove/match/run.ts';
import type { GatedChangeResult } from '../../protocol/change.ts';
import type { MatchReport } from '../../protocol/match.ts';
import type { BrowserChoice, Job } from '../../protocol/operation.ts';
import { DrydockError } from '../../support/errors.ts';
import { countOf } from '../../support/text.ts';
import { isPluginFile, planPluginUpgrade } from '../../workspace/build/plugin-upgrade.ts';
import type { FileEdits } from '../../workspace/edits.ts';
import type { Workspace } from '../../workspace/layout.ts';
import { openWorkspace } from '../../workspace/open.ts';
import { withStagedCandidate } from '../../workspace/staging.ts';
import type { Change } from '../../workspace/transaction.ts';
import { symbolsLostTo } from './lost-symbols.ts';
import {
  type History,
  earlierVersions,
  editsTo,
  isInHistory,
  readHistory,
  versionsBefore,
} from './versions.ts';

export interface TakeBackOptions extends BrowserChoice, Job, Pick<GatedChangeOptions, 'dryRun'> {
  readonly workspaceRoot: string;
}

/** Builds and matches the candidate with some edits. */
type Trial = (edits: FileEdits) => Promise<MatchReport>;

const MAX_VERSIONS_TRIED = 4;

function filesToBlame({ unmatched }: MatchReport): Set<string> {
  return new Set(
    unmatched.filter(({ evidence }) => evidence !== 'accepted').map(({ file }) => file),
  );
}

/** Steps each file that differs back through its own versions. Undefined if that does not do. */
async function byFile(
  workspace: Workspace,
  history: History,
  first: MatchReport,
  trial: Trial,
): Promise<FileEdits | undefined> {
  const chosen = new Map<string, string | null>();
  let report = first;
  for (let round = 0; round < MAX_VERSIONS_TRIED && report.verdict === 'yellow'; round++) {
    for (const file of filesToBlame(report)) {
      const versions = await earlierVersions(workspace, history, file);
      const next = versions[chosen.has(file) ? versions.indexOf(chosen.get(file) ?? null) + 1 : 0];
      // A file that a change made cannot go without the rest of that change.
      if (next === undefined || (next === null && isInHistory(history, file))) return undefined;
      chosen.set(file, next);
    }
    report = await trial(await editsTo(workspace, chosen));
  }
  return report.verdict === 'green' ? editsTo(workspace, chosen) : undefined;
}

/** Finds the latest state of the whole project that matches, by halving its history. */
async function byChange(
  workspace: Workspace,
  history: History,
  trial: Trial,
): Promise<[FileEdits, number] | undefined> {
  let found: [FileEdits, number] | undefined;
  // The oldest change made the project, so there is nothing before it.
  for (let [low, high] = [0, history.length - 1]; low <= high;) {
    const count = (low + high) >> 1;
    const edits = await editsTo(workspace, versionsBefore(history, count));
    if ((await trial(edits)).verdict === 'green') [found, high] = [[edits, count], count - 1];
    else low = count + 1;
  }
  return found;
}

/** The change, and the build config that it brings. Undefined where everything matches. */
type Plan = { readonly change: Change; readonly approvedConfig: string[] } | undefined;

async function planTakeBack(workspace: Workspace, options: TakeBackOptions): Promise<Plan> {
  const first = await matchWorkspace(workspace, options);
  if (first.verdict === 'green') return undefined;
  const history = await readHistory(workspace);
  // An older build plugin rewrites code by itself, and no other edit would cure that.
  const plugin = await planPluginUpgrade(workspace);
  const approved = { ...options, approvedConfig: [...plugin.keys()] };
  const withPlugin = (edits: FileEdits): FileEdits =>
    new Map([...[...edits].filter(([file]) => !isPluginFile(file)), ...plugin]);
  const trial: Trial = (edits) =>
    withStagedCandidate(workspace, withPlugin(edits), (staged) => matchWorkspace(staged, approved));
  const planOf = async (
    edits: FileEdits,
    what: string,
    details?: Change['details'],
  ): Promise<Plan> => {
    const removedSymbols = await symbolsLostTo(workspace, await effectiveEdits(workspace, edits));
    const change = {
      edits: withPlugin(edits),
      summary: `Took back ${what}`,
      removedSymbols,
      details,
    };
    return { change: { ...change, phase: 'cleanup' }, approvedConfig: approved.approvedConfig };
  };

  const upgraded = plugin.size > 0 ? await trial(new Map()) : first;
  if (upgraded.verdict === 'green') return planOf(new Map(), 'what an older build plugin rewrote');
  const edits = await byFile(workspace, history, upgraded, trial);
  if (edits) return planOf(edits, `what did not match in ${countOf(edits.size, 'file')}`);
  const [rewind, count = 0] = (await byChange(workspace, history, trial)) ?? [];
  if (rewind) {
    const steps = history.slice(0, count).flatMap(({ details }) => details?.restoreStep ?? []);
    const what = `every edit since the project last matched (${countOf(count, 'change')})`;
    if (steps.length === 0) return planOf(rewind, what);
    const advice = '`drydock resume` redoes those steps, with proof';
    return planOf(rewind, `${what}. ${advice}`, { reopensSteps: [...steps, 'characterize'] });
  }
  throw new DrydockError(
    'cannot-take-back',
    `No earlier state in the ledger of ${workspace.root} matches the donor. Correct what \`drydock match\` lists, or sign it with \`drydock accept\`.`,
  );
}

export async function takeBack(options: TakeBackOptions): Promise<GatedChangeResult> {
  const workspace = await openWorkspace(options.workspaceRoot);
  const plan = (): Promise<Plan> => planTakeBack(workspace, options);
  return planThenApply(workspace, options.dryRun, plan, async (planned) => {
    if (!planned)
      return { entryId: null, summary: 'Everything matches', files: [], outcome: 'unchanged' };
    const { change, approvedConfig } = planned;
    return applyGatedChange(workspace, change, { ...options, approvedConfig });
  });
}
