import fs from 'node:fs/promises';
import path from 'node:path';
import { masked } from '../../browser/replay/credentials.ts';
import type { Job } from '../../protocol/operation.ts';
import type { MoveResult } from '../../protocol/operations/recording.ts';
import type { Recording } from '../../protocol/recording.ts';
import { DrydockError } from '../../support/errors.ts';
import { exists, writeAtomic } from '../../support/files.ts';
import { sha256 } from '../../support/hash.ts';
import { formatJson, readJson, readJsonIfExists, writeJson } from '../../support/json.ts';
import { resolveInside } from '../../support/paths.ts';
import { countOf } from '../../support/text.ts';
import { checkDonor } from '../../prove/verify/tiers/donor-unchanged.ts';
import { LAYOUT, type Workspace, donorRoot, workspacePath } from '../../workspace/layout.ts';
import { appendEntry } from '../../workspace/ledger/append.ts';
import { withWorkspaceLock } from '../../workspace/lock.ts';
import { openWorkspace } from '../../workspace/open.ts';
import {
  RECORDING_FOLDER,
  mayHoldAnswersInDonor,
  openRecording,
  writeRecording,
} from '../../workspace/recording.ts';
import { untrackIgnored } from '../../workspace/repository.ts';
import { integritySchema, responsesSchema } from '../../workspace/schemas.ts';
import { applyChange } from '../../workspace/transaction.ts';
import { fingerprintOf } from '../../workspace/tree.ts';
import type { SortChoices } from '../restore/intake/recorded/sort-traffic.ts';
import { placeOf, planMove } from './plan.ts';
import { planProjectEdits } from './project-edits.ts';

export interface MoveOptions extends SortChoices, Job {
  readonly workspaceRoot: string;
  /** Say what would move, and write nothing. */
  readonly dryRun?: boolean;
}

const HISTORY_WARNING =
  "Git's earlier commits still hold the answers. Before you share the project, start a new " +
  'repository, or remove them with git filter-repo.';

/** New hashes must not bless a donor that someone has edited. */
async function requireUnchangedDonor(workspace: Workspace): Promise<void> {
  const outcome = await checkDonor(workspace);
  const [finding] = 'findings' in outcome ? outcome.findings : [];
  if (!finding) return;
  throw new DrydockError(
    'donor-in-doubt',
    `${finding.file}: ${finding.message} Nothing was moved.`,
  );
}

/** Each part can be done twice, and `lab.json` comes last, so a second try ends a first. */
async function removeFromDonor(
  workspace: Workspace,
  { answers, movedFrom = [] }: Recording,
): Promise<void> {
  const integrityFile = workspacePath(workspace, LAYOUT.integrity);
  const integrity = await readJson(integrityFile, integritySchema);
  const files = { ...integrity.files };
  const indexFile = workspacePath(workspace, LAYOUT.responses);
  const index = await readJsonIfExists(indexFile, responsesSchema);
  if (index) {
    const moved = new Set(answers.map(placeOf));
    const responses = index.responses.filter((saved) => !moved.has(placeOf(saved)));
    const text = formatJson({ ...index, responses });
    await writeAtomic(indexFile, text, { durable: true });
    files[path.posix.relative(LAYOUT.donor, LAYOUT.responses)] = sha256(text);
  }
  for (const file of movedFrom) {
    await fs.rm(await resolveInside(donorRoot(workspace), file), { force: true });
    delete files[file];
  }
  const fingerprint = fingerprintOf(files);
  await writeJson(integrityFile, { ...integrity, fingerprint, files }, { durable: true });
  const { lab } = workspace;
  await appendEntry(workspace.root, {
    kind: 'tool-invocation',
    phase: 'migration',
    summary: `Moved ${countOf(answers.length, 'recorded answer')} from the donor to ${RECORDING_FOLDER}/`,
    details: { fingerprint, earlierFingerprint: lab.fingerprints?.asl },
  });
  const source = { ...lab.source, holdsData: true };
  const fingerprints = { ...lab.fingerprints, asl: fingerprint };
  await writeJson(
    workspacePath(workspace, LAYOUT.lab),
    { ...lab, source, fingerprints },
    { durable: true },
  );
}

async function move(workspace: Workspace, options: MoveOptions): Promise<MoveResult> {
  const plan = mayHoldAnswersInDonor(workspace) ? await planMove(workspace, options) : undefined;
  if (!plan?.recording.answers.length)
    return { outcome: 'unchanged', requests: [], files: [], warnings: [] };
  const { recording } = plan;
  const { edits, warnings } = await planProjectEdits(workspace, recording);
  const requests = [
    ...new Set(recording.answers.map((answer) => masked(placeOf(answer), recording.secrets))),
  ];
  const files = [
    ...(recording.movedFrom ?? []).map((file) => `${LAYOUT.donor}/${file}`),
    ...[...edits.keys()].filter((file) => edits.get(file) === null),
  ];
  if (await exists(workspacePath(workspace, '.git'))) warnings.push(HISTORY_WARNING);
  if (options.dryRun) return { outcome: 'dry-run', requests, files, warnings };

  options.signal?.throwIfAborted();
  if (!(await openRecording(workspace))) {
    await requireUnchangedDonor(workspace);
    await writeRecording(workspace.root, plan);
  }
  await applyChange(workspace, {
    summary: 'Took recorded answers out of the project',
    phase: 'migration',
    edits,
  });
  const gitProblem = await untrackIgnored(workspace.root, '.lab');
  await removeFromDonor(workspace, recording);
  return {
    outcome: 'moved',
    requests,
    files,
    warnings: [...warnings, ...(gitProblem ? [gitProblem] : [])],
  };
}

/** Moves a server's answers out of the donor, `public/` and git's index. They replay as before. */
export async function moveRecordedAnswers(options: MoveOptions): Promise<MoveResult> {
  const workspace = await openWorkspace(options.workspaceRoot);
  if (options.dryRun) return move(workspace, options);
  // Opened again, since another move may have ended while this one waited.
  return withWorkspaceLock(workspace, async () =>
    move(await openWorkspace(workspace.root), options),
  );
}
