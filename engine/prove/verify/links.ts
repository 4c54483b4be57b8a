import { blobsOf } from '../../workspace/ledger/integrity.ts';
import { ledgerEntrySchema } from '../../protocol/ledger.ts';

export interface Link {
  readonly kind: 'path' | 'entry' | 'blob';
  readonly target: string;
  /** The key that holds it. */
  readonly field: string;
}

export interface LinkSet {
  /** Set for a ledger entry. */
  readonly entryId?: string;
  readonly links: readonly Link[];
}

const LEDGER_ENTRY = /^\.lab\/ledger\/[^/]+\/[^/]+\.json$/;
const MANIFEST_OR_CLEANUP =
  /^\.lab\/(?!ledger\/)(.*manifest\.json$|stages\/|cleanup[-/])|^cleanup-/;
const PATH_FIELD = /^(path|file|bundle|(input|output|artifact|file|path)s)$|(Path|File|Dir)s?$/;
const ENTRY_FIELD = /^ledgerEntryIds?$/;
const MAX_DEPTH = 32;

/** What a document refers to. Undefined for a file that is not of a kind that has references. */
export function linksOf(file: string, data: unknown): LinkSet | undefined {
  if (LEDGER_ENTRY.test(file)) return linksOfEntry(data);
  return MANIFEST_OR_CLEANUP.test(file) ? { links: [...findLinks(data, '', 0)] } : undefined;
}

function linksOfEntry(data: unknown): LinkSet {
  const entry = ledgerEntrySchema.safeParse(data).data;
  if (!entry) return { links: [] };
  const { prevEntryId, undoes, resultPath } = entry;
  const named = { prevEntryId, undoes, resultPath, blobs: blobsOf(entry), ...entry.links };
  const links = Object.entries(named).flatMap(([field, value]) =>
    [value].flat().flatMap((target) => {
      return typeof target === 'string' ? linkOf(kindOfLink(field, target), field, target) : [];
    }),
  );
  return { entryId: entry.id, links };
}

function kindOfLink(field: string, target: string): Link['kind'] | undefined {
  if (field === 'blobs') return 'blob';
  if (field === 'undoes' || /entryIds?$/i.test(field)) return 'entry';
  // Other tools also keep run ids and commit hashes under `links`.
  return PATH_FIELD.test(field) || /[/\\]/.test(target) ? 'path' : undefined;
}

function linkOf(kind: Link['kind'] | undefined, field: string, target: string): Link[] {
  const isUrl = /^[a-z][a-z\d+.-]+:\/\//i.test(target);
  return kind && target !== '' && !isUrl ? [{ kind, field, target }] : [];
}

function* findLinks(value: unknown, field: string, depth: number): Generator<Link> {
  if (typeof value === 'string') {
    if (ENTRY_FIELD.test(field)) yield* linkOf('entry', field, value);
    else if (PATH_FIELD.test(field)) yield* linkOf('path', field, value);
  } else if (typeof value === 'object' && value !== null && depth < MAX_DEPTH) {
    for (const [key, inner] of Object.entries(value)) {
      yield* findLinks(inner, Array.isArray(value) ? field : key, depth + 1);
    }
  }
}
