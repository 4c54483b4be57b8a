// Tells after each action which functions it ran, and whether any of that code was new.
import type { PageSession } from '../../browser/page/session.ts';
import type { Span } from '../../code/edit.ts';

export interface ReachedScript {
  /** The page's own URL for an inline script. */
  readonly url: string;
  readonly length: number;
  /** The parts of each function that have run, by its span. */
  readonly functions: Map<string, Span[]>;
}

export interface RanFunction extends Span {
  readonly script: ReachedScript;
}

export interface Delta {
  readonly ran: readonly RanFunction[];
  /** How many of them ran a block for the first time. */
  readonly gain: number;
}

interface Range {
  readonly startOffset: number;
  readonly endOffset: number;
  readonly count: number;
}

function joined(spans: readonly Span[]): Span[] {
  const result: Span[] = [];
  for (const span of spans.toSorted((a, b) => a.start - b.start)) {
    const last = result.at(-1);
    if (!last || span.start > last.end) result.push(span);
    else result[result.length - 1] = { start: last.start, end: Math.max(last.end, span.end) };
  }
  return result;
}

/** V8 lists ranges from the outside in, and each overrules those around it. */
function ranSpans(ranges: readonly Range[]): Span[] {
  let spans: Span[] = [];
  for (const { startOffset, endOffset, count } of ranges) {
    if (count > 0) spans.push({ start: startOffset, end: endOffset });
    else {
      spans = spans
        .flatMap(({ start, end }) => [
          { start, end: Math.min(end, startOffset) },
          { start: Math.max(start, endOffset), end },
        ])
        .filter(({ start, end }) => start < end);
    }
  }
  return spans;
}

function sizeOf(spans: readonly Span[]): number {
  return spans.reduce((sum, { start, end }) => sum + end - start, 0);
}

/** V8's block coverage over a session and all its pages. Workers are not included. */
export class Reach {
  private readonly session: PageSession;
  private readonly byId = new Map<string, ReachedScript>();
  /** A script that is loaded again has a new id, and is known by its length. */
  private readonly byLength = new Map<number, ReachedScript>();

  constructor(session: PageSession) {
    this.session = session;
  }

  async start(): Promise<void> {
    const { devtools } = this.session;
    await devtools.send('Profiler.enable');
    await devtools.send('Profiler.startPreciseCoverage', { callCount: true, detailed: true });
  }

  private scriptOf(id: string, url: string, length: number): ReachedScript {
    const script = this.byId.get(id) ??
      this.byLength.get(length) ?? { url, length, functions: new Map() };
    this.byId.set(id, script);
    this.byLength.set(script.length, script);
    return script;
  }

  /** What has run since the last call. */
  async take(): Promise<Delta> {
    const { devtools } = this.session;
    const { result } = await this.session.guard(devtools.send('Profiler.takePreciseCoverage'));
    const ran: RanFunction[] = [];
    let gain = 0;
    for (const { scriptId, url, functions } of result) {
      if (!url.startsWith('http')) continue;
      // The first range of a script is its top level.
      const script = this.scriptOf(
        `${scriptId} ${url}`,
        url,
        functions[0]?.ranges[0]?.endOffset ?? 0,
      );
      for (const { ranges } of functions) {
        const spans = ranSpans(ranges);
        if (spans.length === 0) continue;
        const { startOffset: start, endOffset: end } = ranges[0] as Range;
        const before = script.functions.get(`${start} ${end}`) ?? [];
        const now = joined([...before, ...spans]);
        script.functions.set(`${start} ${end}`, now);
        if (sizeOf(now) > sizeOf(before)) gain++;
        ran.push({ script, start, end });
      }
    }
    return { ran, gain };
  }
}
