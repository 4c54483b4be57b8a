// The part of a recording that is played from inside the page.
import type { Recording } from '../../protocol/recording.ts';

/** A page finds its part at `window[Symbol.for(PAGE_STATE_KEY)]`. */
const PAGE_STATE_KEY = 'drydock.recording';

export type PageState = Pick<
  Recording,
  'origin' | 'recordedAt' | 'streams' | 'localStorage' | 'sessionStorage'
>;

export function pageStateScript(recording: Recording): string {
  const { origin, recordedAt, streams, localStorage, sessionStorage } = recording;
  const state: PageState = { origin, recordedAt, streams, localStorage, sessionStorage };
  const value = JSON.stringify(state);
  return `Object.defineProperty(globalThis, Symbol.for('${PAGE_STATE_KEY}'), { value: ${value} });`;
}

export function readPageState(): PageState | undefined {
  return Reflect.get(globalThis, Symbol.for(PAGE_STATE_KEY)) as PageState | undefined;
}

/** Only on a tab's first page, so that what the app removes stays removed after a reload. */
export function fillStorage(state: PageState): void {
  const { navigation } = window as { navigation?: { activation?: { from: unknown } } };
  if (window !== window.top || location.protocol === 'about:' || navigation?.activation?.from)
    return;
  for (const name of ['localStorage', 'sessionStorage'] as const) {
    if (window[name].length > 0) continue;
    for (const [key, value] of Object.entries(state[name])) window[name].setItem(key, value);
  }
}
