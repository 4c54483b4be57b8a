import fs from 'node:fs/promises';
import { z } from 'zod';
import type { Issue } from '../../../protocol/report.ts';
import { DrydockError, explainError } from '../../../support/errors.ts';
import { withLock } from '../../../support/file-lock.ts';
import { readText, statIfExists, unlessMissing, writeAtomic } from '../../../support/files.ts';
import { sha256, sha256OfJson } from '../../../support/hash.ts';
import { ensureSigner, isSignedBy } from './key.ts';

const LOG_VERSION = 'drydock-attestation/v1';
const MAX_LOG_BYTES = 64_000_000;

const chainFields = {
  schemaVersion: z.literal(LOG_VERSION),
  createdAt: z.string(),
  prevHash: z.string().nullable(),
  publicKey: z.string(),
  /** Of every other field but `signature`. */
  hash: z.string(),
  /** Of `hash`. */
  signature: z.string(),
};

const openingFields = {
  kind: z.literal('opening'),
  operatorName: z.string(),
  bundleHash: z.string(),
  state: z.string(),
  limits: z.record(z.string(), z.number()),
  /** Whether pictures of offscreen targets, which are textures, were asked for too. */
  pictures: z.boolean(),
};

const closingFields = {
  kind: z.literal('closing'),
  /** The hash of the entry that this one closes. */
  opening: z.string(),
  /** Hashes by file name. Empty where the capture failed. */
  artifacts: z.record(z.string(), z.string()),
  served: z.array(z.object({ url: z.string(), hash: z.string() })),
};

const entrySchema = z.discriminatedUnion('kind', [
  z.looseObject({ ...chainFields, ...openingFields }),
  z.looseObject({ ...chainFields, ...closingFields }),
]);

export type LogEntry = z.infer<typeof entrySchema>;
export type Opening = Extract<LogEntry, { kind: 'opening' }>;
export type Closing = Extract<LogEntry, { kind: 'closing' }>;
type Draft = z.infer<z.ZodObject<typeof openingFields> | z.ZodObject<typeof closingFields>>;

export interface AttestationLog {
  readonly text: string;
  /** Those whose hash and signature hold. */
  readonly entries: readonly LogEntry[];
  readonly issues: readonly Issue[];
  /** What the next entry chains to. */
  readonly head: string | null;
}

function hashOf(entry: object): string {
  return sha256OfJson({ ...entry, hash: undefined, signature: undefined });
}

function parseObject(line: string): Record<string, unknown> | undefined {
  try {
    return z.record(z.string(), z.unknown()).parse(JSON.parse(line));
  } catch {
    return undefined;
  }
}

function faultOf(entry: LogEntry, line: string): string | undefined {
  // A repeated key would read one way to a person and another to a parser.
  const raw = JSON.parse(line) as object;
  if (hashOf(raw) !== entry.hash || JSON.stringify(raw) !== line) {
    return 'The entry was edited: it does not match its hash.';
  }
  const isSigned = isSignedBy(entry.publicKey, entry.hash, entry.signature);
  return isSigned ? undefined : 'The entry was edited: its signature does not hold.';
}

function parseLog(text: string): AttestationLog {
  const entries: LogEntry[] = [];
  const issues: Issue[] = [];
  let head: string | null = null;
  let hasBegun = false;
  for (const [index, line] of text
    .split('\n')
    .map((raw) => raw.trim())
    .entries()) {
    if (line === '') continue;
    const report = (message: string): void => void issues.push({ message, line: index + 1 });
    const object = parseObject(line);
    const entry = entrySchema.safeParse(object).data;
    if (entry) {
      const fault = faultOf(entry, line);
      if (fault) report(fault);
      else entries.push(entry);
      if (entry.prevHash !== head) {
        report('The chain is broken: an entry before this one was removed, added or changed.');
      }
      head = entry.hash;
      hasBegun = true;
    } else if (object && !hasBegun && !('signature' in object)) {
      // An older tool's unsigned entries stay, and the chain starts from them.
      head = sha256(`${head ?? ''}${line}`);
    } else {
      report('The line is not an attestation entry.');
    }
  }
  return { text, entries, issues, head };
}

/** Undefined where there is no such file. */
export async function readLog(file: string): Promise<AttestationLog | undefined> {
  const stats = await statIfExists(file);
  if (!stats) return undefined;
  if (!stats.isFile()) throw new DrydockError('bad-log', `${file} is not a regular file.`);
  if (stats.size > MAX_LOG_BYTES) throw new DrydockError('bad-log', `${file} is over 64 MB.`);
  return parseLog(await readText(file));
}

async function append(file: string, draft: Draft): Promise<LogEntry> {
  const { text, issues, head } = (await readLog(file)) ?? parseLog('');
  if (issues[0]) throw new DrydockError('bad-log', `Line ${issues[0].line}: ${issues[0].message}`);
  const stats = await statIfExists(file);
  if (stats) await fs.access(file, fs.constants.W_OK);
  const signer = await ensureSigner();
  const fields = {
    schemaVersion: LOG_VERSION,
    createdAt: new Date().toISOString(),
    ...draft,
    prevHash: head,
    publicKey: signer.publicKey,
  } as const;
  const hash = hashOf(fields);
  const entry = { ...fields, hash, signature: signer.sign(hash) };
  const earlier = text === '' || text.endsWith('\n') ? text : `${text}\n`;
  // Replacing the file, unlike appending to it, cannot leave half a line.
  await writeAtomic(file, `${earlier}${JSON.stringify(entry)}\n`, {
    durable: true,
    mode: stats?.mode,
  });
  return entry;
}

/** Returns once the entry is flushed to the disk. */
export async function appendToLog(logPath: string, draft: Draft): Promise<LogEntry> {
  try {
    const file = (await unlessMissing(fs.realpath(logPath))) ?? logPath;
    // Checked before the lock too, so that nothing is made beside a device or a folder.
    await readLog(file);
    return await withLock(`${file}.lock`, {}, () => append(file, draft));
  } catch (error) {
    throw new DrydockError(
      'attestation-failed',
      `The attestation log ${logPath} could not be written, so no buffer content was kept. ` +
        `${explainError(error)}\nMend the cause, or give the path of a new log.`,
      { cause: error },
    );
  }
}
