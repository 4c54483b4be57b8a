import { CircleX, Info, X } from 'lucide-react';
import type { ReactNode } from 'react';
import { dismissToast, useToasts } from '../client/toasts.ts';
import { IconButton } from '../ui/index.ts';

export function Toasts(): ReactNode {
  const { toasts } = useToasts();
  return (
    <div className="toasts" aria-live="polite">
      {toasts.map(({ id, tone, title, body }) => (
        <div key={id} className="toast" role={tone === 'error' ? 'alert' : 'status'}>
          {tone === 'error' ? (
            <CircleX className="verdict-icon tone-red" />
          ) : (
            <Info className="muted" />
          )}
          <div className="grow">
            <strong>{title}</strong>
            {body && <p className="muted">{body}</p>}
          </div>
          <IconButton icon={X} size="small" label="Dismiss" onClick={() => dismissToast(id)} />
        </div>
      ))}
    </div>
  );
}
