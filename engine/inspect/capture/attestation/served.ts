import { z } from 'zod';
import { sha256 } from '../../../support/hash.ts';
import type { HookedPage } from '../page/install.ts';
import type { Closing } from './log.ts';

const MOST_LISTED = 32;
const BYTE_ORDER_MARK = Buffer.from([0xef, 0xbb, 0xbf]);

const LIST_SCRIPTS = `[...document.scripts]
  .filter(({ type }) => /^(module|.*(java|ecma)script|)$/i.test(type.trim()))
  .map(({ src, text }) => (src ? { src } : { text }))`;

const scriptsSchema = z.array(
  z.object({ src: z.string().optional(), text: z.string().optional() }),
);

/** The exact bytes behind a URL, where Drydock itself is the server. */
export type ServedReader = (url: string) => Promise<Uint8Array | undefined>;

/** For a page that loaded before the hook, or whose driver has dropped the body. */
async function fetchAgain({ page }: HookedPage, url: string): Promise<Buffer | undefined> {
  const options = `{ cache: 'force-cache', signal: AbortSignal.timeout(10000) }`;
  const dataUrl = await page.evaluate(`fetch(${JSON.stringify(url)}, ${options})
    .then((response) => (response.ok ? response.blob() : Promise.reject()))
    .then((blob) => new Promise((resolve) => {
      const reader = new FileReader();
      reader.onloadend = () => resolve(reader.result);
      reader.readAsDataURL(blob);
    }))
    .catch(() => null)`);
  return typeof dataUrl === 'string'
    ? Buffer.from(dataUrl.split(',').at(-1) ?? '', 'base64')
    : undefined;
}

async function hashOfResponse(
  hooked: HookedPage,
  url: string,
  expected: string,
): Promise<string | undefined> {
  const response = hooked.scripts.get(url);
  const body = await (response?.body ?? response?.content)?.call(response).catch(() => undefined);
  if (!body) return fetchAgain(hooked, url).then((bytes) => bytes && sha256(bytes));
  // Drivers hand back decoded text, which has lost its byte-order mark.
  return sha256(Buffer.concat([BYTE_ORDER_MARK, body])) === expected ? expected : sha256(body);
}

/** The scripts that the page ran, with their hashes. One that matches `bundleHash` comes first. */
export async function listServedScripts(
  hooked: HookedPage,
  bundleHash: string,
  read?: ServedReader,
): Promise<Closing['served']> {
  const inPage = scriptsSchema.parse(await hooked.page.evaluate(LIST_SCRIPTS));
  const served = inPage.flatMap(({ text }, index) =>
    text ? [{ url: `#script-${index + 1}`, hash: sha256(text) }] : [],
  );
  for (const url of new Set([
    ...inPage.flatMap(({ src }) => src ?? []),
    ...hooked.scripts.keys(),
  ])) {
    const bytes = await read?.(url);
    const hash = bytes ? sha256(bytes) : await hashOfResponse(hooked, url, bundleHash);
    // A query can hold a token, and a data URL the whole script.
    if (hash)
      served.push({ url: url.startsWith('data:') ? 'data:' : (url.split('?')[0] ?? url), hash });
  }
  const rank = ({ hash }: { hash: string }): number => (hash === bundleHash ? 0 : 1);
  return served.sort((a, b) => rank(a) - rank(b)).slice(0, MOST_LISTED);
}
