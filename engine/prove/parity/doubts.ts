import type { RequestRecord } from '../../browser/page/network.ts';
import { RESPONSES_FOLDER } from '../../workspace/site.ts';
import type { Coverage } from '../../protocol/parity.ts';

/**
 * Two sides can be equal only because neither ran the app, or because both ran the donor's code.
 * These are the reasons to think so, from the candidate's requests and what it ran.
 */
export function doubtsAboutCode(
  requests: readonly RequestRecord[],
  { totalFunctions, ranFunctions }: Coverage,
  scriptsRun: number,
): string[] {
  const doubts: string[] = [];
  for (const { url, type, status, file } of requests) {
    const isScript = type === 'script';
    if (isScript && status === 404) {
      doubts.push(
        `The donor lacks the script ${url}, so neither side ran it. Take the app in again with it.`,
      );
    } else if (isScript && status === undefined && ranFunctions === 0) {
      doubts.push(
        `The app's code is at ${url}, out of the page's reach. Take the app in from its URL or a HAR file.`,
      );
    } else if (
      (isScript || type === 'stylesheet') &&
      status === 200 &&
      file?.startsWith(RESPONSES_FOLDER)
    ) {
      doubts.push(`${url} came from a saved response, and is no part of the candidate.`);
    }
  }
  if (totalFunctions > 0 && scriptsRun === 0) {
    doubts.push("The page ran none of the candidate's scripts. Check that it opens the app.");
  }
  return doubts;
}
