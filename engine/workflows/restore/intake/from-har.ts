import path from 'node:path';
import { z } from 'zod';
import { DrydockError } from '../../../support/errors.ts';
import { readIfExists, statIfExists } from '../../../support/files.ts';
import { parseJson, readUnicodeJson } from '../../../support/json.ts';
import { resolveInside } from '../../../support/paths.ts';
import type { CollectedSite } from './collected.ts';
import { chooseApp } from './recorded/choose-app.ts';
import type { Exchange } from './recorded/exchange.ts';
import { type Attachments, type HarEntry, entrySchema, exchangeOf } from './recorded/har-entry.ts';
import { withWholeBodies } from './recorded/whole-bodies.ts';
import { type TrafficChoices, collectTraffic } from './traffic.ts';

/** A HAR is read as one string, and Node's strings end at 512 MB. */
const MAX_HAR_BYTES = 500_000_000;
const ADVICE = 'Save it again from the Network panel of the browser, as a HAR with content.';

const harSchema = z.object({
  log: z.object({
    pages: z.array(z.object({ title: z.string().optional() })).catch([]),
    entries: z.array(entrySchema),
  }),
});

type Har = z.infer<typeof harSchema>;

/** Playwright names each request's frame, and a tab's first request is its main frame's. */
function exchangesOf(entries: readonly HarEntry[], attachments: Attachments): Exchange[] {
  const mainFrames = new Map(entries.toReversed().map((one) => [one.pageref, one._frameref]));
  const exchanges = entries.flatMap((entry) => {
    const exchange = exchangeOf(entry, attachments);
    if (!exchange || !entry._frameref) return exchange ?? [];
    return { ...exchange, isFrame: entry._frameref !== mainFrames.get(entry.pageref) };
  });
  // The format does not promise an order.
  const isDated = exchanges.every(({ startedAt }) => startedAt);
  return isDated
    ? exchanges.toSorted((a, b) => (a.startedAt ?? 0) - (b.startedAt ?? 0))
    : exchanges;
}

function titlesOf({ log }: Har): string[] {
  return log.pages.flatMap(({ title }) => title ?? []);
}

function collect(
  file: string,
  har: Har,
  attachments: Attachments,
  choices: TrafficChoices,
): CollectedSite {
  const exchanges = exchangesOf(har.log.entries, attachments);
  return collectTraffic(file, exchanges, { ...choices, titles: titlesOf(har) });
}

async function readAttachments(file: string, { log }: Har): Promise<Attachments> {
  const attachments = new Map<string, Buffer>();
  for (const { request, response } of log.entries) {
    for (const name of [request.postData?._file, response?.content?._file]) {
      // Playwright names them by their hash. A HAR must not draw in the user's other files.
      if (!name || !/^[\da-f]{32,}(\.\w+)?$/.test(name) || attachments.has(name)) continue;
      const content = await readIfExists(await resolveInside(path.dirname(file), name));
      if (content) attachments.set(name, content);
    }
  }
  return attachments;
}

async function readHar(file: string): Promise<Har> {
  if (((await statIfExists(file))?.size ?? 0) > MAX_HAR_BYTES) {
    throw new DrydockError(
      'too-large',
      `${file} is over the limit of 500 MB. Record a shorter visit.`,
    );
  }
  return readUnicodeJson(file, harSchema, ADVICE);
}

export async function collectHar(file: string, choices: TrafficChoices): Promise<CollectedSite> {
  const har = await readHar(file);
  return collect(file, har, await readAttachments(file, har), choices);
}

/** The addresses that `app` can name. The first is the one that is taken without it. */
export async function listHarPages(file: string): Promise<string[]> {
  const har = await readHar(file);
  const exchanges = withWholeBodies(exchangesOf(har.log.entries, await readAttachments(file, har)));
  return chooseApp(file, exchanges, { titles: titlesOf(har) }).pages;
}

/** A zip that holds a HAR, as Playwright writes it, is a recording. Any other is a site. */
export function unlessZippedHar(
  file: string,
  zipped: CollectedSite,
  choices: TrafficChoices,
): CollectedSite {
  const names = [...zipped.files.keys()];
  const [name, rival] = names.filter((one) => /\.har$/i.test(one));
  const hasPages = names.some((one) => /\.html?$/i.test(one) && !/^[\da-f]{40,}\./.test(one));
  if (!name || rival || hasPages) return zipped;
  const har = parseJson(zipped.files.get(name) as Buffer, harSchema, `${name} in ${file}`, ADVICE);
  return collect(file, har, zipped.files, choices);
}
