import { masked } from '../../browser/replay/credentials.ts';
import { operationOf } from '../../browser/replay/fields.ts';
import type { RecordedRequest, RecordingSummary } from '../../protocol/operations/recording.ts';
import { type Recording, type Sent, describeGap } from '../../protocol/recording.ts';
import { loadReport } from '../../prove/parity/store.ts';
import { openWorkspace } from '../../workspace/open.ts';
import { doubtAboutRecording, openRecording } from '../../workspace/recording.ts';

function requestsOf({ origin, answers, streams, secrets }: Recording): RecordedRequest[] {
  const requests = new Map<string, RecordedRequest>();
  const add = (
    method: string,
    { url, fields }: Sent & { url: string },
    statuses: number[],
  ): void => {
    // A query may hold what the user searched for.
    const { host, pathname } = new URL(url);
    const place = masked((host === new URL(origin).host ? '' : host) + pathname, secrets);
    const operation = operationOf(fields);
    const key = [method, place, operation].join(' ');
    const earlier = requests.get(key)?.statuses ?? [];
    requests.set(key, { method, url: place, operation, statuses: [...earlier, ...statuses] });
  };
  for (const answer of answers) add(answer.method, answer, [answer.status]);
  for (const stream of streams)
    add(stream.kind === 'events' ? 'EventSource' : 'WebSocket', stream, []);
  return [...requests.values()];
}

/** What the recorded back end answers, without the answers. Null where there is no recording. */
export async function describeRecording(options: {
  readonly workspaceRoot: string;
}): Promise<RecordingSummary | null> {
  const workspace = await openWorkspace(options.workspaceRoot);
  const recording = await openRecording(workspace);
  const missing = await doubtAboutRecording(workspace, recording);
  if (!recording && !missing) return null;
  const [app, ...otherPages] = recording?.pages ?? [];
  return {
    app,
    otherPages,
    requests: recording ? requestsOf(recording) : [],
    gaps: [...(missing ? [missing] : []), ...(recording?.gaps.map(describeGap) ?? [])],
    unanswered: (await loadReport(workspace))?.unanswered ?? [],
  };
}
