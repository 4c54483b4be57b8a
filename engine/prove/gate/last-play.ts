// Builds that match the donor in the same way do the same in the page, so one play serves them all.
import { z } from 'zod';
import { loadScenarios } from '../../browser/scenario/store.ts';
import type { GateCheck, GateReport } from '../../protocol/change.ts';
import type { BrowserChoice } from '../../protocol/operation.ts';
import { exists, listFiles } from '../../support/files.ts';
import { sha256OfJson } from '../../support/hash.ts';
import { VERSION } from '../../support/installation.ts';
import { readJsonIfValid, writeJson } from '../../support/json.ts';
import { LAYOUT, type Workspace, donorRoot, workspacePath } from '../../workspace/layout.ts';
import { walkLedger } from '../../workspace/ledger/read.ts';
import { fingerprintOf, hashFiles } from '../../workspace/tree.ts';
import { EQUIV_PATHS } from '../equiv/options.ts';
import type { BuildMatch } from '../match/site/compare-build.ts';

const LAST_PLAY_FILE = `${LAYOUT.cache}/last-play.json`;
/** Outside the cache, since clearing that must not bring back a trust that has failed. */
const ALWAYS_PLAY_FILE = '.lab/always-play.json';

const lastPlaySchema = z.looseObject({
  schemaVersion: z.literal('drydock-last-play/v1'),
  key: z.string(),
  parityRunId: z.string(),
  assumptions: z.array(z.string()),
  /** The fingerprint of the fixtures that have replayed on such a build. */
  fixtures: z.string().optional(),
  coverage: z.custom<GateReport['coverage']>().optional(),
});

export type LastPlay = z.infer<typeof lastPlaySchema>;

/** All that a play's result rests on. */
export type PlayTerms = Pick<LastPlay, 'key' | 'assumptions'>;

async function fingerprintOfFolder(folder: string): Promise<string> {
  return fingerprintOf(await hashFiles(folder, await listFiles(folder)));
}

export function fingerprintOfFixtures(workspace: Workspace): Promise<string> {
  return fingerprintOfFolder(workspacePath(workspace, EQUIV_PATHS.fixtures));
}

/** Undefined while any unit is unproved. */
export async function termsOfPlay(
  workspace: Workspace,
  { files, site, accepted }: BuildMatch,
  { executablePath, browserWsEndpoint }: BrowserChoice,
): Promise<PlayTerms | undefined> {
  const changed = files.flatMap(({ findings }) => findings.map(({ id }) => id));
  if (changed.some((id) => !accepted.has(id))) return undefined;
  const key = sha256OfJson({
    changed,
    sourced: files.flatMap(({ url, sourced }) => (sourced ? [url, sourced.hash] : [])),
    donor: await fingerprintOfFolder(donorRoot(workspace)),
    place: [site.open, site.basePath, site.deployedOrigin, site.hosting, site.recording?.hash],
    scenarios: await loadScenarios(workspace),
    engine: [VERSION, executablePath, browserWsEndpoint],
  });
  return { key, assumptions: [...new Set(files.flatMap(({ assumptions }) => assumptions))] };
}

function readLastPlay(workspace: Workspace): Promise<LastPlay | undefined> {
  return readJsonIfValid(workspacePath(workspace, LAST_PLAY_FILE), lastPlaySchema);
}

async function isLatestVerdict({ root }: Workspace, runId: string): Promise<boolean> {
  for await (const entry of walkLedger(root, 'parity')) {
    if (entry.validator === 'parity') return entry.runId === runId && entry.verdict === 'green';
  }
  return false;
}

/** The green play that still stands for a build with these terms. */
export async function findLastPlay(
  workspace: Workspace,
  { key, assumptions }: PlayTerms,
): Promise<LastPlay | undefined> {
  const play = await readLastPlay(workspace);
  if (play?.key !== key || assumptions.some((name) => !play.assumptions.includes(name)))
    return undefined;
  if (await exists(workspacePath(workspace, ALWAYS_PLAY_FILE))) return undefined;
  return (await isLatestVerdict(workspace, play.parityRunId)) ? play : undefined;
}

export async function rememberPlay(
  workspace: Workspace,
  terms: PlayTerms,
  { checks, parityRunId, coverage }: GateReport,
): Promise<void> {
  const parity = checks.find(({ stage }) => stage === 'parity');
  if (parity?.verdict === 'red') {
    // The build matched and yet differed, so an assumption of the match is false for this app.
    const record = { schemaVersion: 'drydock-always-play/v1', parityRunId };
    await writeJson(workspacePath(workspace, ALWAYS_PLAY_FILE), record);
  } else if (parity?.verdict === 'green') {
    const play = { schemaVersion: 'drydock-last-play/v1', ...terms, parityRunId, coverage };
    await writeJson(workspacePath(workspace, LAST_PLAY_FILE), play);
  }
}

/** Notes that the fixtures have replayed on a build for which the last play stands. */
export async function rememberReplay(
  workspace: Workspace,
  { checks, parityRunId }: GateReport,
): Promise<void> {
  const play = await readLastPlay(workspace);
  const replay = checks.find(({ stage, id }) => stage === 'equiv' && id === 'R');
  if (!play || play.parityRunId !== parityRunId || replay?.verdict !== 'green') return;
  const fixtures = await fingerprintOfFixtures(workspace);
  await writeJson(workspacePath(workspace, LAST_PLAY_FILE), { ...play, fixtures });
}

export function carriedOver(check: Pick<GateCheck, 'stage' | 'id' | 'title'>): GateCheck {
  return { ...check, title: `${check.title} (carried over)`, verdict: 'green', issues: [] };
}
