import { type GateOptions, refreshGate, runGate } from '../../prove/gate/gate.ts';
import {
  commitProved,
  effectiveEdits,
  requireUnedited,
  tryProposal,
} from '../../prove/gate/gated-change.ts';
import { undo } from '../../prove/gate/undo.ts';
import type { GateReport } from '../../protocol/change.ts';
import { appendProgressSnapshot } from '../../inspect/progress/history.ts';
import { applyChange } from '../../workspace/transaction.ts';
import { listAuthoredFiles } from '../../transform/rebuild/authored.ts';
import type { Workspace } from '../../workspace/layout.ts';
import { hashCandidate } from '../../workspace/tree.ts';
import { objectionTo } from './objection.ts';
import {
  type Credit,
  type Owed,
  type StepChange,
  closeCredit,
  findSoundStart,
  listOnCredit,
  openCredit,
  readCredit,
  undoSteps,
} from './on-credit.ts';
import { type Part, type Trial, joinParts, sift } from './sift.ts';
import {
  type KeepOptions,
  type Step,
  type StepInput,
  type StepOptions,
  type StepResult,
  type Transform,
  skipped,
} from './step.ts';

/** A report of the gate, with the hash of the candidate that it is about. */
interface Proof {
  readonly gate: GateReport;
  readonly candidateHash: string;
}

/** When a change is proved: with all others at the end, at once by match, or at once in the page. */
type Care = 'on-credit' | 'by-match' | 'in-page';

const MAX_SUSPECTS = 2;

/** Holds the latest proof of one restore, and keeps only the changes that leave it good. */
export class Prover {
  readonly #workspace: Workspace;
  readonly #options: GateOptions;
  #proof: Proof;
  #care: Care;
  /** The hash of the tree that the running step reads. */
  #plannedOn = '';
  /** Set while the candidate has changes that `#proof` does not cover. */
  #credit: Credit | undefined;
  /** The ledger entries of the proved changes that it has let in, oldest first. */
  readonly #kept: StepChange[] = [];
  /** Settles when the scenarios are written. */
  #explored: Promise<void> | undefined;
  /** The steps that get no more credit. */
  readonly #suspects = new Set<string>();

  private constructor(workspace: Workspace, options: StepOptions, proof: Proof, care: Care) {
    this.#workspace = workspace;
    // The page is here to test what match assumes, so match cannot stand in for it.
    this.#options = { ...options, carryOver: false };
    this.#proof = proof;
    this.#care = care;
  }

  /** Runs the gate on the candidate as it is, but for the page. */
  static async start(
    workspace: Workspace,
    options: StepOptions,
    care: Care = 'by-match',
    explored?: Promise<void>,
  ): Promise<Prover> {
    const credit = care === 'on-credit' ? await readCredit(workspace) : undefined;
    const candidateHash = credit?.candidateHash ?? (await hashCandidate(workspace));
    const gate = credit?.gate ?? (await runGate(workspace, { ...options, parity: false }));
    const prover = new Prover(workspace, options, { gate, candidateHash }, care);
    prover.#credit = credit;
    prover.#explored = explored;
    return prover;
  }

  get gate(): GateReport {
    return this.#proof.gate;
  }

  /** Runs the whole gate, unless the latest proof is of this very tree and has run it in the page. */
  async proveIfChanged(): Promise<GateReport> {
    const candidateHash = await hashCandidate(this.#workspace);
    const isWhole = this.gate.parityRunId !== undefined || this.gate.verdict === 'red';
    if (this.#proof.candidateHash !== candidateHash || !isWhole)
      this.#proof = { candidateHash, gate: await runGate(this.#workspace, this.#options) };
    return this.gate;
  }

  /**
   * Proves all changes that were let in on credit with one run of the gate. If that objects, the
   * first faulty step is undone with those after it, and is tried part by part from then on. Gives
   * the names of the steps that were undone. The page is not played before `browserWork` has ended.
   */
  async settle(browserWork?: Promise<unknown>): Promise<string[]> {
    const credit = this.#credit;
    if (!credit) return [];
    const workspace = this.#workspace;
    const owed = await listOnCredit(workspace, credit);
    const candidateHash = await hashCandidate(workspace);
    const playsIf = async (gate: GateReport): Promise<boolean> => {
      await Promise.allSettled([browserWork]);
      return objectionTo(gate, credit.gate) === undefined;
    };
    this.#proof = { gate: await runGate(workspace, { ...this.#options, playsIf }), candidateHash };
    const hasFailed = this.gate.parityRunId === undefined && owed.length > 0;
    const { sound, undone } = hasFailed
      ? await this.#takeBackFaulty(owed, credit)
      : { sound: owed, undone: [] };
    this.#kept.push(...sound);
    await appendProgressSnapshot(workspace, { entryId: sound.at(-1)?.id });
    // Until what the page objects to is undone, a run after a kill must find it on record.
    if (this.gate.failedStage === 'parity') this.#credit = undefined;
    else await this.#closeCredit();
    return undone;
  }

  /** Undoes the first faulty change and those after it, and has the proof say what is left. */
  async #takeBackFaulty(
    owed: readonly Owed[],
    credit: Credit,
  ): Promise<{ sound: readonly Owed[]; undone: string[] }> {
    const workspace = this.#workspace;
    const options = { ...this.#options, parity: false };
    const { count, gate } = await findSoundStart(workspace, owed, credit.gate, async (edits) => {
      const earlier = await tryProposal(workspace, { edits }, options);
      return objectionTo(earlier, credit.gate) === undefined ? earlier : undefined;
    });
    const faulty = owed.slice(count);
    const undone = await undoSteps(workspace, faulty);
    const candidateHash = await hashCandidate(workspace);
    const isBack = undone.length === faulty.length;
    // The report from before the credit says nothing of a file that was edited by hand since.
    const isProved = isBack && (count > 0 || candidateHash === credit.candidateHash);
    this.#proof = { candidateHash, gate: isProved ? gate : await runGate(workspace, options) };
    this.#suspects.add(faulty[0]?.step ?? '');
    // Each failure costs the planning of later steps again.
    if (!isBack || this.#suspects.size >= MAX_SUSPECTS) this.#care = 'by-match';
    return { sound: owed.slice(0, count), undone };
  }

  async #closeCredit(): Promise<void> {
    await closeCredit(this.#workspace);
    this.#credit = undefined;
  }

  /**
   * Code that matches can differ in the page only where an assumption fails, as when an app reads
   * a function's name unseen. Then every change is undone, and later ones are tried in the page.
   * Gives the names of the steps that were undone.
   */
  async takeBackIfPageObjects(): Promise<string[]> {
    const { failedStage } = await this.proveIfChanged();
    const changes = failedStage === 'parity' ? this.#kept.splice(0).reverse() : [];
    for (const { id } of changes) await undo({ workspaceRoot: this.#workspace.root, change: id });
    await this.#closeCredit();
    if (changes.length === 0) return [];
    this.#care = 'in-page';
    await this.proveIfChanged();
    return changes.map(({ step }) => step);
  }

  /** Judges the same tree by baselines that were recorded after the latest proof. */
  async takeInBaselines(): Promise<void> {
    const gate = await refreshGate(this.#workspace, this.gate, this.#options);
    this.#proof = { ...this.#proof, gate };
  }

  /** The step that runs a transform, with every change that it proposes put on trial. */
  guard(transform: Transform): Step {
    const run: Step['run'] = async (input) => {
      this.#plannedOn = await hashCandidate(this.#workspace);
      return transform.run({
        ...input,
        keep: (parts, options) => this.#keepWhatPasses(input, parts, options),
      });
    };
    return { ...transform, run };
  }

  /** Applies the parts that pass the gate as one change, which `undo` can reverse. */
  async #keepWhatPasses(
    { name, workspace, stamp }: StepInput,
    proposed: readonly Part[],
    { maxTrials, summarise }: KeepOptions,
  ): Promise<StepResult> {
    const parts = await worthTrying(workspace, proposed);
    if (parts.length === 0) return skipped('There was nothing to change.');

    // Sources that need not match are only as good as their run in the page.
    const needsPage = parts.some(({ sourceFiles }) => sourceFiles !== undefined);
    if (this.#care === 'on-credit' && !needsPage && !this.#suspects.has(name)) {
      this.#credit ??= await openCredit(workspace, this.#proof);
      const summary = summarise(parts);
      const change = { ...joinParts(parts), ...stamp, summary };
      await requireUnedited(workspace, change, this.#plannedOn);
      await applyChange(workspace, change);
      this.#plannedOn = await hashCandidate(workspace);
      return { outcome: 'kept', summary, leftOut: [] };
    }

    const trial: Trial = async (proposal) => {
      const parity = this.#care === 'in-page' || proposal.sourceFiles !== undefined;
      if (parity) await this.#explored;
      const settings = { ...this.#options, parity, stopEarly: true };
      const gate = await tryProposal(workspace, proposal, settings);
      return { gate, objection: objectionTo(gate, this.gate) };
    };
    const { kept, leftOut, gate } = await sift(parts, trial, maxTrials);
    if (!gate) return { outcome: 'rolled-back', reason: leftOut[0]?.reason, leftOut };

    const summary = summarise(kept);
    if (this.#credit) this.#kept.push(...(await listOnCredit(workspace, this.#credit)));
    const change = { ...joinParts(kept), ...stamp, summary };
    const { entryId } = await commitProved(workspace, change, this.#plannedOn);
    if (entryId) this.#kept.push({ id: entryId, step: name });
    this.#plannedOn = await hashCandidate(workspace);
    this.#proof = { gate, candidateHash: this.#plannedOn };
    // That trial has covered the changes before it too.
    await this.#closeCredit();
    const [first] = leftOut;
    const others = leftOut.length > 1 ? ` and ${leftOut.length - 1} more` : '';
    const reason = first && `Left out ${first.name}${others}: ${first.reason}`;
    return { outcome: 'kept', summary, reason, leftOut };
  }
}

async function worthTrying(workspace: Workspace, proposed: readonly Part[]): Promise<Part[]> {
  const parts: Part[] = [];
  const authored = await listAuthoredFiles(workspace);
  for (const part of proposed) {
    const files = [...(await effectiveEdits(workspace, part.edits)).keys()];
    // No tool improves on what the app's authors wrote.
    if (files.length > 0 && !files.some((file) => authored.has(file))) parts.push(part);
  }
  return parts;
}
