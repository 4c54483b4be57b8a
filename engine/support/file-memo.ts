import { type BigIntStats, statSync } from 'node:fs';

const MAX_REMEMBERED = 100_000;

/**
 * Remembers what `read` made of a file for as long as the file is untouched. The change time is
 * part of the test, and no program can set that back as it can the modification time.
 */
export function memoizeByFile<Value>(
  read: (file: string) => Promise<Value>,
): (file: string) => Promise<Value> {
  const known = new Map<string, { stamp: string; value: Value }>();
  return async (file) => {
    // Blocking, because for thousands of files the thread pool costs ten times the call itself.
    const stats = statSync(file, { bigint: true });
    const stamp = `${stats.dev}:${stats.ino}:${stats.size}:${stats.mtimeNs}:${stats.ctimeNs}`;
    const remembered = known.get(file);
    if (remembered?.stamp === stamp) return remembered.value;
    const isSettled = hasSettled(stats);
    const value = await read(file);
    if (known.size >= MAX_REMEMBERED) known.clear();
    if (isSettled) known.set(file, { stamp, value });
    return value;
  };
}

/** A second write within one tick of the disk's clock would leave the times as they are. */
function hasSettled({ mtimeNs, ctimeMs }: BigIntStats): boolean {
  const hasCoarseClock = mtimeNs % 10_000_000n === 0n;
  return Date.now() - Number(ctimeMs) > (hasCoarseClock ? 2_500 : 50);
}
