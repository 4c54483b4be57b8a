import { type FileLock, type FileLockOptions, acquireLock } from '../../support/file-lock.ts';

/** Locks `filePath` against other processes, by means of `<filePath>.lock`. */
export function acquireFileLock(filePath: string, options?: FileLockOptions): Promise<FileLock> {
  return acquireLock(`${filePath}.lock`, options);
}
