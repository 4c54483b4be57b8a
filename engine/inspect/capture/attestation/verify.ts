import path from 'node:path';
import { walkLedger } from '../../../workspace/ledger/read.ts';
import { type CheckResult, type Issue, worstVerdict } from '../../../protocol/report.ts';
import {
  type AttestationReport,
  type RunManifest,
  WORKSPACE_ATTESTATION_LOG,
  runManifestSchema,
} from '../../../protocol/spector.ts';
import { messageOf } from '../../../support/errors.ts';
import { unlessMissing } from '../../../support/files.ts';
import { sha256OfFile } from '../../../support/hash.ts';
import { isInside, relativePosix } from '../../../support/paths.ts';
import { countOf } from '../../../support/text.ts';
import { CAPTURE_FILE, MANIFEST_FILE, RUNS_FOLDER, SAMPLES_FILE } from '../archive/documents.ts';
import { listRuns } from '../archive/read.ts';
import { CAPTURE_SUBKIND } from '../archive/write.ts';
import { keyIdOf, readSigner } from './key.ts';
import { type Closing, type LogEntry, type Opening, readLog } from './log.ts';

const recordSchema = runManifestSchema.pick({ hashes: true, attestation: true });

/** What the ledger says that a run held when it was written. */
type RunRecord = Pick<RunManifest, 'hashes' | 'attestation'>;

interface Findings {
  readonly faults: Issue[];
  readonly doubts: Issue[];
}

interface Signed {
  readonly entries: readonly LogEntry[];
  readonly trusted: ReadonlySet<string>;
}

function toCheck(id: string, title: string, { faults, doubts }: Findings): CheckResult {
  const verdict = faults.length > 0 ? 'red' : doubts.length > 0 ? 'yellow' : 'green';
  return { id, title, verdict, issues: [...faults, ...doubts] };
}

async function readRecords(root: string): Promise<Map<string, RunRecord>> {
  const records = new Map<string, RunRecord>();
  for await (const { kind, subkind, runId, details } of walkLedger(root)) {
    const isRecord = kind === 'validator-result' && subkind === CAPTURE_SUBKIND;
    const record = isRecord ? recordSchema.safeParse(details).data : undefined;
    // Newest first, so an overwritten run is held to its last write.
    if (record && runId && !records.has(runId)) records.set(runId, record);
  }
  return records;
}

function closingOf(entries: readonly LogEntry[], opening: string): Closing | undefined {
  return entries.find(
    (entry): entry is Closing => entry.kind === 'closing' && entry.opening === opening,
  );
}

async function checkLog(
  root: string,
  location: string,
  mustExist: boolean,
): Promise<{ check?: CheckResult; entries: readonly LogEntry[] }> {
  const file = isInside(root, location) ? relativePosix(root, location) : location;
  const unreadable = (message: string) => ({ entries: [], issues: [{ message }] });
  const log =
    (await readLog(location).catch((error: unknown) => unreadable(messageOf(error)))) ??
    (mustExist ? unreadable('The log does not exist.') : undefined);
  if (!log) return { entries: [] };
  const { entries, issues } = log;
  const doubts = entries
    .filter(({ kind, hash }) => kind === 'opening' && !closingOf(entries, hash))
    .map(({ createdAt }) => ({
      file,
      message: `The capture that began at ${createdAt} was never closed.`,
    }));
  const faults = issues.map((issue) => ({ ...issue, file }));
  const title = `Log ${file} (${countOf(entries.length, 'sound entry', 'sound entries')})`;
  return { check: toCheck(`log:${file}`, title, { faults, doubts }), entries };
}

async function hashRunFiles(
  root: string,
  runId: string,
): Promise<Record<string, string | undefined>> {
  const hashOf = (name: string): Promise<string | undefined> =>
    unlessMissing(sha256OfFile(path.join(root, RUNS_FOLDER, runId, name)));
  return { [CAPTURE_FILE]: await hashOf(CAPTURE_FILE), [SAMPLES_FILE]: await hashOf(SAMPLES_FILE) };
}

function compareFiles(
  runId: string,
  actual: Record<string, string | undefined>,
  recorded: Readonly<Record<string, string>>,
  witness: string,
): Issue[] {
  return Object.entries(actual).flatMap(([name, hash]) => {
    if (hash === recorded[name]) return [];
    const change = !hash ? 'is missing' : recorded[name] ? 'was edited' : 'was added';
    return [
      {
        file: `${RUNS_FOLDER}/${runId}/${name}`,
        message: `The file ${change}: it does not match ${witness}.`,
      },
    ];
  });
}

/** Returns the closing entry, where the log has a sound pair for the run. */
function checkAttestation(
  link: NonNullable<RunRecord['attestation']>,
  { entries, trusted }: Signed,
  { faults, doubts }: Findings,
): Closing | undefined {
  const file = link.log;
  const opening = entries.find(
    (entry): entry is Opening => entry.kind === 'opening' && entry.hash === link.opening,
  );
  const closing = closingOf(entries, link.opening);
  if (!opening || !closing || closing.publicKey !== opening.publicKey) {
    const message =
      `The log has no sound ${opening ? 'closing' : 'opening'} entry for this run. ` +
      'It was edited or removed; if it has only moved, name it with --attestation-log.';
    faults.push({ file, message });
    return undefined;
  }
  const keyId = keyIdOf(opening.publicKey);
  if (
    link.operatorName !== opening.operatorName ||
    link.bundleHash !== opening.bundleHash ||
    link.keyId !== keyId
  ) {
    faults.push({
      file,
      message: 'The run names another operator, key or bundle hash than the log does.',
    });
  }
  if (!trusted.has(keyId)) {
    const message = `Signed with a key that is not yours. If you know it to be ${opening.operatorName}’s, add --trust-key=${keyId}`;
    doubts.push({ file, message });
  }
  if (!closing.served.some(({ hash }) => hash === opening.bundleHash)) {
    const served = closing.served.slice(0, 5).map(({ url, hash }) => `${url} (${hash})`);
    const message = `The bundle hash ${opening.bundleHash} does not match what was served: ${served.join(', ') || 'no script could be read'}.`;
    faults.push({ file, message });
  }
  return closing;
}

async function checkRun(
  root: string,
  manifest: RunManifest,
  record: RunRecord | undefined,
  signed: Signed,
): Promise<CheckResult> {
  const { runId } = manifest;
  const findings: Findings = { faults: [], doubts: [] };
  const actual = await hashRunFiles(root, runId);
  const link = manifest.attestation ?? record?.attestation;
  const file = `${RUNS_FOLDER}/${runId}/${MANIFEST_FILE}`;
  const closing = link && checkAttestation(link, signed, findings);
  if (!link && actual[SAMPLES_FILE]) {
    findings.faults.push({ file, message: 'The run holds buffer samples but no attestation.' });
  }
  const changed = [
    closing ? compareFiles(runId, actual, closing.artifacts, 'the signed closing entry') : [],
    record ? compareFiles(runId, actual, record.hashes, 'the ledger') : [],
    record ? compareFiles(runId, actual, manifest.hashes, 'the run’s manifest') : [],
  ];
  findings.faults.push(...(changed.find((issues) => issues.length > 0) ?? []));
  if (!record) findings.doubts.push({ file, message: 'The ledger has no hashes for this run.' });
  return toCheck(`run:${runId}`, `Run ${runId}${link ? ', attested' : ''}`, findings);
}

/** Runs may be deleted, but the log must still say that their buffers were read. */
function checkDeletedRun(runId: string, { attestation }: RunRecord, signed: Signed): CheckResult[] {
  if (!attestation) return [];
  const doubts = [
    {
      file: `${RUNS_FOLDER}/${runId}`,
      message: 'The run was deleted, so its files cannot be checked.',
    },
  ];
  const findings: Findings = { faults: [], doubts };
  checkAttestation(attestation, signed, findings);
  return [toCheck(`run:${runId}`, `Run ${runId}, attested`, findings)];
}

export async function verifyCaptures(
  root: string,
  {
    logs = [],
    trustedKeys = [],
  }: { logs?: readonly string[]; trustedKeys?: readonly string[] } = {},
): Promise<AttestationReport> {
  const runs = await listRuns(root);
  const records = await readRecords(root);
  const given = logs.map((log) => path.resolve(log));
  const named = [...runs, ...records.values()].flatMap(({ attestation }) => attestation?.log ?? []);
  const locations = new Set([
    ...given,
    ...[WORKSPACE_ATTESTATION_LOG, ...named].map((log) => path.resolve(root, log)),
  ]);
  const checked = await Promise.all(
    [...locations].map((log) => checkLog(root, log, given.includes(log))),
  );

  const own = await readSigner();
  const signed: Signed = {
    entries: checked.flatMap(({ entries }) => entries),
    trusted: new Set([...trustedKeys, ...(own ? [keyIdOf(own.publicKey)] : [])]),
  };
  const checks = checked.flatMap(({ check }) => check ?? []);
  for (const manifest of runs) {
    checks.push(await checkRun(root, manifest, records.get(manifest.runId), signed));
    records.delete(manifest.runId);
  }
  for (const [runId, record] of records) checks.push(...checkDeletedRun(runId, record, signed));
  return { verdict: worstVerdict(checks.map(({ verdict }) => verdict)), checks };
}
