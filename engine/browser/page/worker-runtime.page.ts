// Runs in each dedicated worker before the app does. The page that started it drives its clock.
import { readPageState } from '../replay/page-state.ts';
import { noteGap, sendEffectsTo } from './runtime/effects/log.ts';
import { installMessageLog } from './runtime/effects/messages.ts';
import { installRequestLog } from './runtime/effects/requests.ts';
import { installStorageLog } from './runtime/effects/storage.ts';
import { activityCount, installPendingWork, pendingCount } from './runtime/pending.ts';
import { installRandomness } from './runtime/randomness.ts';
import { intercept, soon, watchNew } from './runtime/real.ts';
import { installSockets } from './runtime/sockets.ts';
import { drainTasks } from './runtime/tasks.ts';
import { currentTime, installTime, setWallTime } from './runtime/time.ts';
import { installTimers, runFrame, runTimersUntil, wantsFrame } from './runtime/timers.ts';
import { ENVELOPE, type Order, type Report, opened } from './runtime/workers.ts';

/** Not the page's, or both would make the same ids. */
const SEED = 3;

const post = postMessage.bind(globalThis) as (message: unknown) => void;
const report = (content: Report): void => post({ [ENVELOPE]: content });

async function obey({ tick }: Order): Promise<void> {
  // A worker has its secure APIs only once its script has started.
  installPendingWork();
  if (tick) {
    setWallTime(tick.wallTime);
    await runTimersUntil(currentTime() + tick.milliseconds);
    if (wantsFrame()) await runFrame();
  }
  await drainTasks();
  report({ kind: 'status', pending: pendingCount(), activity: activityCount() });
}

addEventListener('message', (event) => {
  const order = opened<Order>(event);
  if (!order) return;
  event.stopImmediatePropagation();
  void obey(order);
});
sendEffectsTo((effects) => report({ kind: 'effects', effects }));
installTime(readPageState()?.recordedAt);
installTimers();
installRandomness(SEED);
installPendingWork();
installRequestLog();
installStorageLog();
installMessageLog();
installSockets();
intercept(globalThis, 'close', (call) => {
  soon(() => report({ kind: 'closed' }));
  return call();
});
watchNew('Worker', () =>
  noteGap('A worker started another, which has the real clock and whose effects are not seen.'),
);
report({ kind: 'started' });
