import { type KeyboardEvent, type PointerEvent, type ReactNode, useRef } from 'react';
import { usePreferences } from '../client/preferences.ts';

interface SplitPaneProps {
  /** The name under which the size is remembered. */
  readonly id: string;
  readonly direction?: 'row' | 'column';
  /** The pane that keeps its size when the window changes. */
  readonly fixed?: 'first' | 'second';
  /** That pane's size at first, in pixels. */
  readonly initial?: number;
  /** Without a second child, the first takes all the room. */
  readonly children: readonly [ReactNode, ReactNode];
}

const SMALLEST = 120;
const KEY_STEPS: Record<string, number> = {
  ArrowLeft: -24,
  ArrowUp: -24,
  ArrowRight: 24,
  ArrowDown: 24,
};

/** Fills its parent. Each pane is a flex column. */
export function SplitPane({
  id,
  direction = 'row',
  fixed = 'first',
  initial = 320,
  children,
}: SplitPaneProps): ReactNode {
  const frame = useRef<HTMLDivElement>(null);
  const size = usePreferences(({ panes }) => panes[id] ?? initial);
  const isRow = direction === 'row';
  const [first, second] = children;

  const resize = (wanted: number): void => {
    const room = (isRow ? frame.current?.clientWidth : frame.current?.clientHeight) ?? 0;
    const clamped = Math.round(Math.max(SMALLEST, Math.min(room - SMALLEST, wanted)));
    usePreferences.setState(({ panes }) => ({ panes: { ...panes, [id]: clamped } }));
  };
  const onPointerMove = (event: PointerEvent): void => {
    const box = frame.current?.getBoundingClientRect();
    if (!box || !event.currentTarget.hasPointerCapture(event.pointerId)) return;
    const offset = isRow ? event.clientX - box.left : event.clientY - box.top;
    resize(fixed === 'first' ? offset : (isRow ? box.width : box.height) - offset);
  };
  const onKeyDown = ({ key }: KeyboardEvent): void => {
    const step = KEY_STEPS[key];
    if (step) resize(size + (fixed === 'first' ? step : -step));
  };

  const sized = second ? { flex: `0 0 min(${size}px, 100% - ${SMALLEST}px)` } : undefined;
  return (
    <div ref={frame} className={`split split-${direction}`}>
      <div className="pane" style={fixed === 'first' ? sized : undefined}>
        {first}
      </div>
      {second && (
        <>
          <div
            className="split-handle"
            role="separator"
            aria-label="Resize the panes"
            aria-orientation={isRow ? 'vertical' : 'horizontal'}
            aria-valuenow={size}
            aria-valuemax={Math.max(size, isRow ? innerWidth : innerHeight)}
            tabIndex={0}
            onPointerDown={(event) => event.currentTarget.setPointerCapture(event.pointerId)}
            onPointerMove={onPointerMove}
            onDoubleClick={() => resize(initial)}
            onKeyDown={onKeyDown}
          />
          <div className="pane" style={fixed === 'second' ? sized : undefined}>
            {second}
          </div>
        </>
      )}
    </div>
  );
}
