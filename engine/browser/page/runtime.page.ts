// Runs in every frame before the app does, and makes the frame repeatable.
import { fillStorage, readPageState } from '../replay/page-state.ts';
import { advanceAnimations, hideCaret, installAnimations } from './runtime/animations.ts';
import { type PageRuntime, RUNTIME_KEY } from './runtime/api.ts';
import { drawingStatus, installDrawingProbe } from './runtime/drawing.ts';
import { activityCount, installPendingWork, pendingCount } from './runtime/pending.ts';
import { installRandomness } from './runtime/randomness.ts';
import { intercept, nextRealFrame, nextTask } from './runtime/real.ts';
import { installSockets, socketAttempts, unansweredStreams } from './runtime/sockets.ts';
import { installStorageLog, takeStorage } from './runtime/storage.ts';
import { currentTime, installTime } from './runtime/time.ts';
import { installTimers, runFrame, runTimersUntil, wantsFrame } from './runtime/timers.ts';

/** A scheduler that posts to itself for ever must not hold the clock. */
const MAX_TASK_ROUNDS = 200;

let messagesPosted = 0;

/** Frameworks queue their rendering as messages. This returns once they have stopped. */
async function drainTasks(): Promise<void> {
  for (let round = 0, quiet = 0; round < MAX_TASK_ROUNDS && quiet < 2; round++) {
    const before = messagesPosted;
    await nextTask();
    quiet = messagesPosted === before ? quiet + 1 : 0;
  }
}

const runtime: PageRuntime = {
  async tick(milliseconds) {
    const isAnimating = advanceAnimations(milliseconds);
    const ranTimers = await runTimersUntil(currentTime() + milliseconds);
    if (ranTimers) await drainTasks();
    if (isAnimating || ranTimers || wantsFrame()) {
      await runFrame();
      await drainTasks();
    }
    return activityCount();
  },
  async drain() {
    await drainTasks();
    await nextRealFrame();
    await drainTasks();
    return { pending: pendingCount(), activity: activityCount() };
  },
  status: () => ({ pending: pendingCount(), activity: activityCount(), ...drawingStatus() }),
  hideCaret,
  takeStorage,
  socketAttempts,
  unansweredStreams,
};

const key = Symbol.for(RUNTIME_KEY);
if (!(key in window)) {
  Object.defineProperty(window, key, { value: runtime });
  const recorded = readPageState();
  if (recorded) fillStorage(recorded);
  installTime(recorded?.recordedAt);
  installTimers();
  installRandomness();
  installAnimations();
  installPendingWork();
  installDrawingProbe();
  installStorageLog();
  installSockets();
  for (const owner of [MessagePort.prototype, window]) {
    intercept(owner, 'postMessage', (call) => {
      messagesPosted++;
      return call();
    });
  }
}
