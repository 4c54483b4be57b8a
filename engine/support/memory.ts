import { setImmediate as nextTurn } from 'node:timers/promises';
import v8 from 'node:v8';
import vm from 'node:vm';

const WORTH_RELEASING_BYTES = 300_000_000;

/** Gives back the memory of syntax trees that are done with. V8 would hold it until it ran short. */
export async function releaseMemory(): Promise<void> {
  if (!process.features.inspector || process.memoryUsage().heapTotal < WORTH_RELEASING_BYTES)
    return;
  const { Session } = await import('node:inspector/promises');
  const session = new Session();
  session.connect();
  // The collection runs as a task of V8's, which does not keep the process alive by itself.
  const keepAlive = setInterval(() => undefined, 100);
  try {
    await session.post('HeapProfiler.collectGarbage');
    await nextTurn();
  } finally {
    clearInterval(keepAlive);
    session.disconnect();
  }
}

/** The same, for work that cannot wait for a turn. */
export function releaseMemoryNow(): void {
  if (process.memoryUsage().heapTotal < WORTH_RELEASING_BYTES) return;
  v8.setFlagsFromString('--expose-gc');
  (vm.runInNewContext('gc') as () => void)();
}
