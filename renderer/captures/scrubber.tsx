import { ChevronLeft, ChevronRight } from 'lucide-react';
import type { ReactNode } from 'react';
import type { GlDraw } from '../../engine/protocol/gl-frame.ts';
import { IconButton } from '../ui/index.ts';
import { targetOf } from './frame.ts';

export function DrawPicture({
  draw,
  caption,
}: {
  readonly draw: GlDraw | undefined;
  readonly caption?: string;
}): ReactNode {
  return (
    <figure className="captures-picture">
      <div>
        {draw?.picture ? (
          <img
            src={`data:image/png;base64,${draw.picture}`}
            alt={`After this draw, ${targetOf(draw)}`}
          />
        ) : (
          <span className="muted">{draw ? 'No picture of this draw' : 'No such draw'}</span>
        )}
      </div>
      <figcaption className="muted small truncate">
        {caption ?? (draw && `${draw.program ?? 'No program'} into ${targetOf(draw)}`)}
      </figcaption>
    </figure>
  );
}

export function Scrubber(props: {
  readonly index: number;
  readonly count: number;
  onChange(index: number): void;
}): ReactNode {
  const { index, count, onChange } = props;
  const step = (by: number) => (): void => onChange(Math.max(0, Math.min(count - 1, index + by)));
  return (
    <div className="row captures-scrubber">
      <IconButton icon={ChevronLeft} size="small" label="Previous draw" onClick={step(-1)} />
      <input
        type="range"
        className="grow"
        aria-label="Draw"
        min={1}
        max={count}
        value={index + 1}
        onChange={(event) => onChange(event.target.valueAsNumber - 1)}
      />
      <IconButton icon={ChevronRight} size="small" label="Next draw" onClick={step(1)} />
      <span className="nowrap numeric">
        Draw {index + 1} of {count}
      </span>
    </div>
  );
}
