import { z } from 'zod';
import type { ReplaySurfaceDraft } from '../../protocol/recover.ts';
import { FILE_CONCURRENCY, mapLimit } from '../../support/concurrency.ts';
import { messageOf } from '../../support/errors.ts';
import { parseJson } from '../../support/json.ts';
import { type RecoveryContext, filesMatching, readDonorFile } from './donor.ts';

export const REPLAY_FILES = {
  handoff: 'handoff.json',
  aliases: 'graph/aliases.json',
  contentTypes: 'graph/content-types.json',
  storageBoot: 'storage/boot.json',
} as const;

const MAX_SCANNED_BYTES = 256 * 1024;

const CORRIDORS: Record<string, RegExp> = {
  fetch: /\bfetch\s*\(/,
  xhr: /\bXMLHttpRequest\b/,
  websocket: /\bWebSocket\b|\bwss?:\/\//,
  'event-source': /\bEventSource\b/,
  beacon: /\bsendBeacon\b/,
  worker: /\bnew\s+(Shared)?Worker\b|\bserviceWorker\b/,
  storage: /\b(localStorage|sessionStorage|indexedDB|document\.cookie)\b/,
};

/** What a replay of the donor has to stand in for. Null when the donor has no replay metadata. */
export async function draftReplaySurface(
  context: RecoveryContext,
): Promise<ReplaySurfaceDraft | null> {
  const files = Object.values(REPLAY_FILES).filter((file) => context.sizes.has(file));
  if (files.length === 0) return null;
  const problems: string[] = [];
  const read = async (file: string): Promise<unknown> => {
    if (!context.sizes.has(file)) return null;
    try {
      return parseJson(await readDonorFile(context, file), z.unknown(), file, 'It was left out.');
    } catch (error) {
      problems.push(messageOf(error));
      return null;
    }
  };
  return {
    schemaVersion: 'drydock-replay-surface/v1',
    authoritative: false,
    files,
    handoff: await read(REPLAY_FILES.handoff),
    aliases: await read(REPLAY_FILES.aliases),
    contentTypes: await read(REPLAY_FILES.contentTypes),
    storageBoot: await read(REPLAY_FILES.storageBoot),
    corridors: await findCorridors(context),
    problems,
  };
}

async function findCorridors(context: RecoveryContext): Promise<ReplaySurfaceDraft['corridors']> {
  const candidates = filesMatching(context, /\.([cm]?js|html?)$/i);
  const scans = await mapLimit(candidates, FILE_CONCURRENCY, async (file) => {
    const text = (
      await readDonorFile(context, file, { start: 0, length: MAX_SCANNED_BYTES })
    ).toString();
    const kinds = Object.entries(CORRIDORS).flatMap(([kind, sign]) =>
      sign.test(text) ? [kind] : [],
    );
    return { file, kinds, truncated: (context.sizes.get(file) ?? 0) > MAX_SCANNED_BYTES };
  });
  return scans.filter(({ kinds, truncated }) => kinds.length > 0 || truncated);
}
