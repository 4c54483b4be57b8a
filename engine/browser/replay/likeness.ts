// Says whether a request is one that was recorded, but for dates and nonces. This runs in pages too.
import type { Sent } from '../../protocol/recording.ts';
import { wordsOf } from './credentials.ts';
import { type Fields, RANGE } from './fields.ts';

const DATE =
  /\b\d{4}-\d\d-\d\d(?:[T ]\d\d(?::|%3A)\d\d[\d:.]*(?:Z|[+-]\d\d:?\d\d)?)?|\b(?:\d{4}\/\d\d\/\d\d|\d\d?[/.]\d\d?[/.]\d{4}|20\d\d[01]\d[0-3]\d)\b|\w{3},? (?:\d\d \w{3}|\w{3} \d\d) \d{4}(?: [\d:]{8} GMT.*)?/g;
const EPOCH_TIME = /(?<![\w.-])1\d{9}(?:\d{3})?(?:\.\d+)?(?![\w-])/g;
const WORD = /\b0\.\d{8,}|[\w-]{8,}/g;

const NONCE_NAME =
  /^$|\b(nonce|timestamp|rand(om)?|rnd|cache ?bust(er)?|no ?cache|jsonp|callback|code challenge|idempotency key|(request|trace|correlation|client mutation) id)$/;
/** These also name other things, so their value must hold a digit too. */
const SHORT_NONCE_NAME = /^(t|ts|r|cb)$/;

function looksRandom(word: string): boolean {
  const turns = word.match(/\d(?=[a-z])|[a-z](?=\d)/gi)?.length ?? 0;
  return turns >= 3 || /^0\.\d+$/.test(word) || /^[\da-f]{8}-[\da-f-]{27}$/i.test(word);
}

/** The parts of `text` that could be a nonce, or could be the name of something. */
export function tokensIn(text: string): string[] {
  return [...(text.match(WORD) ?? []).filter(looksRandom), ...(text.match(EPOCH_TIME) ?? [])];
}

function isNonce(name: string, fields: Fields): boolean {
  if (name.startsWith('/') || name === '.') return false;
  if (name === '.id') return '.jsonrpc' in fields;
  if (name === '?t' && '?EIO' in fields) return true;
  const words = wordsOf(name);
  const isLongEnough = /^(?=.*\d).{5}/.test(fields[name] ?? '');
  return NONCE_NAME.test(words) || (SHORT_NONCE_NAME.test(words) && isLongEnough);
}

function shapeOf(value: string, isGiven: boolean): string {
  const dated = value.replace(DATE, '<date>');
  if (isGiven) return dated;
  return dated
    .replace(EPOCH_TIME, '<date>')
    .replace(WORD, (word) => (looksRandom(word) ? '<nonce>' : word));
}

/** `/data?1766300000000` has its nonce where a name would be. */
function withPlainNames(fields: Fields): Fields {
  const pairs = Object.entries(fields).map(([name, value]) => {
    const isBare = value === '' && /^\?<\w+>$/.test(`?${shapeOf(name.slice(1), false)}`);
    return isBare ? ['?_', name.slice(1)] : [name, value];
  });
  return Object.fromEntries(pairs) as Fields;
}

/** How many dates and random values differ, or undefined where something else does. */
function distanceOf(recorded: Sent, asked: Fields): number | undefined {
  const fields = withPlainNames(recorded.fields);
  let distance = 0;
  for (const name of new Set([...Object.keys(fields), ...Object.keys(asked)])) {
    const [then, now] = [fields[name], asked[name]];
    if (then === now || (name === RANGE && then === undefined)) continue;
    if (then === undefined || now === undefined) return undefined;
    const isGiven = recorded.given?.includes(name) ?? false;
    if (!isGiven && isNonce(name, fields)) continue;
    if (shapeOf(then, isGiven) !== shapeOf(now, isGiven)) return undefined;
    distance++;
  }
  return distance;
}

/** Those of `recorded` that are nearest to `asked`, in their order. */
export function nearest<Item>(
  recorded: readonly Item[],
  sentOf: (item: Item) => Sent,
  asked: Fields,
): Item[] {
  const plain = withPlainNames(asked);
  const distances = recorded.map((item) => distanceOf(sentOf(item), plain) ?? Infinity);
  const least = distances.reduce((a, b) => Math.min(a, b), Infinity);
  return least === Infinity ? [] : recorded.filter((_item, index) => distances[index] === least);
}

/** A server often repeats the app's own nonce, by which the app knows what is being answered. */
export function withEchoes(text: string, { fields }: Sent, asked: Fields): string {
  let echoed = text;
  for (const [name, then] of Object.entries(fields)) {
    const now = asked[name];
    if (now === undefined || now === then) continue;
    if (name === '.id' && '.jsonrpc' in fields) echoed = withCallId(echoed, then, now);
    // A date or a number may stand in the answer for another reason.
    else if (/^(?=.*[a-z])[\w-]{6,}$/i.test(then)) echoed = echoed.replaceAll(then, () => now);
  }
  return echoed;
}

function withCallId(text: string, recordedId: string, id: string): string {
  try {
    const reply = JSON.parse(text) as { id?: unknown };
    if (String(reply.id) !== recordedId) return text;
    return JSON.stringify({ ...reply, id: typeof reply.id === 'number' ? Number(id) : id });
  } catch {
    return text;
  }
}
