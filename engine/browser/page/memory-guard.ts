import os from 'node:os';
import { commandLineOf, listProcessTree, residentMegabytes } from '../../support/process-tree.ts';

const CHECK_MS = 1000;
const MOST_MEGABYTES = 4096;

function limitInMegabytes(): number {
  const halfOfMachine = os.totalmem() / 2 ** 21;
  return Number(process.env.DRYDOCK_PAGE_MEMORY_MB) || Math.min(MOST_MEGABYTES, halfOfMachine);
}

/**
 * Ends a page that outgrows the limit, which its session then sees as a crash. Chromium caps a
 * page's heap but not its buffers. The browser is known by the profile folder that it was given.
 * Returns the function that stops the watch.
 */
export function guardPageMemory(profile: string): () => void {
  const browser = listProcessTree(process.pid).find((pid) => commandLineOf(pid).includes(profile));
  if (browser === undefined) return () => undefined;
  const limit = limitInMegabytes();
  const check = (): void => {
    for (const pid of listProcessTree(browser)) {
      if (residentMegabytes(pid) < limit || !commandLineOf(pid).includes('--type=renderer'))
        continue;
      try {
        process.kill(pid, 'SIGKILL');
      } catch {
        // It has ended by itself.
      }
    }
  };
  const timer = setInterval(check, CHECK_MS).unref();
  return () => clearInterval(timer);
}
