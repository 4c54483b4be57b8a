import {
  JWT,
  SHORTEST_TOKEN,
  isCredential,
  isOneTimeCode,
  namesPassword,
  wordsOf,
} from '../../../../browser/replay/credentials.ts';
import {
  type Pair,
  leavesOf,
  pairsOfRequest,
  pairsOfText,
} from '../../../../browser/replay/fields.ts';
import { tokensIn } from '../../../../browser/replay/likeness.ts';
import { decodePath } from '../../../../workspace/urls.ts';
import { cookiesSent, cookiesSet } from './cookies.ts';
import { type Exchange, mediaTypeIn } from './exchange.ts';

/** Longest first, so that one which holds another is replaced whole. */
export interface Secrets {
  /** Every credential in the recording. */
  readonly all: readonly string[];
  /** Those of this user and this visit. The rest may be keys that the app is built with. */
  readonly personal: readonly string[];
  /** Those that went out in a header. A page may have been written for its user with one in it. */
  readonly inHeaders: readonly string[];
  /** Whether the recording shows any sign of a user. */
  readonly isSignedIn: boolean;
}

const MAX_SEARCHED_BYTES = 2_000_000;
const APP_KEY = /\b(api|app|client|public|publishable) ?key$/;

function credentialsIn(pairs: readonly Pair[]): Pair[] {
  const names = pairs.map(([name]) => name);
  return pairs.flatMap(([name, value]): Pair[] => {
    const isSecret = isCredential(name, value) || isOneTimeCode(name, names);
    const values = isSecret
      ? [value.replace(/^(Bearer|Basic|Token) /i, '')]
      : (value.match(JWT) ?? []);
    return values.map((found) => [name, found]);
  });
}

function isSessionCookie([name, value]: Pair): boolean {
  const looksRandom = value.length >= 16 && tokensIn(value).length > 0;
  return looksRandom || isCredential(name, value) || /sess|auth|remember/i.test(name);
}

function headerPairs(headers: Exchange['headers']): Pair[] {
  return Object.entries(headers).flatMap(([name, value]): Pair[] =>
    value && !name.startsWith('access-control') ? [[name, value]] : [],
  );
}

function saidByServer(exchange: Exchange): Pair[] {
  const { body, headers, messages = [], stored } = exchange;
  const isData = mediaTypeIn(exchange).includes('json') && (body?.length ?? 0) < MAX_SEARCHED_BYTES;
  return [
    ...headerPairs(headers),
    ...(isData && body ? pairsOfText(body.toString()) : []),
    ...messages.flatMap(({ data, binary, isFromApp }) =>
      binary || isFromApp ? [] : pairsOfText(data),
    ),
    ...leavesOf('', stored ?? {}),
  ];
}

function saidByApp({ method, url, requestBody, messages = [] }: Exchange): Pair[] {
  return [
    ...pairsOfRequest({ method, url, body: requestBody }),
    ...messages.flatMap(({ data, binary, isFromApp }) =>
      isFromApp && !binary ? pairsOfText(data) : [],
    ),
  ];
}

function valuesOf(pairs: readonly Pair[]): string[] {
  const values = pairs.flatMap(([, value]) => [value, decodePath(value)]);
  // Half of a surrogate pair cannot be percent-encoded.
  const usable = values.filter((value) => value.length >= SHORTEST_TOKEN && !/\p{Cs}/u.test(value));
  return [...new Set(usable)].sort((a, b) => b.length - a.length);
}

export function findSecrets(exchanges: readonly Exchange[]): Secrets {
  const set = exchanges.flatMap(cookiesSet);
  const hidden = set
    .filter(({ attributes }) => attributes.has('httponly'))
    .map(({ name, value }): Pair => [name, value]);
  const cookies = [
    ...exchanges.flatMap(cookiesSent),
    ...set.map(({ name, value }): Pair => [name, value]),
  ].filter(isSessionCookie);
  const sent = exchanges.flatMap((exchange) => credentialsIn(saidByApp(exchange)));
  const passwords = sent.filter(([name]) => namesPassword(name));
  const inHeaders = exchanges.flatMap(({ requestHeaders }) =>
    credentialsIn(headerPairs(requestHeaders)),
  );
  // A file of translations has the word for "password" under that name. A token is no word.
  const issued = exchanges
    .flatMap((exchange) => credentialsIn(saidByServer(exchange)))
    .filter(([name, value]) => !namesPassword(name) && !/\s|^https?:|^\p{L}{0,15}$/u.test(value));
  const appKeys = new Set(
    valuesOf([...sent, ...inHeaders, ...issued].filter(([name]) => APP_KEY.test(wordsOf(name)))),
  );
  const isPersonal = (value: string): boolean => !appKeys.has(value);
  const wasChallenged = exchanges.some(
    ({ status, requestHeaders }) => status === 401 || requestHeaders.authorization,
  );
  return {
    all: valuesOf([...cookies, ...sent, ...inHeaders, ...issued]),
    personal: valuesOf([...cookies, ...issued]).filter(isPersonal),
    inHeaders: valuesOf(inHeaders).filter(isPersonal),
    isSignedIn: wasChallenged || cookies.length + hidden.length + passwords.length > 0,
  };
}
