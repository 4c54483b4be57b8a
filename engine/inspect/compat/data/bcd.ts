import { createRequire } from 'node:module';
import { z } from 'zod';
import { readJson } from '../../../support/json.ts';

export type Statement = {
  readonly version_added?: string | boolean | null;
  readonly version_removed?: string | boolean | null;
  readonly version_last?: string | boolean | null;
  readonly prefix?: string;
  readonly alternative_name?: string;
  readonly flags?: readonly unknown[];
  readonly partial_implementation?: boolean;
  readonly notes?: string | readonly string[];
};

export interface Feature {
  readonly description?: string;
  readonly mdn_url?: string;
  readonly spec_url?: string | readonly string[];
  readonly status?: { readonly deprecated?: boolean };
  readonly tags?: readonly string[];
  readonly support?: Readonly<Record<string, Statement | readonly Statement[] | 'mirror'>>;
}

const releaseSchema = z.looseObject({
  release_date: z.string().nullish(),
  engine: z.string().optional(),
  engine_version: z.string().optional(),
});

const bcdSchema = z.looseObject({
  __meta: z
    .looseObject({ version: z.string().nullish(), timestamp: z.string().nullish() })
    .nullish(),
  browsers: z.record(
    z.string(),
    z.looseObject({
      name: z.string().optional(),
      type: z.string().optional(),
      upstream: z.string().optional(),
      releases: z.record(z.string(), releaseSchema).optional(),
    }),
  ),
});

/** MDN's browser-compat-data: browsers, and a tree of features under dotted keys. */
export type Bcd = z.infer<typeof bcdSchema>;

let installed: Bcd | undefined;

/** Loaded on first use, because it is 17 MB and a replay does without it. */
export function installedBcd(): Bcd {
  installed ??= createRequire(import.meta.url)('@mdn/browser-compat-data') as Bcd;
  return installed;
}

export async function loadBcd(file?: string): Promise<Bcd> {
  if (file === undefined) return installedBcd();
  return readJson(
    file,
    bcdSchema,
    'Give the data.json of @mdn/browser-compat-data, or omit --bcd.',
  );
}

/** Names come from scanned code and users' files, so `constructor` must not find Object's. */
export function ownValue<Value>(
  record: Readonly<Record<string, Value>> | undefined,
  name: string,
): Value | undefined {
  return record && Object.hasOwn(record, name) ? record[name] : undefined;
}

type Branch = Readonly<Record<string, unknown>>;

function branchAt(bcd: Bcd, key: string): Branch | undefined {
  let branch: Branch | undefined = bcd;
  for (const name of key.split('.')) {
    const next: unknown = ownValue(branch, name);
    branch = next && typeof next === 'object' ? (next as Branch) : undefined;
  }
  return branch;
}

export function featureAt(bcd: Bcd, key: string): Feature | undefined {
  return branchAt(bcd, key)?.__compat as Feature | undefined;
}

/** The names directly below a key. */
export function namesBelow(bcd: Bcd, key: string): string[] {
  return Object.keys(branchAt(bcd, key) ?? {}).filter((name) => name !== '__compat');
}

export function releaseDateOf(bcd: Bcd, browser: string, version: string): string | null {
  return ownValue(ownValue(bcd.browsers, browser)?.releases, version)?.release_date ?? null;
}

const ENTITIES: Readonly<Record<string, string>> = {
  lt: '<',
  gt: '>',
  amp: '&',
  quot: '"',
  apos: "'",
};

/** The data's descriptions and notes are HTML. */
export function plainText(html: string): string {
  return html
    .replace(/<[^>]*>/g, '')
    .replace(/&(\w+);/g, (all, name: string) => ENTITIES[name] ?? all);
}
