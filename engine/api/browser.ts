export type { PageSnapshot, SnapshotItem, SnapshotMeta } from '../../protocol/observe.ts';
export {
  type BrowserEngine,
  type BrowserEngineOptions,
  type ScrollResult,
  type SnapshotInput,
  createBrowserEngine,
} from './engine.ts';
export type { ScrollInput } from './scroll.ts';
export { type BrowserTool, createPageScrollTool, createPageSnapshotTool } from './tools.ts';
