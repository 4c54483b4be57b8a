import { withoutUrlCredentials } from '../../../../browser/replay/credentials.ts';
import { attributeOf, decodeHtml, listElements } from '../../../../code/html.ts';
import { describeGap } from '../../../../protocol/recording.ts';
import { DrydockError } from '../../../../support/errors.ts';
import { baseUrlOf, linkOf } from '../entry-page.ts';
import { type Exchange, isPage, mediaTypeIn, withoutQuery } from './exchange.ts';

export interface AppChoice {
  /** The address or host of the page to take as the app, where a recording holds several. */
  readonly app?: string;
}

export interface ChosenApp {
  readonly page: Exchange;
  /** The chosen page's address, and then the others', without their queries. */
  readonly pages: string[];
}

interface Candidate {
  readonly page: Exchange;
  readonly url: URL;
  /** How many bytes of script it brings. */
  readonly weight: number;
  readonly framed: readonly string[];
  readonly asksPassword: boolean;
}

const SIGN_IN_HOST =
  /^(log[io]n|signin|sso|o?auth\w?|accounts?|id|idp|identity|keycloak)[.-]|\.(auth0|okta|onelogin|amazoncognito|b2clogin)\.com$/;
const SIGN_IN_PATH =
  /\/(log[_-]?[io]n|sign[_-]?in|sso|saml2?|oauth2?|auth|authorize|openid-connect|mfa|2fa)(\/|\.\w+$|$)/i;

function candidateOf(page: Exchange, sizes: ReadonlyMap<string, number>): Candidate {
  const url = new URL(page.url);
  const elements = listElements(decodeHtml(page.body as Buffer).text);
  const base = baseUrlOf(elements, url);
  const resolve = (link?: string): string =>
    withoutQuery((link && URL.parse(link, base)?.href) || '');
  const weights = elements.map((element) => {
    const inline = element.tag === 'script' ? element.content.end - element.content.start : 0;
    return inline + (sizes.get(resolve(linkOf(element))) ?? 0);
  });
  return {
    page,
    url,
    weight: weights.reduce((sum, weight) => sum + weight, 0),
    framed: elements
      .filter(({ tag }) => tag === 'iframe')
      .map((frame) => resolve(attributeOf(frame, 'src'))),
    asksPassword: elements.some((element) => attributeOf(element, 'type') === 'password'),
  };
}

function preferring(list: Candidate[], isBetter: (candidate: Candidate) => boolean): Candidate[] {
  const better = list.filter(isBetter);
  return better.length > 0 ? better : list;
}

/** A single-page app has the same page at `/login` as anywhere else, and that is no sign-in page. */
function signInPagesOf(all: readonly Candidate[]): Candidate[] {
  const looksSo = ({ url, asksPassword, weight }: Candidate): boolean =>
    SIGN_IN_HOST.test(url.hostname) ||
    SIGN_IN_PATH.test(url.pathname) ||
    (asksPassword && weight === 0);
  const others = all.filter((candidate) => !looksSo(candidate));
  return all.filter(
    (candidate) =>
      looksSo(candidate) &&
      !others.some(({ page }) => page.body?.equals(candidate.page.body as Buffer)),
  );
}

/** `titles` are addresses that the user's tab showed. */
function likeliest(
  among: Candidate[],
  all: readonly Candidate[],
  titles: readonly string[],
): Candidate {
  const framed = new Set(all.flatMap((candidate) => candidate.framed));
  const isTop = ({ page }: Candidate): boolean =>
    !(page.isFrame ?? framed.has(withoutQuery(page.url)));
  const signInPages = signInPagesOf(all.filter(isTop));
  const shown = new Set(titles.map((title) => URL.parse(title)?.origin));
  let left = preferring(among, isTop);
  left = preferring(left, (candidate) => !signInPages.includes(candidate));
  left = preferring(left, ({ url, page }) => page.isFrame === false || shown.has(url.origin));
  const heaviest = Math.max(...left.map(({ weight }) => weight));
  left = preferring(left, ({ weight }) => weight >= heaviest / 2);
  // The app may have loaded once only to send its user away to sign in.
  const signedInAt = signInPages[0] ? all.indexOf(signInPages[0]) : -1;
  return preferring(left, (candidate) => all.indexOf(candidate) > signedInAt)[0] as Candidate;
}

function named(all: Candidate[], app: string): Candidate[] {
  const plain = (address: string): string => withoutQuery(address).replace(/^https?:\/\//i, '');
  const wanted = plain(app.trim());
  const exact = all.filter(({ url }) => plain(url.href) === wanted);
  return exact.length > 0
    ? exact
    : all.filter(
        ({ url }) =>
          plain(url.href).startsWith(wanted.replace(/\/?$/, '/')) || url.hostname === wanted,
      );
}

function addressesOf(candidates: readonly Candidate[]): string[] {
  return [...new Set(candidates.map(({ url }) => withoutUrlCredentials(withoutQuery(url.href))))];
}

function noPage(input: string, exchanges: readonly Exchange[]): DrydockError {
  const cut = exchanges.find((one) => one.wasCut && mediaTypeIn(one) === 'text/html');
  const advice = cut
    ? describeGap({ kind: 'cut', url: withoutQuery(cut.url) })
    : "Turn the browser's cache off, reload the app, and save the HAR with content.";
  return new DrydockError('no-page', `${input} holds no HTML page with its content. ${advice}`);
}

/** Finds the app among a recording's pages, which also has sign-in pages and other hosts' frames. */
export function chooseApp(
  input: string,
  exchanges: readonly Exchange[],
  { app, titles = [] }: AppChoice & { readonly titles?: readonly string[] },
): ChosenApp {
  const scripts = exchanges.filter((one) => mediaTypeIn(one) === 'text/javascript');
  // A script that the recording lacks was there all the same, and a cut one was large.
  const sizeOf = ({ body, wasCut }: Exchange): number => body?.length ?? (wasCut ? 1e6 : 1e4);
  const sizes = new Map(scripts.map((script) => [withoutQuery(script.url), sizeOf(script)]));
  const all = exchanges.filter(isPage).map((page) => candidateOf(page, sizes));
  if (all.length === 0) throw noPage(input, exchanges);
  const among = app ? named(all, app) : all;
  if (among.length === 0) {
    throw new DrydockError(
      'no-page',
      `${input} has no page at ${app}. Give --app one of its pages: ${addressesOf(all).slice(0, 10).join(', ')}.`,
    );
  }
  const chosen = likeliest(among, all, titles);
  return { page: chosen.page, pages: addressesOf([chosen, ...all]) };
}
