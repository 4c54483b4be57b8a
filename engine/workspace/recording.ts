import path from 'node:path';
import { type RecordedAnswer, type Recording, recordingSchema } from '../protocol/recording.ts';
import { FILE_CONCURRENCY, mapLimit } from '../support/concurrency.ts';
import { exists, readIfExists, writeAtomic } from '../support/files.ts';
import { hexOf, sha256, sha256OfJson } from '../support/hash.ts';
import { readJsonIfExists, writeJson } from '../support/json.ts';
import { loadPageScript } from '../support/page-script.ts';
import { type Workspace, workspacePath } from './layout.ts';

/** A server's answers hold someone's data, so they lie apart from the donor, and out of git. */
export const RECORDING_FOLDER = '.lab/recording';

export interface NewRecording {
  readonly recording: Recording;
  /** By the hex digits of their hash. */
  readonly bodies: ReadonlyMap<string, Buffer>;
}

export interface OpenRecording extends Recording {
  /** Covers the bodies too, which the index names by their hashes. */
  readonly hash: string;
  readBody(answer: RecordedAnswer): Promise<Buffer>;
}

/** Whether there is more to it than the list of what the recording lacks. */
export function holdsData(recording: Recording): boolean {
  const { answers, streams, cookies, localStorage, sessionStorage } = recording;
  const stored = Object.keys({ ...localStorage, ...sessionStorage });
  // A missing file and a beacon's empty answer or pixel say nothing of anyone.
  const said = answers.filter(
    ({ status, body, headers, cookies: set }) =>
      set ?? (status !== 404 && body && headers['content-type'] !== 'image/gif'),
  );
  return said.length + streams.length + cookies.length + stored.length > 0;
}

export async function writeRecording(
  root: string,
  { recording, bodies }: NewRecording,
): Promise<void> {
  const folder = path.join(root, RECORDING_FOLDER);
  // Its own rule, which holds in any repository that the folder is copied to.
  await writeAtomic(path.join(folder, '.gitignore'), '*\n');
  await mapLimit([...bodies], FILE_CONCURRENCY, ([name, body]) =>
    writeAtomic(path.join(folder, 'bodies', name), body, { mode: 0o600 }),
  );
  await writeAtomic(path.join(folder, 'player.js'), await loadPageScript('browser/replay/player'));
  await writeJson(path.join(folder, 'index.json'), recording, { mode: 0o600, durable: true });
}

export function bodyNameOf(body: Buffer): string {
  return hexOf(sha256(body));
}

export async function openRecording(
  workspace: Pick<Workspace, 'root'>,
): Promise<OpenRecording | undefined> {
  const folder = workspacePath(workspace, RECORDING_FOLDER);
  const recording = await readJsonIfExists(path.join(folder, 'index.json'), recordingSchema);
  if (!recording) return undefined;
  const readBody = async ({ body }: RecordedAnswer): Promise<Buffer> =>
    (body && (await readIfExists(path.join(folder, 'bodies', body)))) || Buffer.alloc(0);
  return { ...recording, hash: sha256OfJson(recording), readBody };
}

/** Why a run cannot be what it was when the app was taken in, as in a clone of the repository. */
export async function doubtAboutRecording(
  workspace: Workspace,
  recording: Recording | undefined,
): Promise<string | undefined> {
  if (!workspace.lab.source?.holdsData) return undefined;
  const bodies = [...new Set(recording?.answers.flatMap(({ body }) => body ?? []))];
  const found = await mapLimit(bodies, FILE_CONCURRENCY, (body) =>
    exists(workspacePath(workspace, RECORDING_FOLDER, 'bodies', body)),
  );
  if (recording && !found.includes(false)) return undefined;
  return (
    `The recorded answers are ${recording ? 'partly ' : ''}missing, so the app ran without its back end. ` +
    `They stay out of git: copy ${RECORDING_FOLDER}/ from where the app was taken in.`
  );
}

/** The first release kept a server's answers among the donor's files. */
export function mayHoldAnswersInDonor({ lab: { source } }: Workspace): boolean {
  return source?.origin !== undefined && source.holdsData === undefined;
}
