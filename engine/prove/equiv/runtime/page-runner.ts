import { setTimeout as sleep } from 'node:timers/promises';
import { withBrowser } from '../../../browser/page/browser.ts';
import { type PageSession, openPageSession } from '../../../browser/page/session.ts';
import { folderSite, withFiles } from '../../../workspace/site.ts';
import { withDeadline } from '../../../support/concurrency.ts';
import { codeOf, messageOf } from '../../../support/errors.ts';
import { loadPageScript } from '../../../support/page-script.ts';
import type { Runner, RunnerOptions } from './runner.ts';
import { HARNESS, type Task, type TaskResult, timedOutResult } from './task.ts';

/** Code that waits on a timer gets virtual time, once it has had this long without. */
const PATIENCE_MS = 250;

async function openHarness(options: RunnerOptions): Promise<PageSession> {
  const { folder, html = '<!doctype html><meta charset="utf-8"><body>', signal } = options;
  const site = withFiles(folderSite(folder), new Map([['index.html', html]]));
  const initScripts = [await loadPageScript('prove/equiv/runtime/harness')];
  const session = await withBrowser(options, (browser) =>
    openPageSession(browser, site, { initScripts, signal }),
  );
  try {
    await session.guard(session.page.goto(`${session.origin}/`, { timeout: 0 }));
    return session;
  } catch (error) {
    await session.close();
    throw error;
  }
}

async function runInPage(session: PageSession, task: Task): Promise<TaskResult> {
  const errorsBefore = session.errors.length;
  const call = `${HARNESS}.run(JSON.parse(${JSON.stringify(JSON.stringify(task))}), location.href)`;
  const running = session.guard(session.page.evaluate<string>(`${call}.then(JSON.stringify)`));
  let answer: string | undefined;
  while (answer === undefined) {
    const pause = sleep(PATIENCE_MS, undefined, { ref: false });
    answer = await Promise.race([running, pause]);
    if (answer === undefined) await session.advance(PATIENCE_MS);
  }
  const result = JSON.parse(answer) as TaskResult;
  if (task.replay || 'failure' in result) return result;
  await session.advance(PATIENCE_MS);
  const uncaught = session.errors
    .slice(errorsBefore)
    .find((error) => !error.startsWith('console.'));
  return uncaught ? { failure: `Loading threw ${uncaught}` } : result;
}

/** Runs tasks in one page, and takes a new page after a task that hangs or breaks it. */
export function createPageRunner(options: RunnerOptions): Runner {
  const { timeoutMs, signal } = options;
  let session: PageSession | undefined;
  const close = async (): Promise<void> => {
    await session?.close();
    session = undefined;
  };
  return {
    async run(task) {
      session ??= await openHarness(options);
      const timeout = (): Error => Object.assign(new Error('timeout'), { code: 'timeout' });
      try {
        return await withDeadline(runInPage(session, task), timeoutMs, timeout);
      } catch (error) {
        await close();
        signal?.throwIfAborted();
        return codeOf(error) === 'timeout'
          ? timedOutResult(timeoutMs)
          : { failure: messageOf(error) };
      }
    },
    close,
  };
}
