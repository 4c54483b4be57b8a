// Finds inputs on which the two sides differ, and then whether the app itself can pass one.
import { isDeepStrictEqual } from 'node:util';
import type { CallDifference, ComparedFunction } from '../../protocol/old-against-new.ts';
import type { Scenario, Step } from '../../protocol/scenario.ts';
import { type CallPair, type Contrast, pairCalls } from './compare.ts';
import { type Play, type PlaySetting, playSide } from './play.ts';
import type { MadeUpInput, Steer } from './probe/api.ts';

export interface Learned extends Pick<ComparedFunction, 'difference'> {
  calls: { recorded: number; generated: number };
  isRed?: boolean;
  difference?: CallDifference;
}

type Steps = Pick<Scenario, 'name' | 'steps'>;

const MAX_STEERINGS = 4;

/** Each way to give every input a source of its own. */
function steeringsFor([input, ...rest]: readonly MadeUpInput[]): Steer[][] {
  if (!input) return [[]];
  const isFree = (steers: Steer[], { field, value }: Steer): boolean =>
    !steers.some((other) => other.field === field && other.value === value);
  return steeringsFor(rest).flatMap((others) =>
    input.sources
      .map((source) => ({ ...source, to: input.value }))
      .filter((steer) => isFree(others, steer))
      .map((steer) => [steer, ...others]),
  );
}

function describeSteer({ field, value, to }: Steer): string {
  const [before, now] = [value, to].map((one) => JSON.stringify(one));
  return field ? `${now} is typed into ${field}` : `a server answers ${now} in place of ${before}`;
}

function explained({ input, aspect, was, now }: Contrast, grounds: string): CallDifference {
  return { input, aspect, was, now, grounds };
}

/** Few and whole values are the easiest to read, and the likeliest to get through to the function. */
function bySimplicity(pairs: readonly CallPair[]): CallPair[] {
  const costOf = ({ donor: { madeUp = [] }, contrast }: CallPair): number =>
    madeUp.length +
    madeUp.filter(({ value }) => typeof value === 'number' && !Number.isInteger(value)).length / 2 +
    (contrast?.excuse ? 100 : 0);
  return pairs.toSorted((a, b) => costOf(a) - costOf(b));
}

export class Inquiry {
  /** For each subject of the plan. */
  readonly learned: readonly Learned[];
  private readonly setting: PlaySetting;
  /** One second run serves all the functions that differed in the same steps. */
  private readonly reruns = new Map<string, CallPair[]>();

  constructor(setting: PlaySetting) {
    this.setting = setting;
    this.learned = setting.plan.subjects.map(() => ({ calls: { recorded: 0, generated: 0 } }));
  }

  get isOutOfTime(): boolean {
    return Date.now() > this.setting.deadline;
  }

  /** The app has not called the function yet, or a difference still lacks a call by the app. */
  isOpen(index: number): boolean {
    const { calls, difference, isRed } = this.learned[index] as Learned;
    return !isRed && (calls.recorded === 0 || difference !== undefined);
  }

  private async compare(play: Play, deadline = this.setting.deadline): Promise<CallPair[]> {
    const setting = { ...this.setting, deadline };
    const plays = [playSide(setting, 'donor', play), playSide(setting, 'candidate', play)] as const;
    await Promise.allSettled(plays);
    const [donor, candidate] = await Promise.all(plays);
    return pairCalls({ donor, candidate }, setting.plan.subjects);
  }

  /** Both sides must do the same again, in a page that has had no made-up call. */
  private async repeats(
    found: CallPair,
    steps: readonly Step[],
    steers: readonly Steer[],
  ): Promise<boolean> {
    const play = { steps: steps.slice(0, found.donor.step + 1), steers };
    const key = JSON.stringify(play);
    const again = this.reruns.get(key) ?? (await this.compare(play, Infinity));
    this.reruns.set(key, again);
    return again.some(
      ({ donor, contrast }) =>
        donor.key === found.donor.key && isDeepStrictEqual(contrast, found.contrast),
    );
  }

  /** The only way to red: a call that the donor made itself. */
  private async judgeRecorded(
    learned: Learned,
    pairs: readonly CallPair[],
    { name, steps }: Steps,
    steers: readonly Steer[] = [],
  ): Promise<void> {
    const [found] = bySimplicity(pairs.filter(({ donor, contrast }) => contrast && !donor.madeUp));
    if (!found?.contrast) return;
    const { excuse } = found.contrast;
    learned.isRed = !excuse && (await this.repeats(found, steps, steers));
    const when = steers.length > 0 ? `, when ${steers.map(describeSteer).join(' and ')}` : '';
    const grounds = learned.isRed
      ? `The app makes this call in ${name}${when}.`
      : (excuse ?? 'It did not happen again in a second run.');
    learned.difference = explained(found.contrast, grounds);
  }

  private async judgeMadeUp(
    index: number,
    learned: Learned,
    pairs: readonly CallPair[],
    scenario: Steps,
  ): Promise<void> {
    const differing = bySimplicity(pairs.filter(({ donor, contrast }) => contrast && donor.madeUp));
    const contrast = differing[0]?.contrast;
    if (!contrast) return;
    const unreached = 'The app was not seen to pass this input.';
    learned.difference ??= explained(contrast, unreached);
    const attempts = differing
      .filter((pair) => !pair.contrast?.excuse && pair.donor.madeUp?.length)
      .flatMap(({ donor: { madeUp = [], step } }) =>
        steeringsFor(madeUp.slice(0, MAX_STEERINGS)).map((steers) => ({ steers, step })),
      );
    const distinct = new Map(attempts.map((one) => [JSON.stringify(one.steers), one]));
    for (const { steers, step } of [...distinct.values()].slice(0, MAX_STEERINGS)) {
      if (learned.isRed || this.isOutOfTime) return;
      const steered = await this.compare({ steps: scenario.steps.slice(0, step), steers });
      const own = steered.filter(({ donor }) => donor.index === index);
      await this.judgeRecorded(learned, own, scenario, steers);
    }
  }

  async examine(scenario: Steps): Promise<void> {
    const called = new Set(
      this.learned.flatMap(({ calls }, index) => (calls.recorded ? index : [])),
    );
    const pairs = await this.compare({ steps: scenario.steps, tries: true, called });
    for (const [index, learned] of this.learned.entries()) {
      const own = pairs.filter(({ donor }) => donor.index === index);
      const generated = own.filter(({ donor }) => donor.madeUp).length;
      learned.calls.generated += generated;
      learned.calls.recorded += own.length - generated;
      if (!learned.isRed) await this.judgeRecorded(learned, own, scenario);
      if (!learned.isRed) await this.judgeMadeUp(index, learned, own, scenario);
    }
  }
}
