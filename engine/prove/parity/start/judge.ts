// Tells a screen that is the app from one that stands in its way. Each sign needs more to back it
// the more else the screen shows, since a working app may have a spinner or a password field too.
import type { StartDoubt } from '../../../protocol/first-screen.ts';
import { shorten } from '../../../support/text.ts';
import type { FailedRequest, StartFacts } from './facts.ts';
import type { Shown } from './read-screen.ts';
import {
  ASKS_TO_ENTER,
  CONNECTING,
  FAILURE,
  LOADING,
  MAYBE_LOADING,
  NOT_FOUND,
  SIGN_IN,
  TROUBLE,
} from './words.ts';

/** In characters of text on the screen. */
const SPARSE = 300;
const MODEST = 700;
const MESSAGE = 160;

const MAX_MISHAPS = 5;

const LOADER_NAME = /\b(spinner|throbber|(pre)?loader|loading|skeleton|splash|progress(bar)?)\b/;
const ERROR_NAME = /\b(error|alert|alertdialog|fatal|failed|failure|crash|red)\b/;
const MEASURING = /analytics|beacon|collect|metrics|pixel|sentry|stats|telemetry|track|\bads?\b/;

const RECORD = 'Take the app in from its URL, or from a HAR file of a visit in which it works.';
const REOPEN =
  'Take it in again with --open set to the address that its users open, and --base if it lives under a path.';

interface View extends StartFacts {
  readonly lines: readonly Shown[];
  /** Of the text outside the shell. */
  readonly textLength: number;
  /** Buttons and fields. */
  readonly inputs: number;
  /** Little text, few controls and no picture. */
  readonly isSparse: boolean;
  /** The failed request that most likely matters. */
  readonly missing?: FailedRequest;
}

function asOverlay(text: string): Shown {
  const place = { isInControl: false, isInShell: false, isCentral: true, isCovering: true };
  return { text, fontSize: 0, names: '', ...place };
}

function viewOf(facts: StartFacts): View {
  const shown = [...facts.shown, ...[...facts.canvasText, ...facts.alerts].map(asOverlay)];
  const lines = shown.filter(({ text }) => text);
  const textLength = lines.reduce((sum, line) => sum + (line.isInShell ? 0 : line.text.length), 0);
  const inputs = facts.controls.buttons + facts.controls.fields;
  const isSparse = textLength < SPARSE && inputs <= 2 && !facts.hasPicture;
  // A script or frame from another host is most often analytics or an advert.
  const missing =
    facts.failed.find(({ isOwn }) => isOwn) ??
    facts.failed.find(
      ({ type, url }) => type !== 'script' && type !== 'document' && !MEASURING.test(url),
    );
  return { ...facts, shown, lines, textLength, inputs, isSparse, missing };
}

const quote = (text: string): string => `“${shorten(text, 100)}”`;

function describeRequest({ url, status }: FailedRequest): string {
  return `${shorten(url, 120)} ${status ? `answered ${status}` : 'had no answer'}`;
}

/** Adds the likely reason for what the screen shows, and the step that follows from it. */
function explained(kind: StartDoubt['kind'], sight: string, view: View): StartDoubt {
  const { missing, faults } = view;
  if (missing) {
    return { kind, cause: `${sight}, and ${describeRequest(missing)}.`, nextStep: RECORD };
  }
  const thrown = faults.find(({ message }) => message);
  return {
    kind,
    cause: `${sight}${thrown ? `, after ${quote(thrown.message)}` : ''}.`,
    nextStep: `If it needs a query or another page, take it in again with --open. Otherwise ${RECORD.replace('Take the app', 'take it')}`,
  };
}

function failedPage({ failedPage: page }: View): StartDoubt | undefined {
  if (!page) return undefined;
  if (page.isOwn) {
    return { kind: 'not-found', cause: `The page ${describeRequest(page)}.`, nextStep: REOPEN };
  }
  return {
    kind: 'left',
    cause: `It left for ${page.url}, which is no part of it.`,
    nextStep: 'If that is its sign-in, take the app in from its URL or a HAR file, signed in.',
  };
}

function unloadedScript(view: View): StartDoubt | undefined {
  const unloaded = view.faults.filter(({ when }) => when === 'load');
  const own = unloaded.find(({ isOwn }) => isOwn);
  const absent = view.failed.find(({ type, isOwn }) => type === 'script' && isOwn);
  if (own || absent) {
    return {
      kind: 'script',
      cause: absent
        ? `It lacks the script ${absent.url}.`
        : `The browser refused its script ${own?.url}, or something that the script imports.`,
      nextStep: 'Take the app in again with all of its files, or from its URL or a HAR file.',
    };
  }
  const isMissed = !view.hasOwnScripts || view.faults.some(({ when }) => when === 'start');
  if (!unloaded[0] || !isMissed || !view.isAsServed || !view.isSparse) return undefined;
  const cause = `Its code is at ${unloaded[0].url}, out of the page's reach.`;
  return { kind: 'script', cause, nextStep: RECORD };
}

function thrownScript(view: View): StartDoubt | undefined {
  const { faults, isAsServed, isSparse, textLength, inputs } = view;
  const lacksOutsideScript = faults.some(({ when, isOwn }) => when === 'load' && !isOwn);
  const fault = faults.find(({ when, isOwn, isInMain, message }) => {
    if (when === 'load' || !isOwn) return false;
    if (when === 'start' && isInMain) return isAsServed || (textLength < SPARSE && inputs <= 2);
    // A page that its server rendered looks the same with its scripts as without them.
    const isSnippet = lacksOutsideScript && message.includes('ReferenceError');
    return isAsServed && (isSparse || (when === 'start' && !isSnippet));
  });
  if (!fault) return undefined;
  const script = /\.\w+$/.test(fault.url) ? `Its script in ${fault.url}` : 'Its script';
  const message = fault.message.replace(/^Uncaught /, '');
  const sight = `${script} stopped at ${quote(message)}`;
  return explained('script', sight, { ...view, faults: [] });
}

/** The lines that speak for the screen: all on a sparse one, else those that stand out. */
function headlines({ lines, isSparse, textLength, missing }: View): Shown[] {
  const largest = Math.max(...lines.map(({ fontSize }) => fontSize));
  const usual = lines.map(({ fontSize }) => fontSize).sort((a, b) => a - b)[lines.length >> 1] ?? 0;
  return lines.filter(({ text, fontSize, isCovering, isInControl, isInShell }) => {
    if (isInControl) return false;
    if ((isSparse && !isInShell) || isCovering) return true;
    const isLargest = fontSize === largest && (fontSize > usual || lines.length <= 3);
    if (textLength < MODEST) return isLargest || (missing !== undefined && text.length < MESSAGE);
    return isLargest && text.length < MESSAGE;
  });
}

function notFound(view: View): StartDoubt | undefined {
  const line = headlines(view).find(({ text }) => NOT_FOUND.test(text));
  const marked = view.isSparse && view.shown.some(({ names }) => /\bnot ?found\b/.test(names));
  const said = line?.text ?? (NOT_FOUND.test(view.title) ? view.title : undefined);
  if (!said && !marked) return undefined;
  // It is the data that was not found, and the address is right.
  if (said && view.missing && said.includes(view.missing.url)) {
    return explained('error', `It shows the error ${quote(said)}`, view);
  }
  const cause = `At ${view.url} it shows a not-found screen${said ? ` that says ${quote(said)}` : ''}.`;
  return { kind: 'not-found', cause, nextStep: REOPEN };
}

function errorScreen(view: View): StartDoubt | undefined {
  const { lines, missing, loggedErrors, isSparse, hasPicture, textLength, inputs } = view;
  const hasFailure = missing !== undefined || loggedErrors > 0;
  const isBare = !hasPicture && textLength < MODEST && (inputs <= 2 || missing !== undefined);
  const line =
    headlines(view).find(
      ({ text, isCovering }) => (!hasPicture || isCovering) && FAILURE.test(text),
    ) ??
    lines.find(({ text, names, isCentral, isInShell }, index) => {
      if (hasPicture || isInShell) return false;
      // “Error” or “Oops!”, at the head of a screen that has little else.
      const isTitle = index === lines.findIndex((first) => !first.isInShell);
      if (isSparse && isTitle && TROUBLE.exec(text)?.[0] === text.replace(/[!.…]+$/, ''))
        return true;
      const standsOut = isBare || (missing !== undefined && isCentral && text.length < MESSAGE);
      return hasFailure && standsOut && (TROUBLE.test(text) || ERROR_NAME.test(names));
    });
  return line && explained('error', `It shows the error ${quote(line.text)}`, view);
}

/** However much else it shows, it says that it has no connection, and one did fail. */
function lostServer(view: View): StartDoubt | undefined {
  const socket = view.failed.find(({ type }) => type === 'websocket' || type === 'eventsource');
  const line = view.lines.find(({ text, isInControl }) => !isInControl && CONNECTING.test(text));
  if (!socket || !line) return undefined;
  return explained('loading', `It stays at ${quote(line.text)}`, { ...view, missing: socket });
}

/** In any language: its data did not come, and it offers next to nothing. */
function starved(view: View): StartDoubt | undefined {
  const { missing, loggedErrors, isSparse, inputs, isAsServed } = view;
  if (!missing || !isSparse || inputs > 1) return undefined;
  // Another host may be one that the app can do without.
  if (!missing.isOwn && loggedErrors === 0 && (inputs > 0 || isAsServed)) return undefined;
  return explained('error', 'It shows next to nothing', view);
}

/** An error boundary in any language: it logs what it caught, and shows one short message. */
function caughtError(view: View): StartDoubt | undefined {
  const { lines, loggedErrors, faults, isSparse, inputs, isAsServed } = view;
  const isMessage = isSparse && inputs === 0 && lines.length <= 2 && !isAsServed;
  if (!isMessage || !lines[0] || loggedErrors <= faults.length) return undefined;
  return explained('error', `It logged an error, and shows only ${quote(lines[0].text)}`, view);
}

function stillLoading(view: View): StartDoubt | undefined {
  const { shown, isSparse, hasPicture, textLength, inputs, missing, isAsServed } = view;
  const outside = shown.filter(({ isInControl, isInShell }) => !isInControl && !isInShell);
  const sure = outside.filter(
    ({ text, names, motion }) =>
      LOADING.test(text) ||
      motion === 'spin' ||
      (!text && /\bspinner\b/.test(names)) ||
      (motion !== undefined && LOADER_NAME.test(names)),
  );
  const isModest = textLength < MODEST;
  const blocks = ({ isCovering, isCentral }: Shown): boolean =>
    isSparse ||
    isCovering ||
    (isCentral && (missing !== undefined || (isModest && !hasPicture))) ||
    (missing?.isOwn === true && isModest && !hasPicture);
  const hints = ({ text, names, motion }: Shown): boolean =>
    MAYBE_LOADING.test(text) ||
    LOADER_NAME.test(names) ||
    (motion !== undefined && textLength < 40);
  // Pulsing dots or placeholders, or a bar, and no way to go on.
  const isWaiting =
    outside.filter(({ motion }) => motion).length >= 3 ||
    outside.some(({ names }) => /\bprogress(bar)?\b/.test(names));
  const isStuck =
    isSparse && inputs === 0 && (isWaiting || missing?.isOwn || (isAsServed && view.hasOwnScripts));
  const sign = sure.find(blocks) ?? (isStuck ? outside.find(hints) : undefined);
  if (!sign) return undefined;
  const sight = sign.text
    ? `It stays at ${quote(sign.text)}`
    : 'It shows a spinner that never ends';
  return explained('loading', sight, view);
}

function signInForm(view: View): StartDoubt | undefined {
  const { signIn, controls, lines, textLength, hasPicture } = view;
  const isAllThereIs = controls.fields <= 4 && controls.buttons <= 8 && textLength < MODEST;
  const actions = lines.filter(({ isInControl, isInShell }) => isInControl && !isInShell);
  const offers = actions.filter(({ text }) => SIGN_IN.test(text)).length;
  // With no password, as with single sign-on, signing in must be about all that the screen offers.
  const isOnlyAction =
    offers > 0 &&
    controls.buttons <= offers &&
    controls.fields <= 1 &&
    controls.links <= offers + 2;
  const saysSo = lines.some(
    ({ text, isInShell }) =>
      !isInShell && text.length < 60 && (SIGN_IN.test(text) || ASKS_TO_ENTER.test(text)),
  );
  const isSmallForm = controls.fields <= 3 && controls.buttons <= 8;
  const isGate = signIn
    ? signIn.isCovering || (signIn.canSend && isAllThereIs) || (saysSo && isSmallForm)
    : (isOnlyAction || (view.hasEmailField && saysSo && isSmallForm)) &&
      textLength < SPARSE &&
      !hasPicture;
  if (!isGate) return undefined;
  return {
    kind: 'sign-in',
    cause: 'It shows a sign-in form, and the app behind that never ran.',
    nextStep:
      'Take the app in from its URL or a HAR file, signed in. If the sign-in was recorded, add a scenario that goes through it.',
  };
}

/** From the surest sign to the least sure. */
const SIGNS = [
  failedPage,
  unloadedScript,
  notFound,
  signInForm,
  thrownScript,
  errorScreen,
  stillLoading,
  lostServer,
  starved,
  caughtError,
];

export function judgeScreen(facts: StartFacts): StartDoubt | undefined {
  const view = viewOf(facts);
  for (const sign of SIGNS) {
    const doubt = sign(view);
    if (doubt) return doubt;
  }
  return undefined;
}

/** What went wrong in an app that started all the same. */
export function listMishaps({ faults, failed }: StartFacts): string[] {
  const thrown = faults.filter(({ message }) => message);
  const mishaps = [
    ...thrown.map(({ message }) => `It threw ${quote(message.replace(/^Uncaught /, ''))}.`),
    ...failed.map((request) => `${describeRequest(request)}.`),
  ];
  return [...new Set(mishaps)].slice(0, MAX_MISHAPS);
}

export function unknownRoute(address: string): StartDoubt {
  const cause = `At ${address} it shows what it shows for an address that it does not know.`;
  return { kind: 'not-found', cause, nextStep: REOPEN };
}

export function blankScreen(facts: StartFacts): StartDoubt {
  return explained('blank', 'It shows nothing', viewOf(facts));
}

export function unreadScreen(error: string): StartDoubt {
  const cause = `Its screen could not be read, because of ${quote(error.split('\n')[0] ?? '')}.`;
  return { kind: 'unread', cause, nextStep: 'Look at its picture, and judge for yourself.' };
}
