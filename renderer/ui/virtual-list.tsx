import { useVirtualizer } from '@tanstack/react-virtual';
import {
  type AriaAttributes,
  type KeyboardEvent,
  type ReactNode,
  useEffect,
  useId,
  useRef,
} from 'react';
import { indexAfterKey } from './keyboard.ts';

interface VirtualListProps<Item> {
  readonly label: string;
  readonly items: readonly Item[];
  readonly selectedKey?: string;
  readonly rowHeight?: number;
  readonly role?: 'listbox' | 'tree';
  itemKey(item: Item, index: number): string;
  /** A row's content, laid out as a flex row. It may hold no buttons or links. */
  children(item: Item, index: number): ReactNode;
  onSelect?(item: Item, index: number): void;
  /** Called on Enter and on a double click. */
  onActivate?(item: Item): void;
  onEndReached?(): void;
  onKeyDown?(event: KeyboardEvent): void;
  ariaOf?(item: Item): AriaAttributes;
}

/** Fills its parent, and draws only the rows in sight. */
export function VirtualList<Item>(props: VirtualListProps<Item>): ReactNode {
  const { items, selectedKey, rowHeight = 28, role = 'listbox', itemKey, onEndReached } = props;
  const id = useId();
  const scroller = useRef<HTMLDivElement>(null);
  // oxlint-disable-next-line react/incompatible-library -- the React Compiler is not in use
  const virtualizer = useVirtualizer({
    count: items.length,
    getScrollElement: () => scroller.current,
    estimateSize: () => rowHeight,
    overscan: 10,
  });
  const rows = virtualizer.getVirtualItems();
  const selected = items.findIndex((item, index) => itemKey(item, index) === selectedKey);
  const isAtEnd = items.length > 0 && rows.at(-1)?.index === items.length - 1;

  useEffect(() => {
    if (selected >= 0) virtualizer.scrollToIndex(selected);
  }, [selected, virtualizer]);
  useEffect(() => {
    if (isAtEnd) onEndReached?.();
  }, [isAtEnd, onEndReached]);

  const onKeyDown = (event: KeyboardEvent): void => {
    const index = indexAfterKey(event.key, selected, items.length);
    if (index !== undefined) props.onSelect?.(items[index] as Item, index);
    else if (event.key === 'Enter' && selected >= 0 && props.onActivate)
      props.onActivate(items[selected] as Item);
    else return props.onKeyDown?.(event);
    event.preventDefault();
  };

  return (
    <div
      ref={scroller}
      className="list"
      role={items.length > 0 ? role : 'group'}
      aria-label={props.label}
      aria-activedescendant={
        rows.some(({ index }) => index === selected) ? `${id}-${selected}` : undefined
      }
      tabIndex={0}
      onKeyDown={onKeyDown}
    >
      <div className="list-rows" style={{ height: virtualizer.getTotalSize() }}>
        {rows.map(({ index, start }) => {
          const item = items[index] as Item;
          return (
            <div
              key={itemKey(item, index)}
              id={`${id}-${index}`}
              className="list-row"
              role={role === 'tree' ? 'treeitem' : 'option'}
              aria-selected={index === selected}
              {...props.ariaOf?.(item)}
              style={{ height: rowHeight, top: start }}
              onClick={() => props.onSelect?.(item, index)}
              onDoubleClick={() => props.onActivate?.(item)}
            >
              {props.children(item, index)}
            </div>
          );
        })}
      </div>
    </div>
  );
}
