import { setTimeout as sleep } from 'node:timers/promises';
import { commandLineOf, listProcessTree } from '../../engine/support/process-tree.ts';
import { type Ending, type Place, runCommand, startCommand } from './command.ts';
import { type Fault, judgeFailure } from './fault.ts';
import type { Rehearsal } from './rehearsal.ts';

/** The time counts from the first write, since a fault before that can do no harm. */
async function signalAt(
  place: Place,
  { line, milliseconds }: Rehearsal,
  fraction: number,
  signal: NodeJS.Signals,
): Promise<Ending> {
  const running = await startCommand(place, line, { killAtWrite: 0 });
  await running.writing;
  await Promise.race([running.ended, sleep(fraction * milliseconds)]);
  running.send(signal);
  return running.ended;
}

export const killAtWrite: Fault = {
  name: 'Killed at a write',
  leavesFolders: true,
  countWays: ({ writes }) => writes,
  async inflict(place, { line, writes }, fraction) {
    const ending = await runCommand(place, line, {
      killAtWrite: 1 + Math.floor(fraction * writes),
    });
    return { ...ending, landed: ending.exitCode === null };
  },
};

/** This also falls while git, a build or a page is at work. */
export const killAtMoment: Fault = {
  name: 'Killed at a moment',
  leavesFolders: true,
  async inflict(place, writer, fraction) {
    const ending = await signalAt(place, writer, fraction, 'SIGKILL');
    return { ...ending, landed: ending.exitCode === null };
  },
};

export const cancel: Fault = {
  name: 'Cancelled',
  needsBrowser: true,
  async inflict(place, writer, fraction) {
    const ending = await signalAt(place, writer, fraction, 'SIGTERM');
    // As the command exits, the signal ends it outright.
    return ending.exitCode === null
      ? { ...ending, landed: false }
      : judgeFailure(ending, /Cancelled|The server hung up/);
  },
};

export const browserCrash: Fault = {
  name: 'Browser crash',
  needsBrowser: true,
  async inflict(place, { line, milliseconds }, fraction) {
    const { pid, ended } = await startCommand(place, line);
    // The last, because a script that starts the browser has the same arguments.
    const findBrowser = (): number | undefined =>
      listProcessTree(pid).findLast((child) =>
        /^(?!.*--type=).*--user-data-dir/.test(commandLineOf(child)),
      );
    const endsWithin = (wait: number): Promise<unknown> => Promise.race([ended, sleep(wait)]);
    while (!findBrowser() && !(await endsWithin(20)));
    await endsWithin((fraction * milliseconds) / 3);
    const browser = findBrowser();
    if (browser) process.kill(browser, 'SIGKILL');
    const blow = judgeFailure(
      await ended,
      /The browser (closed during the run|at .* did not start)/,
    );
    return { ...blow, landed: browser !== undefined };
  },
};
