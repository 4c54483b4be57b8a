import { useEffectEvent, useLayoutEffect } from 'react';

/** Single keys, which stand back while a field or a dialog has the keyboard. */
export function useShortcuts(
  actions: Readonly<Record<string, (() => void) | false | undefined>>,
): void {
  const onKeyDown = useEffectEvent((event: KeyboardEvent) => {
    const action = actions[event.key];
    const isTaken =
      event.ctrlKey ||
      event.metaKey ||
      event.altKey ||
      document.querySelector('dialog[open]') !== null ||
      (event.target as Element).matches('input:not([type=checkbox]), textarea, select');
    if (!action || isTaken) return;
    event.preventDefault();
    action();
  });
  // Before the paint, so that a key works as soon as its hint shows.
  useLayoutEffect(() => {
    const listener = (event: KeyboardEvent): void => onKeyDown(event);
    window.addEventListener('keydown', listener);
    return () => window.removeEventListener('keydown', listener);
  }, []);
}
