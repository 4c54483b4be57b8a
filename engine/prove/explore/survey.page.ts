// Runs before the app while the explorer wanders, and tells it what could be done next.
import { withPageSecrets } from '../../browser/observe/snapshot/secrets.ts';
import { type PageRuntime, RUNTIME_KEY } from '../../browser/page/runtime/api.ts';
import { intercept } from '../../browser/page/runtime/real.ts';
import { SURVEY_KEY, type SampleFile, type Survey, type SurveyRequest } from './survey/api.ts';
import { findUsable, gesturesOf } from './survey/controls.ts';
import { Describer, isAimedAt } from './survey/describe.ts';
import { listenersOf, watchListeners } from './survey/listeners.ts';
import { readStyles } from './survey/styles.ts';

/** A shorter timer fires while the app answers the action that set it. */
const LONG_DELAY_MS = 450;
const MAX_EXPORT_BYTES = 20_000;

const queries = new Set<string>();
const timers = new Map<unknown, { ms: number; due: number }>();
const currentTime = performance.now.bind(performance);
let lastBlob: Blob | undefined;
let hasChanged = false;
let writes = 0;

function watch(owner: object, name: string, note: (args: unknown[]) => unknown): void {
  intercept(owner, name, (call, _self, args) => {
    note(args);
    return call();
  });
}

function install(): void {
  watchListeners();
  watch(window, 'matchMedia', ([query]) => queries.add(String(query)));
  for (const name of ['setTimeout', 'setInterval']) {
    intercept(window, name, (call, _self, [, delay]) => {
      const [id, ms] = [call(), Number(delay)];
      if (ms > LONG_DELAY_MS) timers.set(id, { ms, due: currentTime() + ms });
      return id;
    });
  }
  for (const name of ['clearTimeout', 'clearInterval'])
    watch(window, name, ([id]) => timers.delete(id));
  watch(URL, 'createObjectURL', ([blob]) => blob instanceof Blob && (lastBlob = blob));
  watch(Storage.prototype, 'setItem', () => writes++);
  watch(IDBObjectStore.prototype, 'put', () => writes++);
  watch(IDBObjectStore.prototype, 'add', () => writes++);
  const all = { subtree: true, childList: true, attributes: true, characterData: true };
  new MutationObserver(() => (hasChanged = true)).observe(document, all);
  addEventListener('input', () => (hasChanged = true), true);
  Object.defineProperty(window, Symbol.for(SURVEY_KEY), { value: survey });
}

async function takeExport(): Promise<SampleFile | undefined> {
  const blob = lastBlob;
  lastBlob = undefined;
  const ending = /json|csv|xml|plain/.exec(blob?.type ?? '')?.[0].replace('plain', 'txt');
  if (!blob || !ending || blob.size > MAX_EXPORT_BYTES) return undefined;
  return { name: `exported.${ending}`, type: blob.type, content: await blob.text() };
}

async function survey({ hints }: SurveyRequest): Promise<Survey> {
  const runtime = Reflect.get(window, Symbol.for(RUNTIME_KEY)) as PageRuntime;
  const history = Reflect.get(window, 'navigation') as Pick<Survey, 'canGoBack' | 'canGoForward'>;
  const { mediaQueries, hovered } = readStyles(hints);
  const usable = findUsable(hovered);
  const describer = new Describer(hints);
  const ofPage = [window, document, document.documentElement, document.body].flatMap((target) =>
    target ? listenersOf(target) : [],
  );
  const listensFor = (wanted: string): boolean => ofPage.some(({ type }) => type === wanted);
  const seen = {
    ...withPageSecrets(() => ({
      controls: usable
        .filter(({ gestures }) => gestures.length > 0)
        .map((one) => describer.control(one)),
      forms: describer.forms(usable),
    })),
    pageGestures: gesturesOf(ofPage),
    isPageAimed: isAimedAt(ofPage, hints),
    mediaQueries: [...mediaQueries, ...queries],
    watchesSize: listensFor('resize'),
    routesByHash: listensFor('hashchange') || location.hash.startsWith('#/'),
    canGoBack: history.canGoBack,
    canGoForward: history.canGoForward,
    scrolledTo:
      scrollY + innerHeight + 1 < document.documentElement.scrollHeight ? scrollY : undefined,
    delays: [...timers.values()].filter(({ due }) => due > currentTime()).map(({ ms }) => ms),
    hasRefusedSocket: runtime.unansweredStreams().some(({ method }) => method === 'WebSocket'),
    hasChanged,
    writes,
    hasContent: runtime.status().hasContent,
  };
  timers.clear();
  hasChanged = false;
  return { ...seen, exported: await takeExport() };
}

if (window === window.top) install();
