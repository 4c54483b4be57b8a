import fs from 'node:fs/promises';
import path from 'node:path';
import { FILE_CONCURRENCY, mapLimit } from '../../../support/concurrency.ts';
import { DrydockError } from '../../../support/errors.ts';
import { listFiles, statIfExists } from '../../../support/files.ts';
import { hexOf } from '../../../support/hash.ts';
import { parseJson } from '../../../support/json.ts';
import { countOf } from '../../../support/text.ts';
import { rememberedHashOf } from '../../../code/analysis-cache.ts';
import { LAYOUT, type Workspace, donorRoot, workspacePath } from '../../../workspace/layout.ts';
import { ADOPT_ADVICE } from '../../../workspace/open.ts';
import { type Integrity, integritySchema } from '../../../workspace/schemas.ts';
import { fingerprintOf } from '../../../workspace/tree.ts';
import { describeSkip, jsonParseLimit } from '../json-limits.ts';
import type { Finding, Tier, TierOutcome } from '../tier.ts';

const RESTORE = 'Restore it from a copy, or make the workspace again.';

export const donorUnchanged: Tier = {
  id: '0a',
  name: 'tier0.asl-immutability',
  title: 'Donor unchanged',
  severity: 'red',
  check: ({ workspace }) => checkDonor(workspace),
};

export async function checkDonor(workspace: Workspace): ReturnType<Tier['check']> {
  const file = workspacePath(workspace, LAYOUT.integrity);
  const stats = await statIfExists(file);
  if (!stats?.isFile()) return withoutHashes(`required schema file is missing. ${ADOPT_ADVICE}`);
  if (stats.size > jsonParseLimit()) {
    return { skipped: describeSkip(LAYOUT.integrity, jsonParseLimit()) };
  }
  let integrity: Integrity;
  try {
    integrity = parseJson(await fs.readFile(file), integritySchema, 'The file', ADOPT_ADVICE);
  } catch (error) {
    if (error instanceof DrydockError) return withoutHashes(error.message);
    throw error;
  }
  return {
    findings: [
      ...compareFingerprints(workspace, integrity),
      ...(await compareFiles(workspace, integrity)),
    ],
    summary: `${countOf(Object.keys(integrity.files).length, 'donor file')} compared by hash`,
  };
}

function withoutHashes(message: string): TierOutcome {
  return { findings: [{ file: LAYOUT.integrity, message }], summary: 'No hashes to compare with' };
}

/** The list of hashes could have been edited along with the donor, so it is checked as well. */
function compareFingerprints({ lab }: Workspace, { files, fingerprint }: Integrity): Finding[] {
  if (hexOf(fingerprintOf(files)) !== hexOf(fingerprint)) {
    const message = `The listed hashes do not add up to the fingerprint. ${ADOPT_ADVICE}`;
    return [{ file: LAYOUT.integrity, message }];
  }
  const recorded = lab.fingerprints?.asl;
  if (recorded === undefined) {
    const message = `fingerprints.asl is missing. \`drydock adopt <workspace>\` adds it.`;
    return [{ file: LAYOUT.lab, message, severity: 'yellow' }];
  }
  const message = `fingerprints.asl does not match ${LAYOUT.integrity}. ${ADOPT_ADVICE}`;
  return hexOf(recorded) === hexOf(fingerprint) ? [] : [{ file: LAYOUT.lab, message }];
}

async function compareFiles(workspace: Workspace, integrity: Integrity): Promise<Finding[]> {
  const root = donorRoot(workspace);
  const expected = new Map(Object.entries(integrity.files));
  const links = new Set<string>();
  const present = new Set(await listFiles(root, { onLink: (link) => links.add(link) }));

  const describe = async (file: string): Promise<string | undefined> => {
    const hash = expected.get(file);
    if (links.has(file)) return 'A link was added to the donor, which must not change. Remove it.';
    if (hash === undefined)
      return 'The file was added to the donor, which must not change. Remove it.';
    if (!present.has(file)) return `The file is missing from the donor. ${RESTORE}`;
    const isSame = hexOf(await rememberedHashOf(path.join(root, file))) === hexOf(hash);
    return isSame ? undefined : `The file was modified: its hash has changed. ${RESTORE}`;
  };
  const files = [...new Set([...expected.keys(), ...present, ...links])];
  const findings = await mapLimit(files, FILE_CONCURRENCY, async (file) => {
    const message = await describe(file);
    return message ? [{ file: `${LAYOUT.donor}/${file}`, message }] : [];
  });
  return findings.flat();
}
