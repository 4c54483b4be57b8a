import type { ReactNode } from 'react';
import type { GlShader } from '../../engine/protocol/gl-frame.ts';
import { CodeViewer, Notice } from '../ui/index.ts';
import { languageOfShader } from './frame.ts';

/** GLSL's log gives a file and a line, and WGSL's a line and a column. */
function lineOfError({ type, log = '' }: GlShader): number | undefined {
  const [, first, second] = /^ERROR: (\d+):(\d+)/m.exec(log) ?? [];
  return Number(type === 'module' ? first : second) || undefined;
}

export function ShaderSource({ shader }: { readonly shader: GlShader }): ReactNode {
  const { id, source, log } = shader;
  return (
    <>
      {log && (
        <Notice tone={/^ERROR/m.test(log) ? 'red' : 'yellow'}>
          <pre className="captures-log mono" tabIndex={0}>
            {log}
          </pre>
        </Notice>
      )}
      <CodeViewer
        text={source}
        path={id}
        language={languageOfShader(shader)}
        line={lineOfError(shader)}
      />
    </>
  );
}
