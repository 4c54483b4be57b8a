import type { PageSnapshot } from '../../../protocol/observe.ts';
import type { BrowserEngine, ScrollResult, SnapshotInput } from './engine.ts';
import { DEFAULT_SCREENS, type ScrollInput } from './scroll.ts';

/** Call it directly, or hand it to a tool runtime. Its id is the key that the host exports it as. */
export type BrowserTool<Args extends unknown[], Result> = ((...args: Args) => Promise<Result>) & {
  readonly description: string;
  /** JSON Schema. */
  readonly inputSchema: Readonly<Record<string, unknown>>;
  readonly execute: (...args: Args) => Promise<Result>;
};

function makeTool<Args extends unknown[], Result>(
  description: string,
  schema: Record<string, unknown>,
  execute: (...args: Args) => Promise<Result>,
): BrowserTool<Args, Result> {
  const inputSchema = { type: 'object', additionalProperties: false, ...schema };
  return Object.assign((...args: Args) => execute(...args), { description, inputSchema, execute });
}

export function createPageSnapshotTool(
  engine: BrowserEngine,
): BrowserTool<[input?: SnapshotInput], PageSnapshot> {
  return makeTool(
    'Describes what is in the viewport now: text, controls, and how reliable their names are.',
    { properties: { layers: { type: 'array', items: { type: 'string' } } } },
    async (input?: SnapshotInput) => engine.snapshot(input),
  );
}

export function createPageScrollTool(
  engine: BrowserEngine,
): BrowserTool<[input: ScrollInput], ScrollResult> {
  const properties = {
    direction: { type: 'string', enum: ['up', 'down'] },
    screens: { type: 'number', exclusiveMinimum: 0, default: DEFAULT_SCREENS },
  };
  return makeTool(
    'Scrolls the page up or down, waits for it to rest, and describes what is then in view.',
    { properties, required: ['direction'] },
    (input: ScrollInput) => engine.scroll(input),
  );
}
