import type { ChildProcess } from 'node:child_process';
import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import { setTimeout as sleep } from 'node:timers/promises';
import { withDeadline } from '../../support/concurrency.ts';

const START_TIMEOUT_MS = 60_000;
/** What a process wrote last may arrive just after the news of its exit. */
const LAST_WORDS_MS = 200;
const KEPT_CHARACTERS = 32_000;
const SHOWN_LINES = 8;
const SHOWN_COLUMNS = 1000;

/** The end of a log, without the stack and the registers that follow a fatal message. */
function lastWordsOf(log: string): string {
  const lines = log.split(/\r?\n/).filter((line) => line.trim() !== '');
  const fatal = lines.findIndex((line) => line.includes(':FATAL:'));
  const shown = (fatal < 0 ? lines : lines.slice(0, fatal + 1)).slice(-SHOWN_LINES);
  return shown.map((line) => `\n  ${line.slice(0, SHOWN_COLUMNS)}`).join('');
}

/** Playwright makes the browser the leader of a process group, which holds its helpers. */
function killWithHelpers(browser: ChildProcess): void {
  try {
    process.kill(-(browser.pid as number), 'SIGKILL');
  } catch {
    browser.kill('SIGKILL');
  }
  for (const pipe of browser.stdio) pipe?.destroy();
}

/**
 * Fails as soon as the browser that `launch` starts has died, with what it said. Playwright misses
 * a death just before the first page, replaces some messages with its own, and does not hand out
 * the process. So the process is taken from Node's diagnostics channel, known by its `profile`.
 */
export async function watchStart<T>(profile: string, launch: () => Promise<T>): Promise<T> {
  let browser: ChildProcess | undefined;
  let log = '';
  let fail!: (error: Error) => void;
  const died = new Promise<never>((_resolve, reject) => (fail = reject));
  const onExit = (): void => fail(new Error('It ended.'));
  const onOutput = (chunk: Buffer): void => void (log = (log + chunk).slice(-KEPT_CHARACTERS));
  const onChild = (message: unknown): void => {
    const child = (message as { process: ChildProcess }).process;
    child.once('spawn', () => {
      if (!child.spawnargs.includes(`--user-data-dir=${profile}`)) return;
      browser = child.once('exit', onExit);
      for (const stream of [child.stdout, child.stderr]) stream?.on('data', onOutput);
    });
  };

  subscribe('child_process', onChild);
  try {
    const silence = (): Error => new Error(`It gave no answer in ${START_TIMEOUT_MS / 1000} s.`);
    return await withDeadline(Promise.race([launch(), died]), START_TIMEOUT_MS, silence);
  } catch (error) {
    if (!browser) throw error;
    await sleep(LAST_WORDS_MS);
    const { exitCode, signalCode } = browser;
    killWithHelpers(browser);
    const end = signalCode ?? (exitCode === null ? undefined : `exit code ${exitCode}`);
    const what = end ? `It ended with ${end}.` : (error as Error).message.split('\n')[0];
    const words = lastWordsOf(log);
    throw new Error(words ? `${what} Its last words:${words}` : what, { cause: error });
  } finally {
    unsubscribe('child_process', onChild);
    for (const stream of [browser?.stdout, browser?.stderr]) stream?.off('data', onOutput);
  }
}
