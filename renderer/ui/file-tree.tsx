import { ChevronDown, ChevronRight, File } from 'lucide-react';
import { type KeyboardEvent, type ReactNode, useMemo, useState } from 'react';
import { type TreeRow, buildTree, visibleRows } from './tree-rows.ts';
import { VirtualList } from './virtual-list.tsx';

interface FileTreeProps {
  readonly label: string;
  /** Files, with forward slashes. */
  readonly paths: readonly string[];
  readonly selected?: string;
  onSelect(path: string): void;
  /** Shown at the end of a row. A folder's path ends in a slash. */
  decorate?(path: string): ReactNode;
  /** Folders that start closed, unless they hold the selected file. */
  readonly closed?: readonly string[];
}

/** A larger tree starts with its folders closed. */
const MAX_FILES_SHOWN_OPEN = 200;

export function FileTree({
  label,
  paths,
  selected,
  onSelect,
  decorate,
  closed,
}: FileTreeProps): ReactNode {
  const [toggled, setToggled] = useState<ReadonlyMap<string, boolean>>(new Map());
  const [cursor, setCursor] = useState<{ folder: string; selected?: string }>();
  const tree = useMemo(() => buildTree(paths), [paths]);
  const startsOpen = (folder: string): boolean =>
    paths.length <= MAX_FILES_SHOWN_OPEN && !closed?.includes(folder);
  const isOpen = (folder: string): boolean =>
    toggled.get(folder) ?? (startsOpen(folder) || !!selected?.startsWith(folder));
  const rows = visibleRows(tree, isOpen);
  const current = cursor && cursor.selected === selected ? cursor.folder : selected;
  const setOpen = (folder: string, open: boolean): void =>
    setToggled(new Map(toggled).set(folder, open));

  const select = ({ path, isFolder }: Pick<TreeRow, 'path' | 'isFolder'>): void => {
    setCursor(isFolder ? { folder: path, selected } : undefined);
    if (!isFolder) onSelect(path);
  };
  const onKeyDown = ({ key }: KeyboardEvent): void => {
    const row = rows.find(({ path }) => path === current);
    if (!row) return;
    if (row.isFolder && (key === 'Enter' || key === ' ')) setOpen(row.path, !isOpen(row.path));
    if (row.isFolder && key === 'ArrowRight') setOpen(row.path, true);
    if (key !== 'ArrowLeft') return;
    if (row.isFolder && isOpen(row.path)) setOpen(row.path, false);
    else if (row.depth > 0) select({ path: row.path.replace(/[^/]*\/?$/, ''), isFolder: true });
  };

  return (
    <VirtualList<TreeRow>
      role="tree"
      label={label}
      items={rows}
      rowHeight={24}
      itemKey={({ path }) => path}
      selectedKey={current}
      onSelect={select}
      onKeyDown={onKeyDown}
      ariaOf={({ path, depth, isFolder }) => ({
        'aria-level': depth + 1,
        'aria-expanded': isFolder ? isOpen(path) : undefined,
      })}
    >
      {({ path, name, depth, isFolder }) => (
        <span
          className="tree-row"
          style={{ paddingLeft: depth * 14 }}
          title={path}
          onClick={() => isFolder && setOpen(path, !isOpen(path))}
        >
          {!isFolder ? <File /> : isOpen(path) ? <ChevronDown /> : <ChevronRight />}
          <span className="grow truncate">{name}</span>
          {decorate?.(path)}
        </span>
      )}
    </VirtualList>
  );
}
