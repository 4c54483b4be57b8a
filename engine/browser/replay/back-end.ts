import { sha256 } from '../../support/hash.ts';
import type { OpenRecording } from '../../workspace/recording.ts';
import type { Site } from '../../workspace/site.ts';
import { PAGE_ORIGIN, isOwnOrigin } from '../../workspace/urls.ts';
import type { SiteResponse } from '../page/respond.ts';
import type { AskedRequest } from './fields.ts';
import { type Chosen, Replay } from './order.ts';

export interface BackEndResponse extends SiteResponse {
  /** For the page's origin, whichever host set them. */
  readonly cookies: readonly string[];
}

/** A site's recorded server, for one page. Each starts from the recording's start. */
export class RecordedBackEnd {
  private readonly site: Site;
  private readonly recording: OpenRecording;
  private readonly replay: Replay;

  constructor(site: Site, recording: OpenRecording) {
    this.site = site;
    this.recording = recording;
    this.replay = new Replay(recording);
  }

  /** The answer is chosen at once, so that requests keep their order. */
  answer(request: AskedRequest): Promise<BackEndResponse> | undefined {
    const { origin, pathname, search } = new URL(request.url);
    const isLocal = origin === PAGE_ORIGIN;
    const url = (isLocal ? this.recording.origin : origin) + pathname + search;
    const bodyHash = request.body?.length ? sha256(request.body) : '';
    const chosen = this.replay.choose({ ...request, url, bodyHash });
    return chosen && this.responseOf(chosen, { ...request, url }, isLocal);
  }

  private async responseOf(
    chosen: Chosen,
    request: AskedRequest,
    isLocal: boolean,
  ): Promise<BackEndResponse> {
    const { url } = request;
    const { status, cookies = [] } = chosen.answer;
    const headers: Record<string, string> = { ...chosen.answer.headers };
    headers['cache-control'] = 'no-store';
    if (headers.location && status >= 300) headers.location = this.within(headers.location, url);
    if (!isLocal) {
      headers['access-control-allow-origin'] = request.headers?.origin ?? '*';
      headers['access-control-allow-credentials'] = 'true';
      headers['cross-origin-resource-policy'] = 'cross-origin';
      // The app's own host is another origin here, whose headers would be hidden.
      if (isOwnOrigin(new URL(url), this.site)) {
        headers['access-control-expose-headers'] = Object.keys(headers).join(', ');
      }
    }
    const body = Buffer.from(chosen.fit(await this.recording.readBody(chosen.answer)));
    return { status, headers, body, cookies };
  }

  /** A request that follows a redirect reaches only the page's proxy, which speaks plain HTTP. */
  private within(location: string, from: string): string {
    const target = URL.parse(location, from);
    if (!target?.host) return location;
    const origin = isOwnOrigin(target, this.site) ? PAGE_ORIGIN : `http://${target.host}`;
    return origin + target.pathname + target.search + target.hash;
  }
}
