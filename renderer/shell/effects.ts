import { useEffect, useEffectEvent, useLayoutEffect } from 'react';
import type { DesktopEvent } from '../../engine/protocol/desktop.ts';
import { type JobRecord, isActive, openWorkspace, showError, useJobs } from '../client/index.ts';
import { usePreferences } from '../client/preferences.ts';
import { desktop } from '../client/transport.ts';
import { baseName } from '../ui/index.ts';
import { type Command, shortcutOf } from './commands.ts';

/** A shorter job ends before the user has turned to something else. */
const LONG_JOB_MS = 10_000;

export function useTheme(): void {
  const theme = usePreferences((preferences) => preferences.theme);
  useLayoutEffect(() => {
    const system = matchMedia('(prefers-color-scheme: dark)');
    const apply = (): void => {
      const systemTheme = system.matches ? 'dark' : 'light';
      document.documentElement.dataset.theme = theme === 'system' ? systemTheme : theme;
    };
    apply();
    void desktop?.setTheme(theme);
    system.addEventListener('change', apply);
    return () => system.removeEventListener('change', apply);
  }, [theme]);
}

/** Runs commands from the keyboard and from the native menu. */
export function useCommandTriggers(commands: readonly Command[]): void {
  const onKeyDown = useEffectEvent((event: KeyboardEvent) => {
    const command = commands.find(({ shortcut }) => shortcut === shortcutOf(event));
    const isTyping = event.altKey && (event.target as Element).matches('input, textarea');
    if (!command || event.defaultPrevented || isTyping) return;
    event.preventDefault();
    command.run();
  });
  const onDesktopEvent = useEffectEvent((event: DesktopEvent) => {
    if (event.type === 'open') openWorkspace(event.workspace);
    else commands.find(({ id }) => id === event.id)?.run();
  });
  // Before the first paint, so that a window that can be seen answers its keys.
  useLayoutEffect(() => {
    const listener = (event: KeyboardEvent): void => onKeyDown(event);
    window.addEventListener('keydown', listener);
    desktop?.onEvent((event) => onDesktopEvent(event));
    return () => window.removeEventListener('keydown', listener);
  }, []);
}

function announce(job: JobRecord): void {
  if (job.state === 'cancelled') return;
  const title = job.workspace ? `${job.title}: ${baseName(job.workspace)}` : job.title;
  // A view that shows the failure itself needs no second message.
  requestAnimationFrame(() => {
    const isShown = document.querySelector(`[data-failed-job="${job.id}"]`);
    if (job.error && !isShown) showError(`${title} did not finish`, job.error);
  });
  if (Date.now() - job.startedAt < LONG_JOB_MS) return;
  const body = job.error?.message ?? (job.verdict ? `Finished: ${job.verdict}` : 'Finished');
  if (desktop) void desktop.notify({ title, body });
  else if (document.hidden && window.Notification?.permission === 'granted')
    void new Notification(title, { body });
}

/** Tells of jobs that end, and keeps the window from closing unasked on ones that run. */
export function useJobAnnouncements(): void {
  useEffect(
    () =>
      useJobs.subscribe(({ jobs }, before) => {
        const wereActive = new Set(before.jobs.filter(isActive).map(({ id }) => id));
        jobs.filter((job) => !isActive(job) && wereActive.has(job.id)).forEach(announce);
      }),
    [],
  );
  const running = useJobs(({ jobs }) => jobs.filter(isActive).length);
  useEffect(() => {
    void desktop?.setRunningJobs(running);
    if (desktop || running === 0) return undefined;
    const askFirst = (event: Event): void => event.preventDefault();
    window.addEventListener('beforeunload', askFirst);
    return () => window.removeEventListener('beforeunload', askFirst);
  }, [running]);
}
