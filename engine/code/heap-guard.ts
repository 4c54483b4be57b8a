import v8 from 'node:v8';

const GUARDED_HEAP_MB = 8192;
const HEAP_FLAG = /--max[-_]old[-_]space[-_]size/;

export interface HeapSettings {
  readonly execArgv: string[];
  readonly env: NodeJS.ProcessEnv;
}

/** How to start a process that parses: with a larger heap, unless the user has chosen a size. */
export function guardHeap(env = process.env, execArgv = process.execArgv): HeapSettings {
  const explicit = execArgv.filter((flag) => HEAP_FLAG.test(flag));
  const isChosen = explicit.length > 0 || HEAP_FLAG.test(env.NODE_OPTIONS ?? '');
  const isOff = env.USHMAN_VERIFY_NO_HEAP_GUARD === '1' || env.USHMAN_VERIFY_HEAP_GUARD === '1';
  if (isChosen || isOff) return { execArgv: explicit, env };
  return {
    execArgv: [`--max-old-space-size=${GUARDED_HEAP_MB}`],
    env: { ...env, USHMAN_VERIFY_HEAP_GUARD: '1' },
  };
}

/** With `USHMAN_VERIFY_TRACE_MEMORY=1`, a line on this process's memory. Otherwise nothing. */
export function describeMemory(phase: string): string | undefined {
  if (process.env.USHMAN_VERIFY_TRACE_MEMORY !== '1') return undefined;
  const { rss, heapUsed } = process.memoryUsage();
  const peakRss = process.resourceUsage().maxRSS * 1024;
  const heapLimit = v8.getHeapStatistics().heap_size_limit;
  const sizes = Object.entries({ rss, peakRss, heapUsed, heapLimit }).map(
    ([name, bytes]) => `${name}=${(bytes / 2 ** 20).toFixed(1)}MB`,
  );
  return `[memory] ${phase} pid=${process.pid} ${sizes.join(' ')}\n`;
}
