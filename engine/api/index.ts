// The library behind Drydock's own commands. The subpaths, such as `drydock/verify`, have the rest.
import { exploreDonor } from '../prove/explore/explore.ts';
import { importScenario as importInto } from '../prove/explore/import.ts';
import type { SearchOptions as DifferenceSearchOptions } from '../prove/explore/search/search.ts';
import { runGate as runGateOn } from '../prove/gate/gate.ts';
import { type AcceptOptions, acceptUnits } from '../prove/match/accept.ts';
import { type RefuseOptions, refuseAssumptions } from '../prove/match/refuse.ts';
import { matchWorkspace } from '../prove/match/run.ts';
import { checkOldAgainstNew } from '../prove/old-against-new/run.ts';
import { checkParity } from '../prove/parity/run.ts';
import { lookAtFirstScreen } from '../prove/parity/start/first-screen.ts';
import type { GateReport } from '../protocol/change.ts';
import type { MatchReport } from '../protocol/match.ts';
import type { AcceptResult } from '../protocol/operations/match.ts';
import type { FirstScreen } from '../protocol/first-screen.ts';
import type { OldAgainstNewReport } from '../protocol/old-against-new.ts';
import type { BrowserChoice, Job } from '../protocol/operation.ts';
import type { ExploreResult, ImportResult } from '../protocol/operations/parity.ts';
import type { ParityReport } from '../protocol/parity.ts';
import { openWorkspace } from '../workspace/open.ts';

export { takeBack } from '../workflows/take-back/take-back.ts';
export {
  type MoveDeclarationOptions,
  type RenameFileOptions,
  type SplitFileOptions,
  moveDeclaration,
  renameFile,
  splitFile,
} from '../transform/codemod/move/commands.ts';
export { runDoctor } from '../inspect/doctor/doctor.ts';
export { undo } from '../prove/gate/undo.ts';
export { type AdoptOptions, adoptWorkspace } from '../workflows/adopt/adopt.ts';
export { type MoveOptions, moveRecordedAnswers } from '../workflows/recording/move.ts';
export { describeRecording } from '../workflows/recording/summary.ts';
export { type IntakeOptions, initWorkspace } from '../workflows/restore/intake/intake.ts';
export {
  type RestoreOptions,
  type ResumeOptions,
  restore,
  resumeRestore,
} from '../workflows/restore/restore.ts';
export { type ModelNamingOptions, nameWithModel } from '../workflows/model-names/name.ts';
export { writeReport } from '../workflows/report/report.ts';
export { type EditOptions, editSource } from '../workflows/source/edit.ts';
export { listSource, readSource } from '../workflows/source/files.ts';
export { type SearchOptions, searchSource } from '../workflows/source/search.ts';
export { DrydockError } from '../support/errors.ts';
export { addLedgerNote, readLedger, readLedgerEntry } from '../workspace/ledger-access.ts';
export { readWorkspaceStatus } from '../workspace/status.ts';

export type { ChangeResult, GateReport } from '../protocol/change.ts';
export type { FirstScreen } from '../protocol/first-screen.ts';
export type { LedgerEntry, LedgerPage } from '../protocol/ledger.ts';
export type { BrowserChoice, Job, ProgressEvent } from '../protocol/operation.ts';
export type { ModelNamingResult } from '../protocol/operations/agents.ts';
export type { AdoptResult } from '../protocol/operations/adopt.ts';
export type { RelocationResult } from '../protocol/operations/codemod.ts';
export type { MoveResult, RecordingSummary } from '../protocol/operations/recording.ts';
export type { DoctorReport, IntakeResult, RestoreReport } from '../protocol/operations/restore.ts';
export type { WorkspaceStatus } from '../protocol/operations/workspace.ts';
export type { MatchReport, UnmatchedUnit } from '../protocol/match.ts';
export type { AcceptResult } from '../protocol/operations/match.ts';
export type { OldAgainstNewReport } from '../protocol/old-against-new.ts';
export type { ParityReport } from '../protocol/parity.ts';
export type { Verdict } from '../protocol/report.ts';
export type { Scenario } from '../protocol/scenario.ts';
export type { SourceEditResult, SourceSearch, SourceText, SourceTree } from '../protocol/source.ts';

export interface PageOptions extends BrowserChoice, Job {
  readonly workspaceRoot: string;
}

/** Opens the donor, and tells whether it starts. */
export async function checkFirstScreen(options: PageOptions): Promise<FirstScreen> {
  return lookAtFirstScreen(await openWorkspace(options.workspaceRoot), options);
}

/** Builds the candidate and compares it with the donor. */
export async function runParity(
  options: PageOptions & { readonly scenarios?: readonly string[]; readonly cache?: boolean },
): Promise<ParityReport> {
  return checkParity(await openWorkspace(options.workspaceRoot), options);
}

/** Builds the candidate and compares each of its units with the donor's. It needs no browser. */
export async function runMatch(
  options: Job & { readonly workspaceRoot: string },
): Promise<MatchReport> {
  return matchWorkspace(await openWorkspace(options.workspaceRoot), options);
}

/** Calls each unmatched function and its counterpart in the donor with the same inputs, in the page. */
export async function runOldAgainstNew(
  options: PageOptions & { readonly seconds?: number },
): Promise<OldAgainstNewReport> {
  const workspace = await openWorkspace(options.workspaceRoot);
  return checkOldAgainstNew(workspace, { ...options, callSeconds: options.seconds });
}

/** Signs the exact text of units that do not match. */
export async function accept(
  options: AcceptOptions & { readonly workspaceRoot: string },
): Promise<AcceptResult> {
  return acceptUnits(await openWorkspace(options.workspaceRoot), options);
}

/** Refuses assumptions of the match, or grants them again, and gives the match under that. */
export async function refuse(
  options: RefuseOptions & { readonly workspaceRoot: string },
): Promise<MatchReport> {
  return refuseAssumptions(await openWorkspace(options.workspaceRoot), options);
}

/** Verify, equiv, match and parity. */
export async function runGate(options: PageOptions & DifferenceSearchOptions): Promise<GateReport> {
  return runGateOn(await openWorkspace(options.workspaceRoot), options);
}

/** Uses the donor as a visitor would, and saves that as a scenario. */
export async function explore(
  options: PageOptions & {
    readonly name?: string;
    readonly actions?: number;
    readonly seconds?: number;
    readonly seed?: number;
  },
): Promise<ExploreResult> {
  return exploreDonor(await openWorkspace(options.workspaceRoot), options);
}

/** Adds a scenario from a JSON file of Chrome's Recorder, or one that a search found. */
export async function importScenario(
  options: PageOptions & { readonly file: string; readonly name?: string },
): Promise<ImportResult> {
  return importInto(await openWorkspace(options.workspaceRoot), options);
}
