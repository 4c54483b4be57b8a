// What the ledger holds for a match: the units that were signed, and the builds of trusted sources.
import { z } from 'zod';
import type { UnmatchedUnit } from '../../protocol/match.ts';
import type { Workspace } from '../../workspace/layout.ts';
import { appendEntries, appendEntry } from '../../workspace/ledger/append.ts';
import { walkLedger } from '../../workspace/ledger/read.ts';

const PHASE = 'analyze';

export type Acceptance = NonNullable<UnmatchedUnit['acceptance']>;

const sourcedFileSchema = z.looseObject({
  /** The blob of the built file. Null for a file of the donor that the build no longer has. */
  hash: z.string().nullable(),
  functions: z.number(),
  others: z.number(),
  /** What the match of its other functions with the donor's rests on. */
  assumptions: z.array(z.string()).optional(),
});

/** A built file that stands in for the donor's, with how many of its units did not match that. */
export type SourcedFile = z.infer<typeof sourcedFileSchema> & {
  /** The URLs of the built files of the same record. */
  readonly recordedWith?: readonly string[];
};

const acceptedSchema = z.looseObject({ unit: z.string(), by: z.string() });
const sourcedSchema = z.looseObject({ files: z.record(z.string(), sourcedFileSchema) });

export interface MatchRecords {
  /** By the unit's id. */
  readonly accepted: ReadonlyMap<string, Acceptance>;
  /** By URL, the latest first. */
  readonly sourced: ReadonlyMap<string, readonly SourcedFile[]>;
}

export async function readMatchRecords({ root }: Workspace): Promise<MatchRecords> {
  const accepted = new Map<string, Acceptance>();
  const sourced = new Map<string, SourcedFile[]>();
  for await (const { kind, subkind, details, body = '', ts } of walkLedger(root, PHASE)) {
    if (kind !== 'note') continue;
    const signed = subkind === 'accepted' ? acceptedSchema.safeParse(details).data : undefined;
    if (signed) accepted.set(signed.unit, { reason: body, by: signed.by, at: ts });
    const built = subkind === 'sourced' ? sourcedSchema.safeParse(details).data : undefined;
    const files = Object.entries(built?.files ?? {});
    const recordedWith = files.flatMap(([url, { hash }]) => (hash ? url : []));
    for (const [url, file] of files) {
      sourced.set(url, [...(sourced.get(url) ?? []), { ...file, recordedWith }]);
    }
  }
  return { accepted, sourced };
}

export async function recordAccepted(
  { root }: Workspace,
  units: readonly UnmatchedUnit[],
  { reason, by }: Omit<Acceptance, 'at'>,
): Promise<void> {
  await appendEntries(
    root,
    units.map(({ id, name, file, line, message, candidate }) => ({
      kind: 'note',
      subkind: 'accepted',
      phase: PHASE,
      summary: `Accepted ${name} at ${file}:${line}`,
      body: reason,
      details: { unit: id, by, difference: message, excerpt: candidate?.text },
    })),
  );
}

export async function recordSourced(
  { root }: Workspace,
  files: Readonly<Record<string, SourcedFile>>,
): Promise<void> {
  await appendEntry(root, {
    kind: 'note',
    subkind: 'sourced',
    phase: PHASE,
    summary: `Built from authored or pinned sources: ${Object.keys(files).join(', ')}`,
    details: { files },
    blobs: Object.values(files).flatMap(({ hash }) => hash ?? []),
  });
}
