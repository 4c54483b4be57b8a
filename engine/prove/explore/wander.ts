// Uses an app, led by the code that each move reaches.
import type { Browser } from 'playwright-core';
import { PAGE_FAULT, type PageSession, openPageSession } from '../../browser/page/session.ts';
import { STEP_FAILED } from '../../browser/scenario/locate.ts';
import { performStep } from '../../browser/scenario/perform.ts';
import type { Job } from '../../protocol/operation.ts';
import type { Step } from '../../protocol/scenario.ts';
import { codeOf, messageOf } from '../../support/errors.ts';
import { loadPageScript } from '../../support/page-script.ts';
import { seededRandom } from '../../support/random.ts';
import type { Workspace } from '../../workspace/layout.ts';
import type { Site } from '../../workspace/site.ts';
import { PAGE_ORIGIN } from '../../workspace/urls.ts';
import { type Delta, type RanFunction, Reach } from '../coverage/reach.ts';
import { Agenda, type Plan } from './agenda.ts';
import type { Budget } from './budget.ts';
import { type Clue, ClueReader } from './clues.ts';
import { formMoves, withoutNeedless } from './moves/forms.ts';
import { controlMoves, fileMoves, pageMoves } from './moves/gestures.ts';
import { ANYWHERE, type Move, RANK, moveOf } from './moves/move.ts';
import {
  mediaMoves,
  openingMoves,
  surroundingMoves,
  troubledMoves,
  unsavedMove,
} from './moves/surroundings.ts';
import { SURVEY_KEY, type Survey } from './survey/api.ts';
import { type Action, type Tour, describeAction, trimmed } from './tour.ts';

/** The code and styles that a search wants to see at work. */
export interface Aim {
  /** The constants of both versions. */
  readonly clues: readonly Clue[];
  /** Pieces of text that give away a listener, a control or a style rule. */
  readonly hints: readonly string[];
  readonly mediaQueries: string;
  isHit(ran: RanFunction): boolean;
}

export interface WanderOptions extends Job {
  readonly budget: Budget;
  readonly seed: number;
  /** After this many steps it starts afresh. */
  readonly tourSteps: number;
  /** The most steps that it spends on repeats without reaching anything new. */
  readonly patience: number;
  /** False spares the parsing of scripts, and does without their constants. */
  readonly readsCode: boolean;
  readonly aim?: Aim;
  readonly stepTimeoutMs?: number;
  /** Told of each move that had to be left out, with the reason. */
  readonly onLeftOut?: (reason: string) => void;
}

const OPENING = moveOf('open', RANK.surroundings, [{ do: 'open' }], { needs: ANYWHERE });
const UNCOUNTED = new Set<Step['do']>(['network', 'storage', 'socket']);
const WITHOUT_TRACE = new Set<Step['do']>(['click', 'hover', 'key', 'wheel']);

class Wanderer {
  private readonly session: PageSession;
  private readonly options: WanderOptions;
  private readonly reach: Reach;
  private readonly reader: ClueReader;
  private readonly agenda: Agenda;
  private survey!: Survey;
  private tour: Action[] = [];
  private tourSteps = 0;
  /** The page is in a state that the tour does not lead to. */
  private isAstray = false;
  private stepsSinceGain = 0;

  constructor(workspace: Workspace, session: PageSession, options: WanderOptions) {
    this.session = session;
    this.options = options;
    this.reach = new Reach(session);
    this.reader = new ClueReader(workspace, session, options.signal);
    this.agenda = new Agenda(seededRandom(options.seed));
  }

  private async perform(step: Step): Promise<void> {
    const { budget, onProgress } = this.options;
    onProgress?.({
      step: 'explore',
      message: 'Using the app',
      done: Math.min(budget.used, budget.steps),
      total: budget.steps,
    });
    if (!UNCOUNTED.has(step.do)) budget.used++;
    this.tourSteps++;
    this.stepsSinceGain++;
    await performStep(this.session, step);
  }

  /** Returns whether the page offers a new kind of move. */
  private async look(cause?: Move): Promise<boolean> {
    const { session } = this;
    const request = JSON.stringify({ hints: this.options.aim?.hints ?? [] });
    const seen = await session.guard(
      session.page.evaluate<Survey>(`window[Symbol.for('${SURVEY_KEY}')](${request})`),
    );
    // A scenario is committed, and an export may hold what a recorded back end said of its user.
    const exported = session.site.recording ? undefined : (seen.exported ?? this.survey?.exported);
    const survey = (this.survey = { ...seen, exported });
    const moves = [
      ...survey.forms.flatMap(formMoves),
      ...controlMoves(survey),
      ...pageMoves(survey),
      ...surroundingMoves(survey, session.page.url().slice(PAGE_ORIGIN.length)),
    ];
    return this.agenda.offer(moves, cause);
  }

  private async cluesFrom({ ran }: Delta, words: readonly string[] = []): Promise<Clue[]> {
    const { readsCode, aim } = this.options;
    return readsCode ? [...(aim?.clues ?? []), ...(await this.reader.near(ran, words))] : [];
  }

  private asksForData(since: number): boolean {
    return this.session.requests.slice(since).some(({ type }) => /^(fetch|xhr|empty)$/.test(type));
  }

  private async begin(): Promise<void> {
    const { session, agenda, options } = this;
    await this.reach.start();
    await session.open();
    const delta = await this.reach.take();
    await this.look();
    const words = this.survey.controls.slice(0, 10).flatMap(({ label }) => label ?? []);
    const isAimed = delta.ran.some((ran) => options.aim?.isHit(ran));
    const troubled = this.asksForData(0) ? troubledMoves({ ...OPENING, isAimed }) : [];
    agenda.addVariations([
      // Opening waits out any lag.
      ...troubled
        .filter(({ kind }) => kind !== 'slow')
        .map((move) => ({ ...move, rank: RANK.surroundings })),
      ...openingMoves(await this.cluesFrom(delta, words), this.survey, session.site.open),
      ...mediaMoves(options.aim?.mediaQueries ?? '', true),
    ]);
  }

  private async startAfresh(): Promise<void> {
    await this.perform({ do: 'open', fresh: true });
    await this.reach.take();
    await this.look();
    this.tourSteps = 0;
    this.isAstray = false;
  }

  private leaveOut(move: Move, reason: string): void {
    this.options.onLeftOut?.(`${describeAction(move)}: ${reason}`);
    this.agenda.noteOutcome(move, false);
    this.isAstray = true;
  }

  /** The variations of a move, by what it turned out to do. */
  private async followUp(move: Move, delta: Delta, since: Marks, isHit: boolean): Promise<Move[]> {
    const clues = move.vary ? await this.cluesFrom(delta, move.words) : [];
    // A constant of the aim says nothing about a move that does not get there.
    const moves =
      move.vary?.(isHit ? clues : clues.map((clue) => ({ ...clue, isAimed: false }))) ?? [];
    const [first] = move.steps;
    if (!move.needs && this.asksForData(since.requests))
      moves.push(...troubledMoves({ ...move, isAimed: isHit }));
    if (!move.needs && this.survey.writes > since.writes)
      moves.push(unsavedMove({ ...move, isAimed: isHit }));
    if (first?.do === 'click' && this.session.notices.includes('file chooser', since.notices)) {
      const uploads = fileMoves('upload', first, this.survey.exported);
      moves.push(...uploads.map((upload) => ({ ...upload, needs: move.key })));
    }
    return moves;
  }

  private async make(move: Move): Promise<void> {
    const { session, agenda } = this;
    const { aim } = this.options;
    const since = marksOf(session, this.survey);
    const steps = withoutNeedless(move, this.survey.forms);
    const way = agenda.movesBefore(move).flatMap((earlier) => earlier.steps);
    const action = {
      steps,
      shortcuts: [move.steps, [...way, ...move.steps]],
      isWorthComparing: true,
    };
    try {
      for (const step of steps) await this.perform(step);
    } catch (error) {
      if (codeOf(error) === STEP_FAILED) return this.leaveOut(move, messageOf(error));
      // It may be the very difference that a search is after.
      if (aim) this.tour.push(action);
      throw error;
    }
    if (!session.page.url().startsWith(PAGE_ORIGIN))
      return this.leaveOut(move, 'it leaves the app.');
    // A made-up message that the app chokes on is none that its server would send.
    if (move.kind === 'message' && session.errors.length > since.errors)
      return this.leaveOut(move, 'the app throws.');

    const hadContent = this.survey.hasContent;
    const delta = await this.reach.take();
    const isFirst = agenda.isUntried(move);
    const reveals = await this.look(move);
    if (hadContent && !this.survey.hasContent)
      return this.leaveOut(move, 'the app shows nothing after it.');
    const isHit = delta.ran.some((ran) => aim?.isHit(ran));
    const hasGained = delta.gain > 0 || reveals;
    agenda.noteOutcome(move, hasGained);
    if (hasGained) this.stepsSinceGain = 0;
    if (delta.gain > 0 || (isFirst && !move.needs))
      agenda.addVariations(await this.followUp(move, delta, since, isHit), move);

    const hasCanvas = this.survey.controls.some(({ isCanvas }) => isCanvas);
    const leavesTrace =
      this.survey.hasChanged || hasCanvas || steps.some((step) => !WITHOUT_TRACE.has(step.do));
    const isWorthComparing =
      hasGained || isHit || (isFirst && Boolean(move.showsMore || (aim && leavesTrace)));
    if (isWorthComparing || leavesTrace) this.tour.push({ ...action, isWorthComparing });
  }

  private async follow({ moves }: Plan): Promise<void> {
    const goal = moves.at(-1) as Move;
    for (const move of moves) {
      if (this.isAstray || this.options.budget.isSpent || this.agenda.isPossible(goal)) break;
      if (this.agenda.isPossible(move)) await this.make(move);
    }
    if (this.options.budget.isSpent) return;
    if (!this.isAstray && this.agenda.isPossible(goal)) await this.make(goal);
    else this.agenda.noteMiss(goal);
  }

  private plan(): Plan | undefined {
    const { agenda } = this;
    const isPatient = this.stepsSinceGain < Math.min(this.options.patience, 2 * agenda.size);
    return agenda.planUntried() ?? (isPatient ? agenda.planRepeat() : undefined);
  }

  private *endTour(): Generator<Tour> {
    const tour = trimmed(this.tour);
    this.tour = [];
    if (tour.length > 0) yield tour;
  }

  async *tours(): AsyncGenerator<Tour> {
    const { budget, tourSteps, signal } = this.options;
    try {
      await this.begin();
      for (let plan = this.plan(); plan && !budget.isSpent; plan = this.plan()) {
        const isOver = this.isAstray || this.tourSteps >= tourSteps;
        if (isOver || (plan.isAfresh && this.tourSteps > 0)) {
          yield* this.endTour();
          if (budget.isSpent) break;
          await this.startAfresh();
        }
        if (!isOver) await this.follow(plan);
      }
    } catch (error) {
      signal?.throwIfAborted();
      // The app has hung or crashed, or cannot be read. What it did until then stands.
      const [cause = ''] = messageOf(error).split('\n');
      if (codeOf(error) !== PAGE_FAULT && !/crashed|^(page|locator|mouse|keyboard)\./i.test(cause))
        throw error;
      this.options.onLeftOut?.(`All further actions: ${cause}`);
    }
    yield* this.endTour();
  }
}

type Marks = Readonly<Record<'requests' | 'notices' | 'errors' | 'writes', number>>;

function marksOf({ requests, notices, errors }: PageSession, { writes }: Survey): Marks {
  return { requests: requests.length, notices: notices.length, errors: errors.length, writes };
}

/** Yields each tour as it ends, so that a caller who has seen enough can stop. */
export async function* wander(
  workspace: Workspace,
  browser: Browser,
  site: Site,
  options: WanderOptions,
): AsyncGenerator<Tour> {
  const { signal, stepTimeoutMs } = options;
  const initScripts = [await loadPageScript('prove/explore/survey')];
  const session = await openPageSession(browser, site, { signal, stepTimeoutMs, initScripts });
  try {
    yield* new Wanderer(workspace, session, options).tours();
  } finally {
    await session.close();
  }
}
