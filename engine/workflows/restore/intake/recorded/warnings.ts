// What the user should know of a recording before the long work begins.
import { SIGN_IN } from '../../../../browser/replay/fields.ts';
import { type Recording, describeGap } from '../../../../protocol/recording.ts';
import { countOf } from '../../../../support/text.ts';
import { type Exchange, mediaTypeIn } from './exchange.ts';

const MAX_NAMED = 5;

function someOf(names: readonly string[]): string {
  const more = names.length > MAX_NAMED ? `, and ${names.length - MAX_NAMED} more` : '';
  return names.slice(0, MAX_NAMED).join(', ') + more;
}

export function gapWarnings({ gaps }: Recording): string[] {
  return [...new Set(gaps.map(({ kind }) => kind))].map((kind) => {
    const urls = gaps.filter((gap) => gap.kind === kind).map(({ url }) => url);
    return describeGap({ kind, url: someOf(urls) });
  });
}

export function choiceWarnings({ pages: [app, ...others] }: Recording): string[] {
  if (others.length === 0) return [];
  return [
    `${app} was taken as the app. To take another page, give --app one of: ${someOf(others)}.`,
  ];
}

/** Chrome's default export has no cookies, and says so nowhere. */
export function cookieWarnings(
  exchanges: readonly Exchange[],
  { answers }: Recording,
  code: readonly Buffer[],
): string[] {
  const hasCookies = exchanges.some(
    ({ headers, requestHeaders }) => headers['set-cookie'] ?? requestHeaders.cookie,
  );
  const signsIn = answers.some(({ fields }) => SIGN_IN in fields);
  if (hasCookies || !signsIn || !code.some((body) => body.includes('document.cookie'))) return [];
  return [
    'The recording has a sign-in and no cookie, and the app reads cookies. If it does not start, ' +
      'save the HAR from Chrome with sensitive data.',
  ];
}

/** `likely` are data files that were taken as the app's own, and `unsure` those that were not. */
export function sortWarnings(likely: readonly string[], unsure: readonly string[]): string[] {
  const warnings: string[] = [];
  if (likely.length > 0) {
    warnings.push(
      `${countOf(likely.length, 'data file')} will be published with the app: ${someOf(likely)}. ` +
        "If one holds a user's data, take the app in again with --private.",
    );
  }
  if (unsure.length > 0) {
    warnings.push(
      `${countOf(unsure.length, 'file')} may hold a user's data, and will stay out of the build: ` +
        `${someOf(unsure)}. If one is the app's own, take the app in again with --public.`,
    );
  }
  return warnings;
}

/** A page that a server wrote for its user is published with the app all the same. */
export function pageWarnings(page: Exchange, answers: readonly Exchange[]): string[] {
  const addresses = answers
    .filter((answer) => mediaTypeIn(answer).includes('json'))
    .flatMap(
      ({ body }) => body?.toString().match(/(?<=")[\w.+-]{1,64}@[\w-]+\.[\w.]+(?=")/g) ?? [],
    );
  const isPersonal =
    /private/.test(page.headers['cache-control'] ?? '') ||
    [...new Set(addresses)].some((address) => page.body?.includes(address));
  if (!isPersonal) return [];
  return [
    "The server seems to have written the app's page for one user. It becomes index.html, and " +
      'goes into git: read it before you share the project.',
  ];
}
