import type { ReactNode } from 'react';
import { describeProblem, problemsOf } from '../../engine/protocol/gl-frame.ts';
import type { StoredCapture } from '../../engine/protocol/spector.ts';
import { Card, PageBody } from '../ui/index.ts';
import { Stack } from './stack.tsx';

export function Problems({ capture }: { readonly capture: StoredCapture }): ReactNode {
  return (
    <PageBody>
      {problemsOf(capture).map((problem, index) => {
        const frames = capture.stacks[problem.stack ?? ''];
        return (
          <Card key={index} title={describeProblem({ ...problem, message: '' }).slice(0, -1)}>
            <div className="stack">
              <pre className="captures-log mono">
                {problem.message || 'The browser gave no more detail.'}
              </pre>
              {frames && <Stack frames={frames} />}
            </div>
          </Card>
        );
      })}
    </PageBody>
  );
}
