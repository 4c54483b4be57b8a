// What a recorded back end adds to a parity report, and what must stay out of it.
import { masked } from '../../browser/replay/credentials.ts';
import { pairsOfText } from '../../browser/replay/fields.ts';
import { withoutRepeats } from '../../browser/replay/unanswered.ts';
import { type UnansweredAt, describeGap, describeRequest } from '../../protocol/recording.ts';
import type { Workspace } from '../../workspace/layout.ts';
import { type OpenRecording, doubtAboutRecording, holdsData } from '../../workspace/recording.ts';
import type { Site } from '../../workspace/site.ts';
import { isOwnOrigin } from '../../workspace/urls.ts';

const SHORTEST_DATUM = 3;

/** Two sides are alike when both lack an answer, and that says nothing of what they do with one. */
export async function doubtsAboutBackEnd(
  workspace: Workspace,
  site: Site,
  unanswered: readonly UnansweredAt[],
): Promise<string[]> {
  const { recording } = site;
  const missing = await doubtAboutRecording(workspace, recording);
  if (missing || !recording) return missing ? [missing] : [];
  const shown = (address: string): string => {
    const url = new URL(address);
    return masked(isOwnOrigin(url, site) ? url.pathname : address, recording.secrets);
  };
  const gaps = recording.gaps.filter(
    ({ kind, url }) =>
      (kind === 'cut' || kind === 'no-body') &&
      unanswered.some((request) => request.url.split('?')[0] === shown(url)),
  );
  const needed = withoutRepeats(
    unanswered.filter(({ toBackEnd, isExplored }) => toBackEnd && !isExplored),
  );
  const lacks = needed
    .slice(0, 1)
    .map(
      (first) =>
        `The recording has no answer for ${needed.length > 1 ? `${needed.length} requests, such as ` : ''}` +
        `${describeRequest({ ...first, url: first.url.replace(/\?.*/s, '') })} in ${first.scenario}. ` +
        'Record a visit that does what the scenario does.',
    );
  return [...gaps.map(describeGap), ...lacks];
}

/** Every string that the recording's servers said as data. */
async function dataOf(recording: OpenRecording): Promise<string[]> {
  const bodies = recording.answers.filter(({ headers }) =>
    /json|text/.test(headers['content-type'] ?? ''),
  );
  const texts = [
    ...(await Promise.all(bodies.map(async (one) => String(await recording.readBody(one))))),
    ...recording.streams.flatMap(({ frames }) => frames.flatMap(({ data }) => data ?? [])),
    ...Object.values({ ...recording.localStorage, ...recording.sessionStorage }),
  ];
  return texts
    .flatMap(pairsOfText)
    .flatMap(([name, value]) => (name === '.' ? value.split(/<[^<>]*>|[\n,]/) : value))
    .map((value) => value.trim().toLowerCase())
    .filter((value) => value.length >= SHORTEST_DATUM);
}

/** The reason goes on to the ledger, briefs and reports, so it quotes no screen that shows data. */
export async function withoutRecordedData<Conclusion extends { readonly reason?: string }>(
  conclusion: Conclusion,
  { recording }: Site,
): Promise<Conclusion> {
  if (!recording || !holdsData(recording) || !conclusion.reason?.includes('“')) return conclusion;
  const data = await dataOf(recording);
  const isData = (quote: string): boolean =>
    quote.endsWith('…') || data.some((datum) => quote.toLowerCase().includes(datum));
  const reason = conclusion.reason
    .replace(/: “.*/s, '. The parity run has the details.')
    .replace(/“([^“”]*)”/g, (quote, text: string) => (isData(text) ? '“…”' : quote));
  return { ...conclusion, reason };
}
