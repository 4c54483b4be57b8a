import { type HierarchyRectangularNode, hierarchy, treemap } from 'd3-hierarchy';
import { type CSSProperties, type ReactNode, useMemo, useRef } from 'react';
import { formatBytes } from './format.ts';
import { useSize } from './size.ts';

export interface TreemapItem {
  readonly id: string;
  readonly label: string;
  readonly value: number;
  /** Items of one group lie together, and share a colour unless they name their own. */
  readonly group?: string;
  /** A CSS colour such as `var(--green)` or `seriesColour(2)`. The tile gets a tint of it. */
  readonly colour?: string;
}

interface TreemapProps {
  readonly label: string;
  readonly items: readonly TreemapItem[];
  readonly height?: number;
  readonly selectedId?: string;
  formatValue?(value: number): string;
  onSelect?(item: TreemapItem): void;
}

interface Branch {
  readonly item?: TreemapItem;
  readonly children?: readonly Branch[];
}

const SERIES_COUNT = 8;
const SMALLEST_TILE = 2;

export function seriesColour(index: number): string {
  return `var(--series-${(index % SERIES_COUNT) + 1})`;
}

function layOut(
  items: readonly TreemapItem[],
  width: number,
  height: number,
): HierarchyRectangularNode<Branch> {
  const groups = new Map<string, Branch[]>();
  for (const item of items) {
    const members = groups.get(item.group ?? item.id) ?? [];
    members.push({ item });
    groups.set(item.group ?? item.id, members);
  }
  const root = hierarchy<Branch>({
    children: [...groups.values()].map((children) => ({ children })),
  })
    .sum(({ item }) => item?.value ?? 0)
    .sort((a, b) => (b.value ?? 0) - (a.value ?? 0));
  return treemap<Branch>()
    .size([width, height])
    .paddingInner(({ depth }) => (depth === 0 ? 3 : 1))
    .round(true)(root);
}

export function Treemap({
  label,
  items,
  height = 280,
  selectedId,
  formatValue = formatBytes,
  onSelect,
}: TreemapProps): ReactNode {
  const frame = useRef<HTMLDivElement>(null);
  const { width } = useSize(frame);
  const groups = useMemo(() => layOut(items, width, height).children ?? [], [items, width, height]);
  const tile = (
    { data: { item }, x0, x1, y0, y1 }: HierarchyRectangularNode<Branch>,
    group: number,
  ): ReactNode => {
    const box = { left: x0, top: y0, width: x1 - x0, height: y1 - y0 };
    if (!item || Math.min(box.width, box.height) < SMALLEST_TILE) return null;
    const hasRoom = box.width > 48 && box.height > 22;
    const description = `${item.label}, ${formatValue(item.value)}`;
    return (
      <button
        key={item.id}
        type="button"
        className="treemap-tile"
        style={{ ...box, '--tile': item.colour ?? seriesColour(group) } as CSSProperties}
        title={description}
        aria-label={description}
        aria-current={item.id === selectedId || undefined}
        tabIndex={hasRoom && onSelect ? 0 : -1}
        onClick={() => onSelect?.(item)}
      >
        {hasRoom && <strong className="truncate">{item.label}</strong>}{' '}
        {hasRoom && box.height > 40 && <span className="truncate">{formatValue(item.value)}</span>}
      </button>
    );
  };
  return (
    <div ref={frame} className="treemap" style={{ height }} role="group" aria-label={label}>
      {groups.flatMap((group, index) => group.leaves().map((leaf) => tile(leaf, index)))}
    </div>
  );
}
