import { type ReactNode, useRef } from 'react';
import { VIEWPORT } from '../../engine/protocol/scenario.ts';
import { useSize } from '../ui/index.ts';

const GAP = 16;
const CAPTION_HEIGHT = 24;

/** Lays out one or two viewport pictures, each with a caption, as large as there is room for. */
export function Fitted({
  count = 1,
  children,
}: {
  readonly count?: number;
  readonly children: ReactNode;
}): ReactNode {
  const room = useRef<HTMLDivElement>(null);
  const { width, height } = useSize(room);
  const byWidth = (width - GAP * (count + 1)) / count;
  const byHeight = ((height - GAP * 1.5 - CAPTION_HEIGHT) * VIEWPORT.width) / VIEWPORT.height;
  const each = Math.floor(Math.max(0, Math.min(byWidth, byHeight, VIEWPORT.width)));
  return (
    <div
      ref={room}
      className="parity-stage"
      style={{ gap: GAP, gridTemplateColumns: `repeat(${count}, ${each}px)` }}
    >
      {children}
    </div>
  );
}
