// Finds a server's answers among the donor's files, in a workspace of the first release.
import { mediaTypeOf } from '../../browser/page/static-host.ts';
import { withoutUrlCredentials } from '../../browser/replay/credentials.ts';
import {
  RECORDING_VERSION,
  type RecordedAnswer,
  recordingSchema,
} from '../../protocol/recording.ts';
import type { Workspace } from '../../workspace/layout.ts';
import { type NewRecording, bodyNameOf } from '../../workspace/recording.ts';
import type { SavedResponse } from '../../workspace/schemas.ts';
import { RESPONSES_FOLDER, type Site, donorSite, listSiteFiles } from '../../workspace/site.ts';
import { entryFileOf } from '../../workspace/urls.ts';
import { type Exchange, withoutQuery } from '../restore/intake/recorded/exchange.ts';
import { findSecrets } from '../restore/intake/recorded/secrets.ts';
import { type SortChoices, trafficSorter } from '../restore/intake/recorded/sort-traffic.ts';

interface Stored extends Exchange {
  readonly saved: SavedResponse;
}

/** Requests with the same place could stand in for each other, so they move together. */
export function placeOf({
  method,
  url,
}: {
  readonly method: string;
  readonly url: string;
}): string {
  return `${method} ${withoutQuery(withoutUrlCredentials(url))}`;
}

async function readStored(site: Site, origin: string, files: readonly string[]): Promise<Stored[]> {
  const listed = new Set(site.savedResponses.map(({ file }) => file));
  // A file that its own name could serve was not listed.
  const unlisted = files
    .filter((file) => !listed.has(file) && !file.startsWith(RESPONSES_FOLDER))
    .map((file): SavedResponse => {
      const url = origin + site.basePath + file.split('/').map(encodeURIComponent).join('/');
      return { method: 'GET', url, status: 200, contentType: mediaTypeOf(file), file };
    });
  const stored: Stored[] = [];
  for (const saved of [...site.savedResponses, ...unlisted]) {
    const { method, url, status, contentType, location, file } = saved;
    const body = (file && (await site.read(file))) || Buffer.alloc(0);
    const headers = { 'content-type': contentType, location };
    stored.push({ method, url, status, headers, requestHeaders: {}, body, saved });
  }
  return stored;
}

function answerOf({ method, url, status, body, saved }: Stored): RecordedAnswer {
  const { contentType, location, requestBodyHash: sentHash = '' } = saved;
  return {
    method,
    url: withoutUrlCredentials(url),
    fields: {},
    sentHash,
    status,
    headers: { ...(contentType && { 'content-type': contentType }), ...(location && { location }) },
    body: body?.length ? bodyNameOf(body) : undefined,
  };
}

/** The recording that a move would write. Its `movedFrom` has the files that would go. */
export async function planMove(workspace: Workspace, choices: SortChoices): Promise<NewRecording> {
  const site = await donorSite(workspace);
  // A move that was cut short goes on from its recording, since some files are gone already.
  if (site.recording?.movedFrom) return { recording: site.recording, bodies: new Map() };
  const origin = site.deployedOrigin ?? '';
  const files = await listSiteFiles(site);
  const stored = await readStored(site, origin, files);
  const pageFile = entryFileOf(site, (file) => files.includes(file));
  const page = stored.find(({ saved }) => saved.file === pageFile) ?? (stored[0] as Stored);
  const secrets = findSecrets(stored);
  const sort = trafficSorter(stored, page, secrets, choices);
  const isData = (one: Stored): boolean =>
    sort(one) === 'answer' &&
    (one.status !== 404 || one.headers['content-type']?.includes('json') === true);
  const places = new Set(stored.filter(isData).map(placeOf));
  // Code that was once refused or redirected is code all the same.
  for (const one of stored) {
    if (one.status === 200 && sort(one) === 'file') places.delete(placeOf(one));
  }
  const moving = stored.filter((one) => places.has(placeOf(one)) && one.status >= 200);
  const staying = new Set(
    stored.filter((one) => !moving.includes(one)).map(({ saved }) => saved.file),
  );
  const bodies = moving.flatMap(({ body }) =>
    body?.length ? [[bodyNameOf(body), body] as const] : [],
  );
  const recording = recordingSchema.parse({
    schemaVersion: RECORDING_VERSION,
    origin,
    pages: [],
    answers: moving.map(answerOf),
    secrets: secrets.all.filter((secret) => moving.some(({ body }) => body?.includes(secret))),
    movedFrom: [
      ...new Set(moving.flatMap(({ saved: { file } }) => (file && !staying.has(file) ? file : []))),
    ],
  });
  return { recording, bodies: new Map(bodies) };
}
