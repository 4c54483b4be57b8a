import type { ReactNode } from 'react';
import { classes } from './format.ts';

interface Parent {
  readonly children?: ReactNode;
  readonly className?: string;
}

/** The root of a view: a column that fills the window. */
export function Page({ children, className }: Parent): ReactNode {
  return <div className={classes('page', className)}>{children}</div>;
}

/** Its children are the view's actions. */
export function PageHeader(
  props: Parent & {
    readonly title: string;
    readonly subtitle?: ReactNode;
    readonly badge?: ReactNode;
  },
): ReactNode {
  return (
    <div className="page-header">
      <h1>{props.title}</h1>
      {props.badge}
      <div className="page-subtitle truncate">{props.subtitle}</div>
      <div className="row">{props.children}</div>
    </div>
  );
}

/** A padded column that scrolls. `narrow` keeps it to a width that reads well. */
export function PageBody({
  children,
  className,
  narrow,
}: Parent & { readonly narrow?: boolean }): ReactNode {
  return (
    <div className="page-body" tabIndex={0}>
      <div className={classes('page-content', narrow && 'page-narrow', className)}>{children}</div>
    </div>
  );
}

export function Toolbar({ children, className }: Parent): ReactNode {
  return <div className={classes('toolbar', className)}>{children}</div>;
}

export function Spacer(): ReactNode {
  return <span className="grow" />;
}

interface CardProps extends Parent {
  readonly title?: ReactNode;
  readonly actions?: ReactNode;
  /** No padding, for a table or a list. */
  readonly flush?: boolean;
}

export function Card({ title, actions, flush, children, className }: CardProps): ReactNode {
  return (
    <section className={classes('card', className)}>
      {title && (
        <div className="card-header">
          <h2 className="truncate">{title}</h2>
          <div className="row">{actions}</div>
        </div>
      )}
      <div className={flush ? 'card-flush' : 'card-body'}>{children}</div>
    </section>
  );
}

export function Stat(props: {
  readonly label: string;
  readonly value: ReactNode;
  readonly hint?: ReactNode;
}): ReactNode {
  return (
    <div className="stat">
      <div className="stat-label">{props.label}</div>
      <div className="stat-value">{props.value}</div>
      {props.hint && <div className="stat-hint">{props.hint}</div>}
    </div>
  );
}

export function StatRow({ children }: Parent): ReactNode {
  return <div className="stat-row">{children}</div>;
}

/** Labelled values. One that is undefined, null or empty is left out. */
export function Facts({
  facts,
}: {
  readonly facts: Readonly<Record<string, ReactNode>>;
}): ReactNode {
  const known = Object.entries(facts).filter(([, value]) => value != null && value !== '');
  return (
    <dl className="facts">
      {known.map(([label, value]) => (
        <div key={label}>
          <dt>{label}</dt>
          <dd>{value}</dd>
        </div>
      ))}
    </dl>
  );
}
