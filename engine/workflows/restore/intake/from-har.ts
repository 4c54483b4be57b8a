import { z } from 'zod';
import { DrydockError } from '../../../support/errors.ts';
import { statIfExists } from '../../../support/files.ts';
import { readUnicodeJson } from '../../../support/json.ts';
import type { CollectedSite } from './collected.ts';
import { type Exchange, collectTraffic } from './traffic.ts';

/** A HAR is read as one string, and Node's strings end at 512 MB. */
const MAX_HAR_BYTES = 500_000_000;

const entrySchema = z.object({
  request: z.object({
    method: z.string().default('GET'),
    url: z.string(),
    postData: z.object({ text: z.string().nullish() }).nullish(),
  }),
  response: z
    .object({
      status: z.number().default(0),
      redirectURL: z.string().nullish(),
      headers: z.array(z.object({ name: z.string(), value: z.string().nullish() })).nullish(),
      content: z
        .object({
          size: z.number().nullish(),
          mimeType: z.string().nullish(),
          text: z.string().nullish(),
          encoding: z.string().nullish(),
        })
        .nullish(),
    })
    .nullish(),
});

const harSchema = z.object({ log: z.object({ entries: z.array(entrySchema) }) });

/** Cookies and other headers are not kept: a HAR holds the user's credentials. */
function exchangeOf({ request, response }: z.infer<typeof entrySchema>): Exchange[] {
  if (!response || response.status < 200) return [];
  if (!/^https?:/.test(request.url) || !URL.canParse(request.url)) return [];
  const { text, encoding, mimeType, size } = response.content ?? {};
  const header = (wanted: string): string | undefined =>
    response.headers?.find(({ name }) => name.toLowerCase() === wanted)?.value ?? undefined;
  const body = text ? Buffer.from(text, encoding === 'base64' ? 'base64' : 'utf8') : undefined;
  const contentType = header('content-type') ?? mimeType ?? undefined;
  return [
    {
      method: request.method.toUpperCase(),
      url: request.url,
      requestBody: Buffer.from(request.postData?.text ?? ''),
      // A browser writes what it had cached under a 304.
      status: response.status === 304 && body ? 200 : response.status,
      // Text in a HAR has been decoded already, whatever charset it was sent in.
      contentType: encoding ? contentType : contentType?.replace(/charset=[^;]+/i, 'charset=utf-8'),
      location: response.redirectURL || header('location'),
      body: body ?? (size === 0 && response.status !== 304 ? Buffer.alloc(0) : undefined),
    },
  ];
}

export async function collectHar(file: string): Promise<CollectedSite> {
  if (((await statIfExists(file))?.size ?? 0) > MAX_HAR_BYTES) {
    throw new DrydockError(
      'too-large',
      `${file} is over the limit of 500 MB. Record a shorter visit.`,
    );
  }
  const advice = 'Save it again from the Network panel of the browser, as a HAR with content.';
  const { log } = await readUnicodeJson(file, harSchema, advice);
  return collectTraffic(file, log.entries.flatMap(exchangeOf));
}
