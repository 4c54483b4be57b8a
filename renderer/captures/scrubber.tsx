import { ChevronLeft, ChevronRight } from 'lucide-react';
import type { ReactNode } from 'react';
import type { GlDraw } from '../../engine/protocol/gl-frame.ts';
import type { StoredCapture } from '../../engine/protocol/spector.ts';
import { IconButton } from '../ui/index.ts';
import { labelled, pictureOf, targetOf } from './frame.ts';
import { Png } from './images.tsx';

function captionOf({ programs }: StoredCapture, draw: GlDraw): string {
  const program = programs.find(({ id }) => id === draw.program);
  const name = program ? labelled(program) : 'No program';
  return draw.name.startsWith('dispatch') ? name : `${name} into ${targetOf(draw)}`;
}

export function DrawPicture(props: {
  readonly capture: StoredCapture;
  readonly draw: GlDraw | undefined;
  readonly caption?: string;
}): ReactNode {
  const { capture, draw, caption } = props;
  const picture = draw && pictureOf(capture, draw);
  const usual =
    draw && [captionOf(capture, draw), picture?.moment.toLowerCase()].filter(Boolean).join(', ');
  return (
    <figure className="captures-picture">
      <div>
        {picture ? (
          <Png png={picture.png} alt={`${picture.moment}, ${targetOf(draw)}`} />
        ) : (
          <span className="muted">
            {draw ? 'No picture of this draw' : 'This draw is not described'}
          </span>
        )}
      </div>
      <figcaption className="muted small truncate">{caption ?? usual}</figcaption>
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
