// Chooses which recorded answer a request gets. The restored project's dev server runs this too.
import type { RecordedAnswer, Recording } from '../../protocol/recording.ts';
import { withoutUrlCredentials } from './credentials.ts';
import {
  type AskedRequest,
  type Fields,
  RANGE,
  SIGN_IN,
  fieldsOf,
  graphqlKindOf,
  pairsOfRequest,
} from './fields.ts';
import { nearest, withEchoes } from './likeness.ts';

interface Turn {
  readonly index: number;
  readonly answer: RecordedAnswer;
  readonly url: URL;
  readonly isRead: boolean;
  isUsed: boolean;
}

export interface Chosen {
  readonly answer: RecordedAnswer;
  /** The answer's body as this request would have got it. */
  fit(body: Uint8Array): Uint8Array;
}

function isRead({ method, fields }: RecordedAnswer): boolean {
  return method === 'GET' || method === 'HEAD' || graphqlKindOf(fields) === 'query';
}

/** Whether `write` may have changed what `read` gets. */
function affects(write: Turn, read: Turn): boolean {
  if (write.isRead || write.answer.status >= 400) return false;
  if (SIGN_IN in write.answer.fields) return true;
  const [a, b] = [write.url, read.url].map(({ host, pathname }) =>
    `${host}${pathname}/`.replace(/\/\/$/, '/'),
  ) as [string, string];
  return write.url.pathname !== '/' && (a.startsWith(b) || b.startsWith(a));
}

/**
 * One play of a recording. A request gets its answers in recorded order, and the last one after
 * that. A read does not pass a write to the same resource that this play has not made, and does not
 * lag behind one that it has.
 */
export class Replay {
  private readonly turns: readonly Turn[];
  private readonly start: number;
  private readonly lastGiven = new Map<string, Turn>();

  constructor({ answers, start }: Pick<Recording, 'answers' | 'start'>) {
    this.start = start;
    this.turns = answers.map((answer, index) => ({
      index,
      answer,
      url: new URL(answer.url),
      isRead: isRead(answer),
      isUsed: false,
    }));
  }

  /** `request.url` is on the origin that was recorded. */
  choose(request: AskedRequest): Chosen | undefined {
    const { host } = new URL(request.url);
    const atHost = this.turns.filter(
      ({ answer, url }) => url.host === host && answer.method === request.method,
    );
    if (atHost.length === 0) return undefined;
    if (atHost[0]?.answer.sentHash !== undefined) return chooseByHash(atHost, request);
    const fields = fieldsOf(pairsOfRequest(request));
    if (request.headers?.range) fields[RANGE] = request.headers.range;
    const key = JSON.stringify([request.method, host, fields]);
    const turn = this.nextOf(
      nearest(atHost, ({ answer }) => answer, fields),
      this.lastGiven.get(key),
    );
    if (!turn) return undefined;
    turn.isUsed = true;
    this.lastGiven.set(key, turn);
    return { answer: turn.answer, fit: (body) => fitted(body, turn.answer, fields) };
  }

  private nextOf(matches: readonly Turn[], lastGiven?: Turn): Turn | undefined {
    const [first] = matches;
    if (!first) return undefined;
    const writes = first.isRead ? this.turns.filter((turn) => affects(turn, first)) : [];
    const floor = Math.max(this.start, writes.findLast(({ isUsed }) => isUsed)?.index ?? 0);
    const current = matches.filter(({ index }) => index >= floor);
    const next = current.find(({ isUsed }) => !isUsed);
    const previous =
      lastGiven && lastGiven.index >= floor ? lastGiven : current.findLast(({ isUsed }) => isUsed);
    if (!next || !previous) return next ?? previous ?? matches.at(-1);
    const isHeld = writes.some(({ index }) => index > previous.index && index < next.index);
    return isHeld ? previous : next;
  }
}

/** As the first release chose, so that a workspace's scenarios see the same after its data moved. */
function chooseByHash(turns: readonly Turn[], request: AskedRequest): Chosen | undefined {
  const { pathname, search } = new URL(withoutUrlCredentials(request.url));
  const atPath = turns.filter(({ url }) => url.pathname === pathname);
  const atUrl = atPath.filter(({ url }) => url.search === search);
  const turn =
    atUrl.find(({ answer }) => answer.sentHash === request.bodyHash) ?? atUrl[0] ?? atPath[0];
  return turn && { answer: turn.answer, fit: (body) => body };
}

function fitted(body: Uint8Array, answer: RecordedAnswer, asked: Fields): Uint8Array {
  if (!/json|text|script|xml/.test(answer.headers['content-type'] ?? '')) return body;
  const text = new TextDecoder().decode(body);
  const echoed = withEchoes(text, answer, asked);
  return echoed === text ? body : new TextEncoder().encode(echoed);
}
