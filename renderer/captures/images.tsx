import type { ReactNode } from 'react';
import type { GlBinding, GlDraw } from '../../engine/protocol/gl-frame.ts';
import type { StoredCapture } from '../../engine/protocol/spector.ts';
import { EmptyState } from '../ui/index.ts';
import { imagesOf, isTarget, labelled, sizeOf } from './frame.ts';

export function Png({ png, alt }: { readonly png: string; readonly alt: string }): ReactNode {
  return <img className="captures-png" src={`data:image/png;base64,${png}`} alt={alt} />;
}

export function ImageCard(props: {
  readonly capture: StoredCapture;
  readonly binding: GlBinding;
  readonly fallback?: string;
}): ReactNode {
  const { capture, binding, fallback } = props;
  const { role, id, detail, picture = '' } = binding;
  const png = capture.pictures[picture] ?? fallback;
  const texture = capture.textures.find((one) => one.id === id);
  const needsConsent = !capture.attestation && !id.startsWith('canvas-');
  return (
    <figure className="captures-image">
      <div>
        {png ? (
          <Png png={png} alt={`${id}, as ${role}`} />
        ) : (
          <span className="muted small">
            {needsConsent ? 'A picture needs consent' : 'No picture'}
          </span>
        )}
      </div>
      <figcaption className="small">
        <strong className="mono">{role}</strong>
        <span>
          {[labelled(texture ?? { id }), texture && `${sizeOf(texture)} ${texture.format}`]
            .filter(Boolean)
            .join(', ')}
        </span>
        <span className="muted">{detail}</span>
      </figcaption>
    </figure>
  );
}

/** The textures that a draw reads, and the targets that it writes. */
export function DrawImages({
  capture,
  draw,
}: {
  readonly capture: StoredCapture;
  readonly draw: GlDraw;
}): ReactNode {
  const images = imagesOf(draw);
  if (images.length === 0)
    return <EmptyState title="This draw uses no texture or offscreen target" />;
  return (
    <div className="captures-images scroll grow" tabIndex={0}>
      {images.map((binding) => (
        <ImageCard
          key={binding.role}
          capture={capture}
          binding={binding}
          fallback={binding === images.find(isTarget) ? draw.picture : undefined}
        />
      ))}
    </div>
  );
}
