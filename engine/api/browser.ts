export type { PageSnapshot, SnapshotItem, SnapshotMeta } from '../protocol/observe.ts';
export {
  type BrowserEngine,
  type BrowserEngineOptions,
  type ScrollResult,
  type SnapshotInput,
  createBrowserEngine,
} from '../browser/observe/snapshot/engine.ts';
export type { ScrollInput } from '../browser/observe/snapshot/scroll.ts';
export {
  type BrowserTool,
  createPageScrollTool,
  createPageSnapshotTool,
} from '../browser/observe/snapshot/tools.ts';
