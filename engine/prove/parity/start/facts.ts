import { type DefaultTreeAdapterTypes as Tree, parse } from 'parse5';
import type { Frame } from 'playwright-core';
import { callRuntime } from '../../../browser/page/clock.ts';
import type { RequestRecord } from '../../../browser/page/network.ts';
import type { PageSession } from '../../../browser/page/session.ts';
import { masked } from '../../../browser/replay/credentials.ts';
import { decodeHtml } from '../../../code/html.ts';
import { VIEWPORT } from '../../../protocol/scenario.ts';
import { isOwnOrigin, sitePathOf } from '../../../workspace/urls.ts';
import type { ScriptFault } from './listeners.ts';
import { type Screen, readScreen } from './read-screen.ts';

export interface Fault extends ScriptFault {
  readonly isOwn: boolean;
  /** It is in the largest script that the page names. */
  readonly isInMain: boolean;
}

export interface FailedRequest extends Pick<RequestRecord, 'url' | 'status' | 'type'> {
  readonly isOwn: boolean;
}

/** What a page shows, and what went wrong on the way there. A URL of the site is only its path. */
export interface StartFacts extends Omit<Screen, 'faults' | 'fragments' | 'scripts'> {
  readonly faults: readonly Fault[];
  /** Requests for a page, code or data that got no good answer. */
  readonly failed: readonly FailedRequest[];
  /** The latest page that the app asked for, if that failed. */
  readonly failedPage?: FailedRequest;
  readonly loggedErrors: number;
  /** What it said through `alert()`. */
  readonly alerts: readonly string[];
  readonly hasOwnScripts: boolean;
  /** All of its text is in the HTML as it was served, and nothing has been drawn. */
  readonly isAsServed: boolean;
}

const NEEDED_TYPES = ['document', 'script', 'fetch', 'xhr', 'eventsource'];

/** An app that lives in a frame of its page is judged by that frame. */
async function mainFrameOf({ page }: PageSession): Promise<Frame> {
  for (const frame of page.mainFrame().childFrames()) {
    if (!frame.url() || frame.url().startsWith('about:')) continue;
    // A frame may go away while it is measured.
    const box = await frame
      .frameElement()
      .then((element) => element.boundingBox())
      .catch(() => null);
    if (box && box.width * box.height > VIEWPORT.width * VIEWPORT.height * 0.7) return frame;
  }
  return page.mainFrame();
}

function textOfHtml(html: string): string {
  const parts: string[] = [];
  const pending: Tree.Node[] = [parse(html)];
  for (let node = pending.pop(); node; node = pending.pop()) {
    if ('value' in node) parts.push(node.value);
    if (!('childNodes' in node) || ['script', 'style'].includes(node.nodeName)) continue;
    for (const child of node.childNodes) pending.push(child);
  }
  return parts.join('\n');
}

const withoutHash = (url: string): string => url.replace(/#.*/s, '');

export async function gatherStartFacts(session: PageSession): Promise<StartFacts> {
  const { site, requests } = session;
  const frame = await mainFrameOf(session);
  const { fragments, scripts, ...screen } = await frame.evaluate(readScreen);
  const locate = (url: string): { url: string; isOwn: boolean } => {
    const parsed = URL.parse(url);
    const isOwn = !parsed || isOwnOrigin(parsed, site);
    // A query may hold credentials.
    const shown = parsed ? (isOwn ? '' : parsed.origin) + parsed.pathname : url;
    return { isOwn, url: masked(shown, site.recording?.secrets ?? []) };
  };

  const sizes = new Map<string, number>();
  for (const [url, inlineLength] of scripts) {
    const file = URL.canParse(url) ? sitePathOf(new URL(url), site) : undefined;
    const size = inlineLength || (file && (await site.read(file))?.length);
    if (size) sizes.set(withoutHash(url), (sizes.get(withoutHash(url)) ?? 0) + size);
  }
  const [main] = [...sizes].sort(([, a], [, b]) => b - a)[0] ?? [];
  // What a module imports runs as a part of it.
  const isInMain = (url: string): boolean =>
    withoutHash(url) === main ||
    (url !== '' && locate(url).isOwn && !sizes.has(withoutHash(url)) && !url.startsWith('blob:'));

  const documents = requests.filter(({ type }) => type === 'document');
  const isErrorPage = screen.url.startsWith('chrome-error:');
  const page = isErrorPage
    ? documents.findLast(({ status }) => status === undefined || status >= 400)
    : (documents.findLast(({ url }) => url === withoutHash(screen.url)) ?? documents[0]);
  const html = page?.file && (await site.read(page.file));
  const servedText = html ? textOfHtml(decodeHtml(html).text) : '';

  const hasFailed = ({ status }: RequestRecord): boolean => status === undefined || status >= 400;
  // One that was tried again with success, as after a new token, did not fail.
  const latest = new Map(requests.map((request) => [request.url, request]));
  const describe = ({ url, status, type }: RequestRecord): FailedRequest => ({
    ...locate(url),
    status,
    type,
  });
  const sockets = (await callRuntime(session.page, 'socketAttempts')).flat();
  const hasPicture =
    screen.hasPicture || (await session.clock.status()).some(({ hasDrawn }) => hasDrawn);
  return {
    ...screen,
    url: locate(screen.url).url,
    hasPicture,
    faults: screen.faults.map((fault) => ({
      ...fault,
      ...locate(fault.url),
      isInMain: isInMain(fault.url),
    })),
    failed: [
      ...[...latest.values()]
        .filter((one) => NEEDED_TYPES.includes(one.type) && hasFailed(one))
        .map(describe),
      ...sockets.flatMap((line) => {
        const url = /\bws(s?:\/\/[^\s?]+)/.exec(line)?.[1];
        return url ? { ...locate(`http${url}`), type: 'websocket' } : [];
      }),
    ],
    failedPage: page && hasFailed(page) ? describe(page) : undefined,
    loggedErrors: session.errors.length,
    alerts: session.notices.flatMap((notice) => /^alert: (.*)/s.exec(notice)?.[1] ?? []),
    hasOwnScripts: sizes.size > 0,
    isAsServed: !hasPicture && fragments.every((text) => servedText.includes(text.trim())),
  };
}
