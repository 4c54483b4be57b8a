import path from 'node:path';
import type { Job } from '../../protocol/operation.ts';
import type { AdoptResult, AdoptedFile } from '../../protocol/operations/adopt.ts';
import { DrydockError } from '../../support/errors.ts';
import { exists, statIfExists } from '../../support/files.ts';
import { withoutMisfits } from '../../support/json.ts';
import { LAYOUT, type Workspace, donorRoot } from '../../workspace/layout.ts';
import { appendEntry } from '../../workspace/ledger/append.ts';
import { withWorkspaceLock } from '../../workspace/lock.ts';
import { refuseV3 } from '../../workspace/open.ts';
import { LAB_VERSION, labSchema } from '../../workspace/schemas.ts';
import { setAside } from '../../workspace/set-aside.ts';
import { planDonorRecord } from './donor-record.ts';
import {
  type Repair,
  readFields,
  repairClassification,
  repairIntegrity,
  repairLab,
  repairLedgerIndex,
  repairQueue,
} from './records.ts';

export interface AdoptOptions extends Job {
  readonly workspaceRoot: string;
  /** Say what would be added, and write nothing. */
  readonly dryRun?: boolean;
  /** Take the donor as it is now, though the earlier hashes do not confirm it. */
  readonly acceptDonor?: boolean;
}

/** The workspace as it will be, with the fields of `lab.json` that fit. */
async function openForAdoption(root: string, stored: Record<string, unknown>): Promise<Workspace> {
  if (stored.schemaVersion !== LAB_VERSION) await refuseV3(root);
  if (!(await statIfExists(donorRoot({ root })))?.isDirectory()) {
    throw new DrydockError(
      'not-a-workspace',
      `${root} has no ${LAYOUT.donor}/, so there is nothing to adopt. Put the deployed app there, or run \`drydock init\`.`,
    );
  }
  const lab = withoutMisfits({ schemaVersion: LAB_VERSION, ...stored }, labSchema);
  if (lab) return { root, candidateRoot: root, lab };
  throw new DrydockError(
    'unknown-version',
    `${LAYOUT.lab} has the version ${JSON.stringify(stored.schemaVersion)}, and this Drydock knows only ${LAB_VERSION}. Use a release that knows it.`,
  );
}

/**
 * Makes a workspace from the older tools one that every command takes. The donor and the
 * candidate are not touched, and each file that is rewritten is set aside first.
 */
export async function adoptWorkspace(options: AdoptOptions): Promise<AdoptResult> {
  const root = path.resolve(options.workspaceRoot);
  const stored = await readFields(root, LAYOUT.lab);
  const workspace = await openForAdoption(root, stored);
  const donor = await planDonorRecord(root, workspace.lab.fingerprints?.asl);
  const repairs = [
    // First, because the earlier list of hashes is what lets a second try go on after a crash.
    ...repairLab(workspace, stored, donor),
    ...repairIntegrity(workspace, donor),
    ...(await repairClassification(workspace)),
    ...(await repairLedgerIndex(workspace)),
    ...(await repairQueue(workspace)),
  ];
  const result = { workspaceRoot: root, donorDoubt: donor.doubt };
  const files = await Promise.all(repairs.map((repair) => describe(root, repair)));
  if (repairs.length === 0) return { ...result, outcome: 'unchanged', files };
  if (options.dryRun) return { ...result, outcome: 'dry-run', files };
  if (donor.doubt && !options.acceptDonor) {
    throw new DrydockError(
      'donor-in-doubt',
      `${donor.doubt} Nothing was written. Restore the donor, or add --accept-donor if it is the app as deployed.`,
    );
  }
  options.signal?.throwIfAborted();
  return withWorkspaceLock(workspace, async () => {
    const written: AdoptedFile[] = [];
    for (const repair of repairs) {
      const setAsideAs = await setAside(root, repair.file);
      written.push({ ...(await describe(root, repair)), setAsideAs });
      await repair.write();
    }
    await appendEntry(root, {
      kind: 'tool-invocation',
      phase: 'migration',
      summary: 'Adopted the workspace',
      details: { files: written, acceptedDonor: donor.doubt },
    });
    return { ...result, outcome: 'adopted', files: written };
  });
}

async function describe(root: string, { file, summary }: Repair): Promise<AdoptedFile> {
  return { file, action: (await exists(path.join(root, file))) ? 'updated' : 'added', summary };
}
