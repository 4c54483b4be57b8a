import type { Browser } from 'playwright-core';
import { type PageSession, withPageSession } from '../../../browser/page/session.ts';
import type { StartDoubt } from '../../../protocol/first-screen.ts';
import { describeGap } from '../../../protocol/recording.ts';
import type { Scenario } from '../../../protocol/scenario.ts';
import { messageOf } from '../../../support/errors.ts';
import { pageUrl } from '../../../workspace/urls.ts';
import type { Evidence } from '../evidence.ts';
import { DonorPicture } from '../pixels.ts';
import { type StartFacts, gatherStartFacts } from './facts.ts';
import { blankScreen, judgeScreen, listMishaps, unknownRoute, unreadScreen } from './judge.ts';
import { watchCanvasText, watchScripts } from './listeners.ts';

/** For every run that is compared, so that donor and candidate meet the same page. */
export const WATCH_SCRIPT = `(${watchScripts.toString()})(); (${watchCanvasText.toString()})()`;

const UNKNOWN_ROUTE = 'no-such-route-3f9a';
const MAX_NOT_FOUND_LENGTH = 700;

/** The text of a screen, less the address that it may repeat. */
function wordsOf({ shown, url }: StartFacts): string {
  const text = shown.map((line) => line.text).join('');
  return url === '/' ? text : text.replaceAll(url.slice(1), '');
}

/** Follows one run of the donor, and says at its end why the app did not start, if it did not. */
export class StartWatch {
  doubt?: StartDoubt;
  mishaps: readonly string[] = [];
  private states = 0;
  private readonly browser: Browser;
  private readonly scenario: Scenario;
  private readonly signal?: AbortSignal;

  constructor(browser: Browser, scenario: Scenario, signal?: AbortSignal) {
    this.browser = browser;
    this.scenario = scenario;
    this.signal = signal;
  }

  async see(session: PageSession, evidence: Evidence): Promise<void> {
    const isFirst = this.states++ === 0;
    if (!isFirst && !this.mayBePassed()) return;
    const facts = await session.guard(gatherStartFacts(session)).catch((error: unknown) => {
      // An app may replace the built-ins that the reader uses. The run itself can go on.
      if (!/^frame\.evaluate: \w*Error/.test(messageOf(error))) throw error;
      this.doubt ??= unreadScreen(messageOf(error));
    });
    if (!facts) return;
    if (isFirst) this.mishaps = listMishaps(facts);
    const doubt = judgeScreen(facts) ?? (isBlank(evidence) ? blankScreen(facts) : undefined);
    if (isFirst)
      this.doubt = doubt ? withGap(doubt, session) : await this.probeRouter(session, facts);
    else if (!doubt) this.doubt = undefined;
  }

  /** A person's scenario may wait or sign in. A stray click of the explorer proves nothing. */
  private mayBePassed(): boolean {
    const { source, steps } = this.scenario;
    if (!this.doubt || source === 'explored') return false;
    if (this.doubt.kind === 'sign-in')
      return steps.some((step) => step.do === 'type' || step.do === 'fill');
    return this.doubt.kind === 'loading' || this.doubt.kind === 'blank';
  }

  /** In any language, a router's not-found screen is what a made-up address gives and `/` does not. */
  private async probeRouter(
    { site }: PageSession,
    facts: StartFacts,
  ): Promise<StartDoubt | undefined> {
    const words = wordsOf(facts);
    const isAtRoot = facts.url === pageUrl(site.basePath, '').pathname;
    const mayBeNotFound =
      !facts.isAsServed &&
      !facts.hasPicture &&
      facts.controls.fields + facts.controls.buttons <= 2 &&
      words.length < MAX_NOT_FOUND_LENGTH;
    const { pathname, search, hash } = pageUrl(site.basePath, site.open);
    if (isAtRoot || !mayBeNotFound || facts.url !== pathname) return undefined;
    const options = { signal: this.signal };
    const wordsAt = (address: string): Promise<string> =>
      withPageSession(this.browser, site, options, async (session) => {
        await session.open(address + search + hash);
        return wordsOf(await session.guard(gatherStartFacts(session)));
      });
    const isUnknown = (await wordsAt('')) !== words && (await wordsAt(UNKNOWN_ROUTE)) === words;
    return isUnknown ? unknownRoute(facts.url) : undefined;
  }
}

/** A body that the browser left out of a recording is not the app's fault. */
function withGap(doubt: StartDoubt, { site }: PageSession): StartDoubt {
  const gap = site.recording?.gaps.find(({ kind, url }) => {
    const path = URL.parse(url)?.pathname ?? '/';
    return (kind === 'cut' || kind === 'no-body') && path !== '/' && doubt.cause.includes(path);
  });
  return gap ? { ...doubt, nextStep: describeGap(gap) } : doubt;
}

function isBlank({ picture, hasUntouchedCanvas }: Evidence): boolean {
  const exact = { pixels: 0, colour: 0 };
  return hasUntouchedCanvas || new DonorPicture(picture, picture, [], exact).isBlank;
}
