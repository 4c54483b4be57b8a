import { CircleCheck, CircleX, Inbox, Info, type LucideIcon, TriangleAlert } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Query } from '../client/query.ts';
import type { Tone } from './badges.tsx';
import { Button, Spinner } from './buttons.tsx';

interface EmptyStateProps {
  readonly icon?: LucideIcon;
  readonly title: string;
  /** What would be here, and how to get it. */
  readonly children?: ReactNode;
  readonly action?: ReactNode;
}

export function EmptyState({
  icon: Icon = Inbox,
  title,
  children,
  action,
}: EmptyStateProps): ReactNode {
  return (
    <div className="state">
      <span className="state-icon">
        <Icon />
      </span>
      <h2>{title}</h2>
      {children && <div className="state-text">{children}</div>}
      {action && <div className="row state-action">{action}</div>}
    </div>
  );
}

export function LoadingState({ label = 'Loading…' }: { readonly label?: string }): ReactNode {
  return (
    <div className="state state-loading" role="status">
      <Spinner />
      {label}
    </div>
  );
}

interface ErrorStateProps {
  readonly title?: string;
  readonly error: { readonly message: string };
  onRetry?(): void;
}

export function ErrorState({
  title = 'This could not be loaded',
  error,
  onRetry,
}: ErrorStateProps): ReactNode {
  return (
    <div className="state state-error" role="alert">
      <EmptyState
        icon={CircleX}
        title={title}
        action={onRetry && <Button onClick={onRetry}>Try again</Button>}
      >
        {error.message}
      </EmptyState>
    </div>
  );
}

/** Shows a query's loading and error states, and its data through `children`. */
export function Loaded<Data>(props: {
  readonly query: Query<Data>;
  children(data: Data): ReactNode;
}): ReactNode {
  const { data, error, progress, reload } = props.query;
  if (error) return <ErrorState error={error} onRetry={reload} />;
  return data === undefined ? <LoadingState label={progress?.message} /> : props.children(data);
}

const NOTICE_ICONS: Record<Tone, LucideIcon> = {
  green: CircleCheck,
  yellow: TriangleAlert,
  red: CircleX,
  neutral: Info,
  accent: Info,
};

interface NoticeProps {
  readonly tone?: Tone;
  readonly title?: string;
  readonly children?: ReactNode;
  readonly action?: ReactNode;
}

/** A message in the flow of a page. Directly inside `Page` it becomes a full-width bar. */
export function Notice({ tone = 'neutral', title, children, action }: NoticeProps): ReactNode {
  const Icon = NOTICE_ICONS[tone];
  return (
    <div className={`notice tone-${tone}`} role={tone === 'red' ? 'alert' : undefined}>
      <Icon />
      <div className="notice-text">
        {title && <strong>{title} </strong>}
        {children}
      </div>
      {action}
    </div>
  );
}
