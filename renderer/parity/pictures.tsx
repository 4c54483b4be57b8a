import { type ReactNode, useState } from 'react';
import type { ParityState } from '../../engine/protocol/parity.ts';
import { type Mask, VIEWPORT } from '../../engine/protocol/scenario.ts';
import { WorkspacePicture } from '../ui/index.ts';
import { Fitted } from './fitted.tsx';
import type { PictureMode } from './store.ts';

interface PicturesProps {
  readonly state: ParityState;
  readonly masks: readonly Mask[];
}

function MaskOutlines({ masks }: { readonly masks: readonly Mask[] }): ReactNode {
  const boxes = masks.filter((mask) => typeof mask !== 'string');
  return (
    <svg className="parity-masks" viewBox={`0 0 ${VIEWPORT.width} ${VIEWPORT.height}`} aria-hidden>
      {boxes.map(([x, y, width, height], index) => (
        <rect key={index} x={x} y={y} width={width} height={height} />
      ))}
    </svg>
  );
}

function Shot(props: {
  readonly caption: string;
  readonly path?: string;
  readonly absent?: string;
  readonly masks: readonly Mask[];
}): ReactNode {
  return (
    <figure>
      <figcaption>{props.caption}</figcaption>
      <div className="parity-shot">
        {props.path ? (
          <WorkspacePicture path={props.path} alt={props.caption} />
        ) : (
          <span className="picture-absent">{props.absent}</span>
        )}
        <MaskOutlines masks={props.masks} />
      </div>
    </figure>
  );
}

function Slider({
  donor,
  candidate,
  masks,
}: {
  readonly donor: string;
  readonly candidate: string;
  readonly masks: readonly Mask[];
}): ReactNode {
  const [percent, setPercent] = useState(50);
  return (
    <figure>
      <figcaption>
        <span>Donor</span>
        <span>Candidate</span>
      </figcaption>
      <div className="parity-shot">
        <WorkspacePicture path={donor} alt="Donor" />
        <div className="parity-over" style={{ clipPath: `inset(0 0 0 ${percent}%)` }}>
          <WorkspacePicture path={candidate} alt="Candidate" />
        </div>
        <MaskOutlines masks={masks} />
        <input
          type="range"
          aria-label="Share of the donor in sight"
          value={percent}
          onChange={(event) => setPercent(event.target.valueAsNumber)}
        />
        <span className="parity-divider" style={{ left: `${percent}%` }} />
      </div>
    </figure>
  );
}

export function Pictures({
  state,
  masks,
  mode,
}: PicturesProps & { readonly mode: PictureMode }): ReactNode {
  const { donor, candidate, difference } = state.pictures;
  if (mode === 'sides' || !candidate) {
    return (
      <Fitted count={2}>
        <Shot caption="Donor" path={donor} masks={masks} />
        <Shot
          caption="Candidate"
          path={candidate}
          absent="The candidate never reached this state"
          masks={masks}
        />
      </Fitted>
    );
  }
  const absent =
    state.pixels.different === 0 ? 'No pixel differs' : 'No picture of the difference was kept';
  return (
    <Fitted>
      {mode === 'slider' ? (
        <Slider donor={donor} candidate={candidate} masks={masks} />
      ) : (
        <Shot caption="Difference" path={difference} absent={absent} masks={masks} />
      )}
    </Fitted>
  );
}
