import { create } from 'zustand';
import type { RecorderFrame } from '../../engine/protocol/operations/parity.ts';
import type { Step } from '../../engine/protocol/scenario.ts';
import { type CallError, toCallError } from '../client/call.ts';
import { call, markChanged, runJob } from '../client/index.ts';
import { withStep } from './gestures.ts';

export const TICK_MS = 100;

/** Every recorded moment is replayed in each later run, so the clock stops soon after an action. */
const TICKS_AFTER_ACTION = 10;

interface Recording {
  readonly workspace?: string;
  readonly frame?: RecorderFrame;
  readonly error?: CallError;
  /** The step that the page is doing now. */
  readonly underWay?: Step;
  readonly waiting: readonly Step[];
  readonly busy: boolean;
  readonly ticksLeft: number;
  readonly keepRunning: boolean;
}

const IDLE: Recording = { waiting: [], busy: false, ticksLeft: 0, keepRunning: false };

export const useRecording = create<Recording>(() => IDLE);

let sending: Promise<void> = Promise.resolve();

export async function startRecording(workspace: string): Promise<void> {
  if (useRecording.getState().workspace === workspace) return;
  const frame = await runJob('recorder.start', { workspace }, { title: 'Open the donor' });
  if (!frame) return;
  await discardRecording();
  useRecording.setState({ ...IDLE, workspace, frame }, true);
}

async function sendWaiting(): Promise<void> {
  useRecording.setState({ busy: true });
  for (;;) {
    const { frame, waiting } = useRecording.getState();
    const [step, ...rest] = waiting;
    if (!frame || !step) break;
    useRecording.setState({ underWay: step, waiting: rest });
    const outcome = await call('recorder.act', { recordingId: frame.recordingId, step }).then(
      (next) => ({ frame: next, error: undefined }),
      (error: unknown) => ({
        error: toCallError(error),
        waiting: [],
        ticksLeft: 0,
        keepRunning: false,
      }),
    );
    useRecording.setState({ ...outcome, underWay: undefined });
  }
  useRecording.setState({ busy: false });
}

function send(step: Step): void {
  useRecording.setState(({ waiting }) => ({ waiting: withStep(waiting, step) }));
  if (!useRecording.getState().busy) sending = sendWaiting();
}

export function act(step: Step): void {
  // Letters with no time between them are saved as one step.
  useRecording.setState({ ticksLeft: step.do === 'type' ? 0 : TICKS_AFTER_ACTION });
  send(step);
}

/** Each action is compared anyway. This adds a state for what the passing of time has brought. */
export function markState(): void {
  send({ do: 'state', name: 'marked' });
}

/** Moves the page's clock on while it is live. */
export function tick(): void {
  const { busy, ticksLeft, keepRunning } = useRecording.getState();
  if (busy || (ticksLeft === 0 && !keepRunning)) return;
  useRecording.setState({ ticksLeft: Math.max(0, ticksLeft - 1) });
  send({ do: 'advance', ms: TICK_MS });
}

/** False if it could not be saved. The recording then goes on, so that nothing is lost. */
export async function saveRecording(saveAs: string): Promise<boolean> {
  useRecording.setState({ ticksLeft: 0, keepRunning: false });
  await sending;
  try {
    await call('recorder.stop', {
      recordingId: useRecording.getState().frame?.recordingId ?? '',
      saveAs,
    });
  } catch (error) {
    useRecording.setState({ error: toCallError(error) });
    return false;
  }
  useRecording.setState(IDLE, true);
  markChanged(false);
  return true;
}

export async function discardRecording(): Promise<void> {
  useRecording.setState({ waiting: [], ticksLeft: 0, keepRunning: false });
  await sending;
  const { frame } = useRecording.getState();
  useRecording.setState(IDLE, true);
  // It fails only if the engine has lost the recording already.
  if (frame) await call('recorder.stop', { recordingId: frame.recordingId }).catch(() => undefined);
}
