// Has a worker compare two scripts, with what earlier comparisons against that donor have left.
import type { Analysis } from '../../../code/analysis.ts';
import { analyseInWorker } from '../../../code/pool.ts';
import { sha256 } from '../../../support/hash.ts';
import { type StoredEntry, storedEntry } from '../../../workspace/analysis-store.ts';
import type { Workspace } from '../../../workspace/layout.ts';
import type { Kept, ScriptOutcome, ScriptPair, Worked } from '../script/compare-work.ts';
import type { RenameProof } from '../script/reuse/rename-proof.ts';

const ANALYSER = 'prove/match/script/compare-work';
const MAX_PROOFS = 4;
/** A smaller donor is read as fast as its form, and the form of a larger one takes too much room. */
const FORM_KEPT = { fromLength: 20_000, toLength: 16_000_000 };

async function readJsonOf<Value>(entry: StoredEntry): Promise<Value | undefined> {
  const stored = await entry.read();
  return stored && (JSON.parse(stored.toString()) as Value);
}

export async function compareInWorker(
  workspace: Pick<Workspace, 'root'>,
  candidate: string,
  pair: ScriptPair,
  signal?: AbortSignal,
): Promise<Analysis<ScriptOutcome>> {
  const donor = { ...pair, donor: sha256(pair.donor) };
  const ofOutcome = await storedEntry(workspace, ANALYSER, ['outcome', donor, sha256(candidate)]);
  const known = await readJsonOf<ScriptOutcome>(ofOutcome);
  if (known) return { facts: known };

  const ofProofs = await storedEntry(workspace, ANALYSER, ['proofs', donor]);
  const ofForm = await storedEntry(workspace, ANALYSER, ['form', donor, process.version], '.bin');
  const proofs = await readJsonOf<RenameProof[]>(ofProofs);
  const { length } = pair.donor;
  // A restore compares most scripts once, and should not pay for a second time.
  const wantsDonorForm = !!proofs && length >= FORM_KEPT.fromLength && length <= FORM_KEPT.toLength;
  const donorForm = wantsDonorForm ? await ofForm.read() : undefined;
  const kept: Kept = { proofs: proofs ?? [], donorForm, wantsDonorForm };
  const request = { analyser: ANALYSER, file: 'script.js', content: candidate };
  const { facts, fault } = await analyseInWorker<Worked>(
    { ...request, input: { pair, kept } },
    signal,
  );
  if (fault) return { fault };

  if (facts.donorForm) await ofForm.write(facts.donorForm);
  if (facts.proof || !proofs) {
    const latest = [facts.proof ?? [], kept.proofs].flat().slice(0, MAX_PROOFS);
    await ofProofs.write(JSON.stringify(latest));
  }
  await ofOutcome.write(JSON.stringify(facts.outcome));
  return { facts: facts.outcome };
}
