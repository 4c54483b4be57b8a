import type { PageSession } from '../../browser/page/session.ts';

export interface Block {
  readonly start: number;
  readonly end: number;
  readonly ran: boolean;
}

/** `blocks` also tells which branches ran, and costs more. */
export type CoverageDetail = 'functions' | 'blocks';

/** The functions of one script that have run, as offsets into its text. */
export interface ScriptRun {
  /** The page's own URL for an inline script. */
  readonly url: string;
  readonly length: number;
  readonly ran: [start: number, end: number][];
  /** Its blocks at each state, if they were asked for. */
  readonly takes: Block[][];
}

/** Gathers V8's function coverage over a session. Workers are not included. */
export class CoverageCollector {
  readonly scripts: ScriptRun[] = [];
  private readonly session: PageSession;
  private readonly detailed: boolean;
  private readonly byId = new Map<string, ScriptRun>();

  constructor(session: PageSession, detail: CoverageDetail) {
    this.detailed = detail === 'blocks';
    this.session = session;
  }

  async start(): Promise<void> {
    const { devtools } = this.session;
    await devtools.send('Profiler.enable');
    // Without counts, V8 may still optimise the code.
    await devtools.send('Profiler.startPreciseCoverage', {
      callCount: false,
      detailed: this.detailed,
    });
  }

  /** V8 reports each function once, and forgets on navigation, so this is called at each state. */
  async take(): Promise<void> {
    const { devtools } = this.session;
    const { result } = await this.session.guard(devtools.send('Profiler.takePreciseCoverage'));
    for (const { scriptId, url, functions } of result) {
      if (!url.startsWith('http')) continue;
      const ranges = functions.flatMap(({ ranges: [whole] }) => (whole?.count ? whole : []));
      const key = `${scriptId} ${url}`;
      let script = this.byId.get(key);
      if (!script) {
        // The first range of a script is its top level.
        script = { url, length: ranges.shift()?.endOffset ?? 0, ran: [], takes: [] };
        this.byId.set(key, script);
        this.scripts.push(script);
      }
      for (const { startOffset, endOffset } of ranges) script.ran.push([startOffset, endOffset]);
      if (!this.detailed) continue;
      const blocks = functions.flatMap((found) => found.ranges);
      script.takes.push(
        blocks.map(({ startOffset, endOffset, count }) => ({
          start: startOffset,
          end: endOffset,
          ran: count > 0,
        })),
      );
    }
  }
}
