import type { ReactNode } from 'react';
import type { StoredCapture } from '../../engine/protocol/spector.ts';
import { Card, PageBody, formatCount } from '../ui/index.ts';
import { ImageCard } from './images.tsx';

const SHOWN_PASSES = 200;

export function Passes({ capture }: { readonly capture: StoredCapture }): ReactNode {
  const { passes } = capture;
  return (
    <PageBody>
      {passes.slice(0, SHOWN_PASSES).map(({ kind, label, drawCalls, targets }, index) => (
        <Card
          key={index}
          title={`${index + 1}. ${label ?? (kind === 'render' ? 'Render pass' : 'Compute pass')}`}
          actions={
            <span className="muted">
              {kind === 'render'
                ? formatCount(drawCalls, 'draw')
                : formatCount(drawCalls, 'dispatch call')}
            </span>
          }
        >
          {targets.length === 0 ? (
            <span className="muted">
              It has no targets. Its draws list what it reads and writes.
            </span>
          ) : (
            <div className="captures-images">
              {targets.map((target) => (
                <ImageCard key={target.role} capture={capture} binding={target} />
              ))}
            </div>
          )}
        </Card>
      ))}
      {passes.length > SHOWN_PASSES && (
        <p className="muted">
          The first {SHOWN_PASSES} are shown. The capture’s file has them all.
        </p>
      )}
    </PageBody>
  );
}
