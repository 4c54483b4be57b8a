import { masked, withoutUrlCredentials } from '../../../browser/replay/credentials.ts';
import {
  RECORDING_VERSION,
  type Recording,
  type RecordingGap,
} from '../../../protocol/recording.ts';
import type { HeaderRule } from '../../../workspace/hosting.ts';
import type { NewRecording } from '../../../workspace/recording.ts';
import { type CollectedSite, checkIntakeSize } from './collected.ts';
import { AnswerBook } from './recorded/answers.ts';
import { type AppChoice, type ChosenApp, chooseApp } from './recorded/choose-app.ts';
import { cookiesAtStart } from './recorded/cookies.ts';
import {
  type Exchange,
  isEventStream,
  isPage,
  isSocket,
  isText,
  isWhole,
  mediaTypeIn,
  withoutQuery,
} from './recorded/exchange.ts';
import { findMissingChunks } from './recorded/linked-files.ts';
import { type Secrets, findSecrets } from './recorded/secrets.ts';
import { layOutFiles, withStandIns } from './recorded/site-files.ts';
import { type SortChoices, trafficSorter } from './recorded/sort-traffic.ts';
import {
  choiceWarnings,
  cookieWarnings,
  gapWarnings,
  pageWarnings,
  sortWarnings,
} from './recorded/warnings.ts';
import { withWholeBodies } from './recorded/whole-bodies.ts';

export interface TrafficChoices extends AppChoice, SortChoices {}

interface Hints {
  /** Addresses that the user's tab showed. */
  readonly titles?: readonly string[];
  /** The hash of the address that the user gave, which no request holds. */
  readonly hash?: string;
}

interface Visit extends ChosenApp {
  readonly exchanges: readonly Exchange[];
  readonly files: ReadonlySet<Exchange>;
  readonly answers: ReadonlySet<Exchange>;
  readonly secrets: Secrets;
  readonly code: readonly Buffer[];
}

const ISOLATION_HEADERS = ['cross-origin-opener-policy', 'cross-origin-embedder-policy'];
const FILE_NAME = /\.(json|xml|csv|txt|html?|png|jpe?g|webp|svg|pdf|glb|gltf|bin|mp[34]|ogg|wav)$/i;

/** Turns recorded traffic into the app's files, and a recording of all that its servers answered. */
export function collectTraffic(
  input: string,
  recorded: readonly Exchange[],
  choices: TrafficChoices & Hints,
): CollectedSite {
  const exchanges = withWholeBodies(recorded.filter(({ method }) => method !== 'OPTIONS'));
  const { page, pages } = chooseApp(input, exchanges, choices);
  const { origin, pathname, search, hash } = new URL(page.url);
  const secrets = findSecrets(exchanges);
  const sort = trafficSorter(exchanges, page, secrets, choices);
  const kinds = new Map(exchanges.map((exchange) => [exchange, sort(exchange)]));
  const files = exchanges.filter((one) => kinds.get(one) !== 'answer');
  // The app's page and files are always there, also where the server first refused them.
  const served = new Set(files.filter(isWhole).map(({ url }) => withoutQuery(url)));
  const answers = exchanges.filter(
    (one) =>
      kinds.get(one) === 'answer' &&
      !(
        one.method === 'GET' &&
        served.has(withoutQuery(one.url)) &&
        (isPage(one) || !isWhole(one))
      ),
  );
  const code = files.flatMap((one) =>
    one === page || mediaTypeIn(one) === 'text/javascript' ? (one.body ?? []) : [],
  );
  const visit = {
    exchanges,
    page,
    pages,
    secrets,
    code,
    files: new Set(files),
    answers: new Set(answers),
  };
  const recording = recordingOf(visit);
  const site = layOutFiles(files, page, secrets);

  const contents = [...site.files.values(), ...recording.bodies.values()];
  checkIntakeSize(
    input,
    contents.length,
    contents.reduce((sum, { length }) => sum + length, 0),
  );
  const pathsOf = (list: readonly Exchange[]): string[] => [
    ...new Set(
      list
        .filter(({ url }) => url.startsWith(`${origin}/`))
        .map(({ url }) => masked(new URL(url).pathname, secrets.all)),
    ),
  ];
  const likely = files.filter((one) => kinds.get(one) === 'likely-file');
  const unsure = pathsOf(answers.filter(isWhole)).filter((path) => FILE_NAME.test(path));
  return {
    ...site,
    origin,
    open: withStandIns(pathname.slice(1) + search + (hash || (choices.hash ?? '')), secrets),
    headers: isolationOf(page),
    recording,
    warnings: [
      ...choiceWarnings(recording.recording),
      ...gapWarnings(recording.recording),
      ...cookieWarnings(exchanges, recording.recording, code),
      ...site.warnings,
      ...pageWarnings(page, answers),
      ...sortWarnings(pathsOf(likely), choices.private ? [] : unsure),
    ],
  };
}

/** Workers and frames need them too, so they hold for the whole site. */
function isolationOf({ headers }: Exchange): HeaderRule[] {
  const values = ISOLATION_HEADERS.flatMap((name) => {
    const policy = /^[\w-]+/.exec(headers[name] ?? '')?.[0];
    return policy ? [[name, policy] as const] : [];
  });
  return values.length > 0 ? [{ path: '/*', values: Object.fromEntries(values) }] : [];
}

function lackOf(exchange: Exchange): RecordingGap['kind'] {
  if (exchange.wasCut) return 'cut';
  return isSocket(exchange) || isEventStream(exchange) ? 'frames' : 'no-body';
}

function recordingOf({
  exchanges,
  page,
  pages,
  files,
  answers,
  secrets,
  code,
}: Visit): NewRecording {
  const { origin } = new URL(page.url);
  const book = new AnswerBook(origin);
  const gaps: RecordingGap[] = [];
  let start = 0;
  for (const exchange of exchanges) {
    if (exchange === page) start = book.answers.length;
    if (files.has(exchange) && isText(exchange)) book.hear(exchange.body);
    if (!answers.has(exchange)) continue;
    if (!book.add(exchange)) gaps.push({ kind: lackOf(exchange), url: exchange.url });
    else if (exchange.status === 206) gaps.push({ kind: 'part', url: exchange.url });
  }
  gaps.push(...findMissingChunks([...files], page.url));
  const byUrl = new Map<string, RecordingGap>();
  for (const { kind, url } of gaps) {
    const shown = withoutUrlCredentials(withoutQuery(url));
    if (!byUrl.has(shown)) byUrl.set(shown, { kind, url: shown });
  }
  const recording: Recording = {
    schemaVersion: RECORDING_VERSION,
    origin,
    recordedAt: page.startedAt,
    pages,
    start,
    cookies: cookiesAtStart(exchanges.slice(0, exchanges.indexOf(page)), page, code),
    localStorage: {},
    sessionStorage: {},
    ...page.stored,
    answers: book.answers,
    streams: book.streams,
    secrets: [],
    gaps: [...byUrl.values()],
  };
  // Listing any other would store what the recording has been spared.
  const kept = [Buffer.from(JSON.stringify(recording)), ...book.bodies.values()];
  recording.secrets = secrets.all.filter((secret) => kept.some((text) => text.includes(secret)));
  return { recording, bodies: book.bodies };
}
