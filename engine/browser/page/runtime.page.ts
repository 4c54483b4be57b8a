// Runs in every frame before the app does, and makes the frame repeatable.
import { fillStorage, readPageState } from '../replay/page-state.ts';
import { advanceAnimations, hideCaret, installAnimations } from './runtime/animations.ts';
import { type PageRuntime, RUNTIME_KEY } from './runtime/api.ts';
import { drawingStatus, installDrawingProbe } from './runtime/drawing.ts';
import { installAudioClock } from './runtime/effects/audio-clock.ts';
import { installAudioLog } from './runtime/effects/audio.ts';
import { installDefaultsLog, notePreventedDefaults } from './runtime/effects/defaults.ts';
import { installDownloadLog } from './runtime/effects/downloads.ts';
import { listenToEffects } from './runtime/effects/log.ts';
import { installMessageLog } from './runtime/effects/messages.ts';
import { installOutsideLog } from './runtime/effects/outside.ts';
import { installRequestLog } from './runtime/effects/requests.ts';
import { installStorageLog, readStorage } from './runtime/effects/storage.ts';
import { activityCount, installPendingWork, pendingCount } from './runtime/pending.ts';
import { installConditions } from './runtime/conditions.ts';
import { installRandomness } from './runtime/randomness.ts';
import { nextRealFrame } from './runtime/real.ts';
import { installSockets, socketAttempts, unansweredStreams } from './runtime/sockets.ts';
import { drainTasks } from './runtime/tasks.ts';
import { currentTime, installTime, peekWallTime } from './runtime/time.ts';
import { installTimers, runFrame, runTimersUntil, wantsFrame } from './runtime/timers.ts';
import {
  installWorkers,
  noteUnreachedWorkers,
  orderWorkers,
  pendingInWorkers,
} from './runtime/workers.ts';

const runtime: PageRuntime = {
  async tick(milliseconds) {
    notePreventedDefaults();
    await orderWorkers({ tick: { milliseconds, wallTime: peekWallTime() } });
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
    await orderWorkers({});
    await drainTasks();
    await nextRealFrame();
    await drainTasks();
    return { pending: pendingCount() + pendingInWorkers(), activity: activityCount() };
  },
  status: () => ({ pending: pendingCount(), activity: activityCount(), ...drawingStatus() }),
  hideCaret,
  closeState() {
    notePreventedDefaults();
    noteUnreachedWorkers();
    return readStorage();
  },
  socketAttempts,
  unansweredStreams,
  listenToEffects,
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
  installConditions();
  installDrawingProbe();
  installStorageLog();
  installSockets();
  installWorkers();
  installRequestLog();
  installMessageLog();
  installDownloadLog();
  installOutsideLog();
  installDefaultsLog();
  installAudioClock();
  installAudioLog();
}
