import type { ReactNode } from 'react';
import type { GlStackFrame } from '../../engine/protocol/gl-frame.ts';
import { CodeLink } from '../ui/index.ts';

export function Stack({ frames }: { readonly frames: readonly GlStackFrame[] }): ReactNode {
  return (
    <ol className="captures-stack" aria-label="Call stack">
      {frames.map(({ name, url, file, line, column }, index) => (
        <li key={index}>
          <span className="mono truncate">{name || '(anonymous)'}</span>
          {file ? (
            <CodeLink file={file} line={line} column={column} />
          ) : (
            <span className="mono muted captures-value">{`${url}:${line}:${column}`}</span>
          )}
        </li>
      ))}
    </ol>
  );
}
