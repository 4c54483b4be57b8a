import type { PageSnapshot } from '../../../protocol/observe.ts';
import { type Layers, WHOLE_PAGE, checkLayerIds } from './layers.ts';
import { type ScrollAction, type ScrollInput, type ScrollReadiness, scrollPage } from './scroll.ts';
import { takeSnapshot } from './snapshot.ts';

export interface BrowserEngineOptions {
  /** Named parts of the page. The default is one layer, `page`, that holds everything. */
  readonly layers?: Layers;
  /** The default is every layer. */
  readonly defaultLayers?: readonly string[];
  /** How long each action waits for the page. */
  readonly readiness?: { readonly scroll?: ScrollReadiness };
}

export interface SnapshotInput {
  readonly layers?: readonly string[];
}

export interface ScrollResult {
  readonly action: ScrollAction;
  readonly snapshot: PageSnapshot;
}

export interface BrowserEngine {
  snapshot(input?: SnapshotInput): PageSnapshot;
  scroll(input: ScrollInput): Promise<ScrollResult>;
}

// Only keeps the ids of two engines apart. Engines share nothing else.
let enginesMade = 0;

/** The state that a page's tools share. It touches the page only when a tool runs. */
export function createBrowserEngine(options: BrowserEngineOptions = {}): BrowserEngine {
  const { layers = WHOLE_PAGE, defaultLayers = Object.keys(layers), readiness } = options;
  checkLayerIds(layers, defaultLayers);
  const engineNumber = ++enginesMade;
  let sequence = 0;
  let lastAction: Promise<unknown> = Promise.resolve();

  function snapshot(input?: SnapshotInput): PageSnapshot {
    const asked = input?.layers ?? [];
    checkLayerIds(layers, asked);
    const ids = [...new Set(asked.length > 0 ? asked : defaultLayers)];
    const snapshotId = `snapshot-${engineNumber}-${++sequence}`;
    return takeSnapshot(layers, ids, { snapshotId, sequence });
  }

  // Actions take turns, or a second scroll would start from the middle of the first.
  function scroll(input: ScrollInput): Promise<ScrollResult> {
    const result = lastAction.then(async () => {
      const action = await scrollPage(input, readiness?.scroll);
      return { action, snapshot: snapshot() };
    });
    lastAction = result.catch(() => undefined);
    return result;
  }

  return { snapshot, scroll };
}
