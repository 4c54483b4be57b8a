// node scripts/make-signatures/main.ts: rebuilds resources/data/vendor-signatures.json.
import { createRequire } from 'node:module';
import { writeJson } from '../../engine/support/json.ts';
import { COARSEST_RATE, shinglesOf } from '../../engine/packages/identify/landmarks.ts';
import {
  DISTINCTIVE,
  MAX_VERSIONS,
  RECORD_BYTES,
  SIGNATURES_FILE,
  SIGNATURES_VERSION,
  type StoredSignature,
} from '../../engine/packages/identify/signatures.ts';
import { versionFromLiteral } from '../../engine/packages/identify/version.ts';
import { CATALOGUE, type Library } from './catalogue.ts';
import { sampleWords } from './sample.ts';

const SHINGLES_PER_VERSION = 6000;
/** A library that holds this share of another's distinctive shingles carries a copy of it. */
const EMBEDDED_SHARE = 0.25;

interface Sampled {
  readonly library: Library;
  readonly flags: Map<number, number>;
  readonly largestVersion: number;
  readonly versionNeighbours?: string[];
}

/** Every name that JavaScript and the web platform define. Any code may use these. */
function platformWords(): Set<string> {
  const data = createRequire(import.meta.url)('@mdn/browser-compat-data') as Record<string, object>;
  const words = new Set(['prototype', 'object', 'function', 'string', 'number', 'boolean']);
  const pending = [data.api, data.javascript];
  for (const group of pending) {
    for (const [key, inner] of Object.entries(group ?? {})) {
      if (key === '__compat') continue;
      words.add(key.replace(/_(static|event)$/, ''));
      pending.push(inner as object);
    }
  }
  return words;
}

async function sample(library: Library, platform: Set<string>): Promise<Sampled> {
  if (library.versions.length > MAX_VERSIONS) throw new Error(`${library.name}: too many versions`);
  const isTelling = (word: string): boolean => word.length > 2 && !platform.has(word);
  const flags = new Map<number, number>();
  const neighbours = new Set<string>();
  let largestVersion = 0;
  for (const [bit, version] of library.versions.entries()) {
    const words = await sampleWords(library, version);
    const { hashes, ends } = shinglesOf({ words, offsets: [] });
    hashes.forEach((hash, index) => {
      const end = (ends[index] ?? 0) + 1;
      const telling = words.slice(Math.max(0, end - 3), end).some(isTelling) ? DISTINCTIVE : 0;
      flags.set(hash, (flags.get(hash) ?? 0) | (1 << bit) | telling);
    });
    largestVersion = Math.max(largestVersion, new Set(hashes).size);
    words.forEach((word, index) => {
      if (versionFromLiteral(word, library) !== version) return;
      for (const beside of [words[index - 1], words[index + 1]]) if (beside) neighbours.add(beside);
    });
  }
  const versionNeighbours = [...neighbours].filter((word) => word.length < 60).sort();
  return { library, flags, largestVersion, ...(neighbours.size > 0 && { versionNeighbours }) };
}

function embeds(host: Sampled, guest: Sampled): boolean {
  if (host.flags.size <= guest.flags.size) return false;
  const telling = [...guest.flags].filter(([, flags]) => flags & DISTINCTIVE);
  return telling.filter(([hash]) => host.flags.has(hash)).length > EMBEDDED_SHARE * telling.length;
}

function store(own: Sampled, all: readonly Sampled[]): StoredSignature {
  const { name, versions, globals, twins, versionIsRevision, usedInParts, isOneModule } =
    own.library;
  let rate = 1;
  while (rate < COARSEST_RATE && own.largestVersion / rate > SHINGLES_PER_VERSION) rate *= 2;
  const others = all.filter((other) => other !== own && !embeds(other, own));
  const guests = others.filter((other) => embeds(own, other)).map(({ library }) => library.name);
  const kept = [...own.flags].filter(([hash]) => hash % rate === 0).sort(([a], [b]) => a - b);
  const bytes = Buffer.alloc(kept.length * RECORD_BYTES);
  kept.forEach(([hash, flags], index) => {
    const isShared = others.some((other) => other.flags.has(hash));
    bytes.writeUInt32LE(hash, index * RECORD_BYTES);
    bytes.writeUInt8(isShared ? flags & ~DISTINCTIVE : flags, index * RECORD_BYTES + 4);
  });
  console.error(`${name}: ${kept.length} shingles, 1 in ${rate} ${guests.join(' ')}`);
  return {
    name,
    versions: [...versions],
    rate,
    versionNeighbours: own.versionNeighbours,
    versionIsRevision,
    usedInParts,
    isOneModule,
    globals: globals && [...globals],
    twins: twins && [...twins],
    embeds: guests.length > 0 ? guests : undefined,
    shingles: bytes.toString('base64'),
  };
}

const platform = platformWords();
const sampled: Sampled[] = [];
for (const library of CATALOGUE) sampled.push(await sample(library, platform));
await writeJson(SIGNATURES_FILE, {
  schemaVersion: SIGNATURES_VERSION,
  packages: sampled.map((own) => store(own, sampled)),
});
