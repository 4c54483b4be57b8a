import { randomUUID } from 'node:crypto';
import type { Browser } from 'playwright-core';
import { appendEntry } from '../../workspace/ledger/append.ts';
import { controlAt } from '../../browser/observe/inject.ts';
import { launchBrowser } from '../../browser/page/browser.ts';
import { type PageSession, openPageSession } from '../../browser/page/session.ts';
import { donorSite } from '../../workspace/site.ts';
import type { Job } from '../../protocol/operation.ts';
import type { RecorderFrame } from '../../protocol/operations/parity.ts';
import { MAX_SCENARIO_STEPS, type Step, scenarioSchema } from '../../protocol/scenario.ts';
import { performStep } from '../../browser/scenario/perform.ts';
import { FIRST_STATE, requireReplaceable, saveScenario } from '../../browser/scenario/store.ts';
import { DrydockError } from '../../support/errors.ts';
import type { Workspace } from '../../workspace/layout.ts';
import { withStates, withoutPassword } from './recorded-steps.ts';

/** A cockpit that was closed in mid-recording must not leave its browser running. */
const ABANDONED_AFTER_MS = 600_000;

/** Where on these the pointer lands matters, so their clicks keep their coordinates. */
const POSITIONAL = new Set(['canvas', 'input', 'svg']);

interface LiveRecording {
  readonly workspace: Workspace;
  readonly browser: Browser;
  readonly session: PageSession;
  readonly steps: Step[];
  readonly expiry: NodeJS.Timeout;
  /** Steps run one at a time, in the order that they came. */
  queue: Promise<unknown>;
}

const recordings = new Map<string, LiveRecording>();

function find(recordingId: string): LiveRecording {
  const recording = recordings.get(recordingId);
  if (recording) return recording;
  throw new DrydockError('no-recording', 'That recording has ended. Start a new one.');
}

async function frameOf(recordingId: string): Promise<RecorderFrame> {
  const { session, steps } = find(recordingId);
  return {
    recordingId,
    steps: [...steps],
    picture: (await session.screenshot('jpeg')).toString('base64'),
  };
}

export async function startRecording(
  workspace: Workspace,
  { signal }: Job = {},
): Promise<RecorderFrame> {
  const browser = await launchBrowser();
  const recordingId = randomUUID();
  let session: PageSession | undefined;
  try {
    session = await openPageSession(browser, await donorSite(workspace));
    await session.open();
    signal?.throwIfAborted();
    const expiry = setTimeout(() => void discard(recordingId), ABANDONED_AFTER_MS).unref();
    const steps: Step[] = [{ do: 'open' }, { do: 'state', name: FIRST_STATE }];
    recordings.set(recordingId, {
      workspace,
      browser,
      session,
      steps,
      expiry,
      queue: Promise.resolve(),
    });
    return await frameOf(recordingId);
  } catch (error) {
    clearTimeout(recordings.get(recordingId)?.expiry);
    recordings.delete(recordingId);
    await session?.close();
    await browser.close();
    throw error;
  }
}

/** A selector still finds its control after the layout has moved, and is easier to edit. */
async function withSelector({ page }: PageSession, step: Step): Promise<Step> {
  if (step.do !== 'click' || typeof step.target === 'string') return step;
  const control = await controlAt(page, ...step.target);
  if (!control || POSITIONAL.has(control.tag)) return step;
  return { ...step, target: control.selector, label: control.name || undefined };
}

/** Joins waits, and letters typed one after another, so that the file stays short. */
function append(steps: Step[], step: Step): void {
  const last = steps.at(-1);
  if (last?.do === 'advance' && step.do === 'advance') last.ms += step.ms;
  else if (last?.do === 'type' && step.do === 'type' && !step.target) last.text += step.text;
  else steps.push({ ...step });
}

export function recordStep(recordingId: string, asked: Step): Promise<RecorderFrame> {
  const recording = find(recordingId);
  const { session, steps } = recording;
  recording.expiry.refresh();
  const done = recording.queue.then(async () => {
    // Each action gains a state when it is saved.
    if (steps.length >= MAX_SCENARIO_STEPS / 2) {
      throw new DrydockError(
        'too-large',
        'This recording is as long as a scenario can be. Save it.',
      );
    }
    const step = await withoutPassword(session, await withSelector(session, asked));
    await performStep(session, step);
    append(steps, step);
    return frameOf(recordingId);
  });
  recording.queue = done.catch(() => undefined);
  return done;
}

async function discard(recordingId: string): Promise<void> {
  const recording = recordings.get(recordingId);
  recordings.delete(recordingId);
  clearTimeout(recording?.expiry);
  await recording?.session.close();
  await recording?.browser.close();
}

/** Ends a recording. If it cannot be saved under that name it stays open, so nothing is lost. */
export async function stopRecording(recordingId: string, saveAs?: string): Promise<string | null> {
  let file: string | null = null;
  if (saveAs !== undefined) {
    const { workspace, steps, queue } = find(recordingId);
    await queue;
    await requireReplaceable(workspace, saveAs);
    const stored = scenarioSchema.parse({ source: 'recorded', steps: withStates(steps) });
    file = await saveScenario(workspace, { ...stored, name: saveAs });
    const summary = `Recorded the scenario ${saveAs}`;
    await appendEntry(workspace.root, {
      kind: 'tool-invocation',
      phase: 'parity',
      summary,
      details: { file },
    });
  }
  await discard(recordingId);
  return file;
}
