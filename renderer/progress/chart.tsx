import { type KeyboardEvent, type ReactNode, useState } from 'react';
import type { ProgressPoint } from '../../engine/protocol/cleanup.ts';
import { navigate } from '../client/index.ts';
import { classes, formatDateTime } from '../ui/index.ts';
import { indexAfterKey } from '../ui/keyboard.ts';

interface ChartProps {
  readonly label: string;
  readonly points: readonly ProgressPoint[];
  readonly colour: string;
  valueOf(point: ProgressPoint): number;
  format(value: number): string;
}

/** A round number at or above `value`, whose half is round too. */
function ceilingOf(value: number): number {
  const unit = 10 ** Math.floor(Math.log10(Math.max(value, 10)));
  return ([1, 2, 4, 6, 8, 10].find((step) => step * unit >= value) ?? 10) * unit;
}

function describe({ summary, legacy }: ProgressPoint): string {
  return `${summary ?? 'Snapshot'}${legacy ? ' (placeholders not counted)' : ''}`;
}

/** One point for each snapshot, evenly spaced: changes come in bursts, with days between them. */
export function Chart({ label, points, colour, valueOf, format }: ChartProps): ReactNode {
  const [active, setActive] = useState<number>();
  const most = Math.max(...points.map(valueOf));
  const top = ceilingOf(most);
  const places = points.map((point, index) => ({
    point,
    x: points.length > 1 ? (index / (points.length - 1)) * 100 : 50,
    y: 100 - (valueOf(point) / top) * 100,
  }));
  const line = places.map(({ x, y }) => `${x},${y}`).join(' ');
  const current = Math.min(active ?? Infinity, points.length - 1);
  const shown = points[current] as ProgressPoint;
  const onKeyDown = (event: KeyboardEvent<HTMLElement>): void => {
    const index = indexAfterKey(event.key, current, points.length, 'horizontal');
    if (index === undefined) return;
    event.preventDefault();
    event.currentTarget.querySelectorAll('button')[index]?.focus();
  };
  return (
    <div className="progress-chart" style={{ color: colour }}>
      <div className="progress-scale" aria-hidden>
        {[top, top / 2, 0].map((value) => (
          <span key={value}>{(most > 0 || value === 0) && format(value)}</span>
        ))}
      </div>
      <div className="progress-plot" role="group" aria-label={label} onKeyDown={onKeyDown}>
        <svg viewBox="0 0 100 100" preserveAspectRatio="none" aria-hidden>
          <path className="progress-grid" d="M0 0H100M0 50H100M0 100H100" />
          {points.length > 1 && <polygon points={`0,100 ${line} 100,100`} />}
          <polyline points={line} />
        </svg>
        {places.map(({ point, x, y }, index) => (
          <button
            key={index}
            type="button"
            className={classes('progress-point', index === current && 'progress-point-current')}
            style={{ left: `${x}%`, top: `${y}%` }}
            aria-label={`${format(valueOf(point))}: ${describe(point)}`}
            aria-disabled={!point.entryId}
            tabIndex={index === current ? 0 : -1}
            onFocus={() => setActive(index)}
            onPointerEnter={() => setActive(index)}
            onClick={() => point.entryId && navigate('ledger', { entry: point.entryId })}
          />
        ))}
      </div>
      <div className="progress-caption row">
        <strong className="nowrap">{format(valueOf(shown))}</strong>
        <span className="grow truncate">{describe(shown)}</span>
        <span className="muted nowrap">{formatDateTime(shown.capturedAt)}</span>
      </div>
    </div>
  );
}
