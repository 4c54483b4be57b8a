import type { Exchange } from './exchange.ts';

export interface Cookie {
  readonly name: string;
  readonly value: string;
  /** By name in lower case. */
  readonly attributes: ReadonlyMap<string, string>;
}

function pairOf(text: string): [name: string, value: string] {
  const [name = '', ...rest] = text.split('=');
  return [name.trim(), rest.join('=').trim()];
}

export function cookiesSent({ requestHeaders }: Exchange): [name: string, value: string][] {
  return (requestHeaders.cookie?.split(';') ?? []).map(pairOf).filter(([, value]) => value !== '');
}

export function cookiesSet({ headers }: Exchange): Cookie[] {
  // Safari joins them with commas, which a date has too.
  return (headers['set-cookie']?.split(/\n|, ?(?=[\w.-]+=)/) ?? []).map((line) => {
    const [[name, value] = ['', ''], ...rest] = line.split(';').map(pairOf);
    return {
      name,
      value,
      attributes: new Map(rest.map(([key, text]) => [key.toLowerCase(), text])),
    };
  });
}

/** As a `Set-Cookie` header for any host, which does not grow old. */
export function cookieLine(name: string, value: string, path = '/', isRemoval = false): string {
  const secure = /^__(Host|Secure)-/.test(name) ? '; Secure' : '';
  const line = `${name}=${value}; Path=${path}${secure}${isRemoval ? '; Max-Age=0' : ''}`;
  return line.replace(/[^ -~]/g, '');
}

/** Those that `exchange` set and that a script on `appHost` can read. No other is of use to replay. */
export function readableCookies(exchange: Exchange, appHost: string): string[] {
  const { hostname, pathname } = new URL(exchange.url);
  return cookiesSet(exchange).flatMap(({ name, value, attributes }) => {
    const domain = attributes.get('domain')?.replace(/^\./, '').toLowerCase();
    const isForApp = domain ? `.${appHost}`.endsWith(`.${domain}`) : hostname === appHost;
    if (!name || !isForApp || attributes.has('httponly')) return [];
    const isRemoval = attributes.has('max-age')
      ? Number(attributes.get('max-age')) <= 0
      : Date.parse(attributes.get('expires') ?? '') <= (exchange.startedAt ?? Date.UTC(2000));
    const path = attributes.get('path') || pathname.replace(/\/[^/]*$/, '') || '/';
    return cookieLine(name, value, path, isRemoval);
  });
}

/**
 * The cookies that the app's scripts found when `page` opened. A request does not say which of its
 * cookies a script can read, so only those that the app's `code` names are kept.
 */
export function cookiesAtStart(
  before: readonly Exchange[],
  page: Exchange,
  code: readonly Buffer[],
): string[] {
  const { hostname } = new URL(page.url);
  const set = [...before, page].flatMap(cookiesSet).map(({ name }) => name);
  const isNamed = (name: string): boolean => {
    // As in `get("name")`, `"name="` and `/name=(.*)/`.
    const quoted = new RegExp(`\\W${name.replace(/\W/g, '.')}(=?["'\`]|=\\()`);
    return code.some((body) => body.includes(name) && quoted.test(body.toString()));
  };
  const brought = cookiesSent(page).filter(
    ([name]) => !set.includes(name) && !page.httpOnly?.includes(name) && isNamed(name),
  );
  return [
    ...brought.map(([name, value]) => cookieLine(name, value)),
    ...[...before, page].flatMap((exchange) => readableCookies(exchange, hostname)),
  ];
}
