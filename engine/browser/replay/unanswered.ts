import { type UnansweredRequest, describeRequest } from '../../protocol/recording.ts';
import type { Site } from '../../workspace/site.ts';
import { isOwnOrigin, isSameSite } from '../../workspace/urls.ts';
import { callRuntime } from '../page/clock.ts';
import type { PageSession } from '../page/session.ts';
import { masked } from './credentials.ts';
import { type AskedRequest, fieldsOf, operationOf, pairsOfRequest } from './fields.ts';

/** `empty` is the proxy's word for a fetch that was redirected. */
const DATA_TYPES = ['fetch', 'xhr', 'eventsource', 'empty'];

function isBackEnd(site: Site, url: URL): boolean {
  const { answers = [], streams = [] } = site.recording ?? {};
  const data = answers.filter(
    ({ headers, body }) => body && headers['content-type']?.includes('json'),
  );
  return (
    isOwnOrigin(url, site) ||
    (!!site.deployedOrigin && isSameSite(url, site.deployedOrigin)) ||
    [...data, ...streams].some((source) => new URL(source.url).host === url.host)
  );
}

function describe(site: Site, request: AskedRequest, isData: boolean): UnansweredRequest {
  const url = new URL(request.url.replace(/^ws/, 'http'));
  const secrets = site.recording?.secrets;
  const operation = operationOf(fieldsOf(pairsOfRequest(request)));
  return {
    method: request.method,
    url: masked(isOwnOrigin(url, site) ? url.pathname + url.search : request.url, secrets),
    operation: operation && masked(operation, secrets),
    toBackEnd: isData && isBackEnd(site, url),
  };
}

export function withoutRepeats<Request extends UnansweredRequest>(
  requests: readonly Request[],
): Request[] {
  const first = new Map<string, Request>();
  for (const request of requests) {
    const key = describeRequest(request);
    if (!first.has(key)) first.set(key, request);
  }
  return [...first.values()];
}

/** What the page has asked for so far, and neither a file nor the recording answered. */
export async function listUnanswered(session: PageSession): Promise<UnansweredRequest[]> {
  const { site, requests, page } = session;
  const asked = requests.filter(
    ({ isUnanswered, url }) =>
      isUnanswered && url.startsWith('http') && !url.endsWith('/favicon.ico'),
  );
  const streams = (await callRuntime(page, 'unansweredStreams')).flat();
  return withoutRepeats([
    ...asked.map((request) => describe(site, request, DATA_TYPES.includes(request.type))),
    ...streams.map((stream) => describe(site, stream, true)),
  ]).sort((a, b) => (describeRequest(a) < describeRequest(b) ? -1 : 1));
}
