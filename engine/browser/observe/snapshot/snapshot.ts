import type { Observation, PageSnapshot, SnapshotItem } from '../../../protocol/observe.ts';
import { factsOf } from './controls.ts';
import { collapseSpace } from './dom.ts';
import { gapBetween, rounded, scrollState, viewportRect, zoneOf } from './geometry.ts';
import { type Layers, resolveLayers } from './layers.ts';
import { captionOf, clipText, nameOf } from './names.ts';
import { redact, shortAddress } from './redact.ts';
import { withPageSecrets } from './secrets.ts';
import { createSelectorMaker } from './selector.ts';
import { type Seen, type SeenContent, type SeenControl, surveyPage } from './survey.ts';

const MAX_LINE_LENGTH = 500;
const MAX_CONTEXT_LENGTH = 80;
const MAX_CONTEXT_GAP = 120;

export interface SnapshotIdentity {
  readonly snapshotId: string;
  readonly sequence: number;
}

export function takeSnapshot(
  layers: Layers,
  layerIds: readonly string[],
  { snapshotId, sequence }: SnapshotIdentity,
): PageSnapshot {
  const seen = surveyPage(resolveLayers(layers, layerIds));
  const { items, lines, title, url, address } = withPageSecrets(() => describePage(seen));
  const { width, height } = viewportRect();
  const capturedAt = new Date().toISOString();
  const scroll = scrollState();
  const observation = observationOf(items, seen);
  const text = [
    'Page state:',
    `  title: ${quote(title)}`,
    `  url: ${address}`,
    `  viewport: ${width}x${height}`,
    `  scroll: ${scroll.y} of ${scroll.maxY} px`,
    `  layers: ${layerIds.join(', ')}`,
    `  exact UI claims: ${observation.exactUiClaims}`,
    'Visible structure:',
    ...(lines.length > 0 ? lines : ['(nothing in view)']).map((line) => `  ${line}`),
  ].join('\n');
  const meta = {
    snapshotId,
    capturedAt,
    freshness: { capturedAt, sequence, readyState: document.readyState },
    url,
    title,
    layers: [...layerIds],
    viewport: { width, height },
    scroll,
    items,
    observation,
  };
  return { text, meta };
}

interface PageWords {
  readonly title: string;
  readonly url: string;
  readonly address: string;
  readonly items: SnapshotItem[];
  readonly lines: string[];
}

export function describePage(seen: readonly Seen[]): PageWords {
  const selectorOf = createSelectorMaker();
  const texts = seen.filter((entry): entry is SeenContent => /^(text|heading)$/.test(entry.kind));
  const items: SnapshotItem[] = [];
  const lines: string[] = [];
  for (const entry of seen) {
    if (entry.kind !== 'control') lines.push(contentLine(entry));
    else if (!entry.covered) {
      const context = contextOf(entry, texts);
      const item: SnapshotItem = {
        index: items.length + 1,
        role: entry.role,
        tag: entry.element.localName,
        ...nameOf(entry.subject),
        layer: entry.layer,
        zone: zoneOf(entry.rect),
        rect: rounded(entry.rect),
        selector: selectorOf(entry.element),
        ...factsOf(entry.subject),
        ...(context && { context }),
      };
      items.push(item);
      lines.push(controlLine(item, entry.subject));
    }
  }
  const title = redact(collapseSpace(document.title));
  return { title, url: redact(location.href), address: shortAddress(location.href), items, lines };
}

function quote(text: string): string {
  return JSON.stringify(clipText(text, MAX_LINE_LENGTH));
}

function wordsOf({ text }: SeenContent): string {
  return redact(collapseSpace(text));
}

function contentLine(content: SeenContent): string {
  const words = wordsOf(content);
  return `${content.kind}${words && ` ${quote(words)}`} (${zoneOf(content.rect)})`;
}

function controlLine(item: SnapshotItem, element: Element): string {
  const caption = captionOf(element);
  return [
    `[${item.index}] ${item.role}`,
    item.name ? quote(item.name) : '(no name)',
    item.nameStatus === 'weak' && `(weak name, from ${item.nameSource})`,
    caption && caption !== item.name && `shows=${quote(caption)}`,
    item.value !== undefined && item.value !== item.name && `value=${quote(item.value)}`,
    item.href && `href=${quote(shortAddress((element as HTMLAnchorElement).href))}`,
    item.disabled && 'disabled',
    ...item.states,
    item.nameStatus !== 'strong' && item.context && `near=${quote(item.context)}`,
    `(${item.zone})`,
  ]
    .filter(Boolean)
    .join(' ');
}

function contextOf({ rect }: SeenControl, texts: readonly SeenContent[]): string | undefined {
  let nearest: SeenContent | undefined;
  let least = MAX_CONTEXT_GAP;
  for (const text of texts) {
    const gap = gapBetween(rect, text.rect);
    if (gap < least) [nearest, least] = [text, gap];
  }
  return nearest && clipText(wordsOf(nearest), MAX_CONTEXT_LENGTH);
}

function observationOf(items: readonly SnapshotItem[], seen: readonly Seen[]): Observation {
  const weak = items.filter(({ nameStatus }) => nameStatus === 'weak').length;
  const unknown = items.filter(({ nameStatus }) => nameStatus === 'unknown').length;
  const doubt = unknown * 2 > items.length ? 'unsafe' : 'partial';
  return {
    totalInteractive: items.length,
    weakInteractive: weak,
    unknownInteractive: unknown,
    coveredInteractive: seen.filter((entry) => entry.kind === 'control' && entry.covered).length,
    exactUiClaims: weak + unknown === 0 ? 'safe' : doubt,
  };
}
