import type { Recording } from '../../../protocol/recording.ts';
import type { SiteMap } from '../../../workspace/build/site-map.ts';
import { isSameSite } from '../../../workspace/urls.ts';

/** Where the project's dev server sends requests. Undefined for an app that came as files. */
export function backEndOf(origin?: string, recording?: Recording): SiteMap['backEnd'] {
  if (!origin) return undefined;
  const called = (recording?.answers ?? [])
    .filter(({ headers }) => headers['content-type']?.includes('json'))
    .map(({ url }) => new URL(url))
    // They get the cookies of localhost, so a third party is never one of them.
    .filter((url) => url.origin !== origin && isSameSite(url, origin));
  return { origin, others: [...new Set(called.map((url) => url.origin))], pages: ['/api/'] };
}
