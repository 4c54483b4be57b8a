import type { LayerOf } from './survey.ts';

export interface LayerConfig {
  /** The layer is these elements with all that is inside them. */
  readonly selectors: readonly string[];
  /** Parts inside the layer that do not belong to it. */
  readonly exclude?: readonly string[];
}

export type Layers = Readonly<Record<string, LayerConfig>>;

export const WHOLE_PAGE: Layers = { page: { selectors: [':root'] } };

export function checkLayerIds(layers: Layers, ids: readonly string[]): void {
  if (!Array.isArray(ids)) throw new TypeError('layers must be an array of layer ids.');
  const unknown = ids.filter((id) => !Object.hasOwn(layers, id));
  if (unknown.length === 0) return;
  const known = Object.keys(layers).join(', ');
  throw new Error(`Unknown layer: ${unknown.join(', ')}. The configured layer ids are: ${known}.`);
}

function matcherOf(id: string, selectors: readonly string[] = []): (element: Element) => boolean {
  for (const selector of selectors) {
    try {
      document.documentElement.matches(selector);
    } catch {
      throw new Error(`The layer ${id} has the selector ${selector}, which is not valid CSS.`);
    }
  }
  return (element) => selectors.some((selector) => element.matches(selector));
}

export function resolveLayers(layers: Layers, ids: readonly string[]): LayerOf {
  checkLayerIds(layers, ids);
  const chosen = ids.map((id) => ({
    id,
    startsAt: matcherOf(id, layers[id]?.selectors),
    endsAt: matcherOf(id, layers[id]?.exclude),
  }));
  return (element, inherited) => {
    const started = chosen.find(({ startsAt }) => startsAt(element));
    if (started) return started.id;
    const hasEnded = chosen.some(({ id, endsAt }) => id === inherited && endsAt(element));
    return hasEnded ? undefined : inherited;
  };
}
