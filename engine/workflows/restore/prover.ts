import { reasonOf, refreshGate, runGate } from '../../prove/gate/gate.ts';
import { commitProved, effectiveEdits, tryProposal } from '../../prove/gate/gated-change.ts';
import { undo } from '../../prove/gate/undo.ts';
import type { GateCheck, GateReport } from '../../protocol/change.ts';
import { formatIssue } from '../../protocol/report.ts';
import { listAuthoredFiles } from '../../transform/rebuild/authored.ts';
import type { Workspace } from '../../workspace/layout.ts';
import { hashCandidate } from '../../workspace/tree.ts';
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

/** Holds the latest proof of one restore, and lets in only the changes that keep it good. */
export class Prover {
  readonly #workspace: Workspace;
  readonly #options: StepOptions;
  #proof: Proof;
  /** The ledger entries of the changes that it has let in, oldest first. */
  readonly #kept: string[] = [];
  /** Match decides a trial alone, until the page has objected to what it let in. */
  #triesInPage = false;

  private constructor(workspace: Workspace, options: StepOptions, proof: Proof) {
    this.#workspace = workspace;
    this.#options = options;
    this.#proof = proof;
  }

  /** Runs the gate on the candidate as it is, but for the page. */
  static async start(workspace: Workspace, options: StepOptions): Promise<Prover> {
    const candidateHash = await hashCandidate(workspace);
    const gate = await runGate(workspace, { ...options, parity: false });
    return new Prover(workspace, options, { gate, candidateHash });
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
   * Code that matches can differ in the page only where an assumption fails, as when an app reads
   * a function's name unseen. Then every change is undone, and later ones are tried in the page.
   */
  async takeBackIfPageObjects(): Promise<boolean> {
    const { failedStage } = await this.proveIfChanged();
    if (failedStage !== 'parity' || this.#kept.length === 0) return false;
    for (const change of this.#kept.splice(0).reverse()) {
      await undo({ workspaceRoot: this.#workspace.root, change });
    }
    this.#triesInPage = true;
    await this.proveIfChanged();
    return true;
  }

  /** Judges the same tree by baselines that were recorded after the latest proof. */
  async takeInBaselines(): Promise<void> {
    const gate = await refreshGate(this.#workspace, this.gate, this.#options);
    this.#proof = { ...this.#proof, gate };
  }

  /** The step that runs a transform, with every change that it proposes put on trial. */
  guard(transform: Transform): Step {
    const run: Step['run'] = (input) =>
      transform.run({
        ...input,
        gate: this.gate,
        keep: (parts, options) => this.#keepWhatPasses(input, parts, options),
      });
    return { ...transform, run };
  }

  /** Applies the parts that pass the gate as one change, which `undo` can reverse. */
  async #keepWhatPasses(
    { workspace, options, stamp }: StepInput,
    proposed: readonly Part[],
    { maxTrials, summarise }: KeepOptions,
  ): Promise<StepResult> {
    const parts = await worthTrying(workspace, proposed);
    if (parts.length === 0) return skipped('There was nothing to change.');

    // The parts were planned on the tree that was last proved.
    const before = this.#proof;
    const trial: Trial = async (proposal) => {
      // Sources that need not match are only as good as their run in the page.
      const parity = this.#triesInPage || proposal.sourceFiles !== undefined;
      const gate = await tryProposal(workspace, proposal, { ...options, parity, stopEarly: true });
      return { gate, objection: objectionTo(gate, before.gate) };
    };
    const { kept, leftOut, gate } = await sift(parts, trial, maxTrials);
    if (!gate) return { outcome: 'rolled-back', reason: leftOut[0]?.reason, leftOut };

    const summary = summarise(kept);
    const change = { ...joinParts(kept), ...stamp, summary };
    const { entryId } = await commitProved(workspace, change, before.candidateHash);
    if (entryId) this.#kept.push(entryId);
    this.#proof = { gate, candidateHash: await hashCandidate(workspace) };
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

function countUnproved({ match }: GateReport): number {
  const groups = match && [match.functions, match.others];
  return (
    groups?.reduce((sum, { open, tested }) => sum + open + tested, 0) ?? Number.POSITIVE_INFINITY
  );
}

/** A step may not make things worse: no check may fall, no unit part, and no name be lost. */
function objectionTo(gate: GateReport, before: GateReport): string | undefined {
  if (gate.verdict === 'red') return gate.reason ?? gate.verdict;
  const hasFallen = ({ id, verdict }: GateCheck): boolean =>
    (id === 'match' && countUnproved(gate) > countUnproved(before)) ||
    (verdict === 'yellow' && before.checks.find((check) => check.id === id)?.verdict === 'green');
  const known = new Set(
    before.checks.flatMap(({ issues }) => issues.map(({ message }) => message)),
  );
  const withNewFirst = (check: GateCheck): GateCheck => ({
    ...check,
    issues: check.issues.toSorted(
      (a, b) => Number(known.has(a.message)) - Number(known.has(b.message)),
    ),
  });
  const fallen = gate.checks.filter(hasFallen).map(withNewFirst);
  if (fallen.length > 0) return reasonOf(fallen);
  const undefinedNames = (report: GateReport): GateReport['checks'][number]['issues'] =>
    report.checks.find(({ id }) => id === '0d')?.issues ?? [];
  const [lost] = undefinedNames(gate).slice(undefinedNames(before).length);
  return lost && formatIssue(lost);
}
