import { randomUUID } from 'node:crypto';
import fs from 'node:fs/promises';
import os from 'node:os';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { DrydockError, codeOf } from './errors.ts';
import { readIfExists, statIfExists } from './files.ts';
import { isProcessAlive } from './processes.ts';

export interface FileLockOptions {
  /** How long to wait for the holder. 0 fails at once. Default 10 s. */
  readonly timeoutMs?: number;
  readonly retryMs?: number;
  /** The age at which a lock is taken over when its owner cannot be checked. Default 10 min. */
  readonly staleMs?: number;
  readonly signal?: AbortSignal;
}

export interface FileLock {
  release(): Promise<void>;
}

interface Owner {
  readonly pid?: number;
  readonly host?: string;
}

const TAKEOVER_STALE_MS = 5_000;

/** Takes the lock that is the file `lockPath`. A lock whose owner has died is taken over. */
export async function acquireLock(
  lockPath: string,
  { timeoutMs = 10_000, retryMs = 15, staleMs = 600_000, signal }: FileLockOptions = {},
): Promise<FileLock> {
  const claim = JSON.stringify({ pid: process.pid, host: os.hostname(), token: randomUUID() });
  const deadline = Date.now() + timeoutMs;
  await fs.mkdir(path.dirname(lockPath), { recursive: true });
  while (!(await createExclusive(lockPath, claim))) {
    signal?.throwIfAborted();
    const held = await readClaim(lockPath);
    if (held === undefined) continue;
    if (await isAbandoned(lockPath, held, staleMs)) {
      await takeOver(lockPath, held);
    } else if (Date.now() >= deadline) {
      const { pid } = ownerOf(held);
      throw new DrydockError(
        'locked',
        `${lockPath} is locked by ${pid ? `process ${pid}` : 'another process'}. ` +
          'Wait for it to finish. If no such process runs, delete the lock file.',
      );
    } else {
      await sleep(retryMs * (0.5 + Math.random()));
    }
  }
  return { release: () => removeClaim(lockPath, claim) };
}

export async function withLock<T>(
  lockPath: string,
  options: FileLockOptions,
  work: () => Promise<T>,
): Promise<T> {
  const lock = await acquireLock(lockPath, options);
  try {
    return await work();
  } finally {
    await lock.release();
  }
}

/** A hard link makes the file appear with its content, so a kill cannot leave a nameless lock. */
async function createExclusive(file: string, content: string): Promise<boolean> {
  const draft = `${file}.${randomUUID()}.drydock-tmp`;
  try {
    await fs.writeFile(draft, content);
    await fs.link(draft, file).catch((error: unknown) => {
      if (codeOf(error) === 'EEXIST') throw error;
      // Some disks (FAT, network shares) have no hard links.
      return fs.writeFile(file, content, { flag: 'wx' });
    });
    return true;
  } catch (error) {
    if (codeOf(error) === 'EEXIST') return false;
    throw error;
  } finally {
    await fs.rm(draft, { force: true });
  }
}

async function readClaim(lockPath: string): Promise<string | undefined> {
  return (await readIfExists(lockPath))?.toString();
}

async function removeClaim(lockPath: string, claim: string): Promise<void> {
  if ((await readClaim(lockPath)) === claim) await fs.rm(lockPath, { force: true });
}

function ownerOf(claim: string): Owner {
  try {
    const parsed = JSON.parse(claim) as Owner | number | null;
    return typeof parsed === 'number' ? { pid: parsed } : (parsed ?? {});
  } catch {
    return {};
  }
}

async function ageOf(file: string): Promise<number> {
  return Date.now() - ((await statIfExists(file))?.mtimeMs ?? Date.now());
}

async function isAbandoned(lockPath: string, claim: string, staleMs: number): Promise<boolean> {
  const { pid, host = os.hostname() } = ownerOf(claim);
  const age = await ageOf(lockPath);
  if (typeof pid !== 'number' || host !== os.hostname()) return age > staleMs;
  // After a restart the same number may belong to another program.
  return !isProcessAlive(pid) || age > os.uptime() * 1000 + 60_000;
}

/** One waiter at a time removes a dead claim, or a slow one could remove its successor's lock. */
async function takeOver(lockPath: string, deadClaim: string): Promise<void> {
  const guard = `${lockPath}.takeover`;
  if (await createExclusive(guard, '')) {
    await removeClaim(lockPath, deadClaim).finally(() => fs.rm(guard, { force: true }));
  } else if ((await ageOf(guard)) > TAKEOVER_STALE_MS) {
    await fs.rm(guard, { force: true });
  } else {
    await sleep(10);
  }
}
