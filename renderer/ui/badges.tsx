import { CircleCheck, CircleDashed, CircleX, type LucideIcon, TriangleAlert } from 'lucide-react';
import type { ReactNode } from 'react';
import type { CoverageSummary } from '../../engine/protocol/change.ts';
import { formatShareRan } from '../../engine/protocol/coverage.ts';
import type { Verdict } from '../../engine/protocol/report.ts';
import { classes, formatCount, formatNumber } from './format.ts';

export type Tone = Verdict | 'neutral' | 'accent';

const LOOKS: Record<Verdict | 'neutral', { icon: LucideIcon; word: string }> = {
  green: { icon: CircleCheck, word: 'Green' },
  yellow: { icon: TriangleAlert, word: 'Yellow' },
  red: { icon: CircleX, word: 'Red' },
  neutral: { icon: CircleDashed, word: 'Not run' },
};

export function Badge(props: {
  readonly tone?: Tone;
  readonly title?: string;
  readonly children: ReactNode;
}): ReactNode {
  return (
    <span className={`badge tone-${props.tone ?? 'neutral'}`} title={props.title}>
      {props.children}
    </span>
  );
}

/** For dense rows. Each verdict has its own shape, and a name for screen readers. */
export function VerdictIcon({ verdict }: { readonly verdict: Verdict | undefined }): ReactNode {
  const { icon: Icon, word } = LOOKS[verdict ?? 'neutral'];
  return (
    <Icon className={`verdict-icon tone-${verdict ?? 'neutral'}`} role="img" aria-label={word} />
  );
}

interface VerdictBadgeProps {
  readonly verdict: Verdict | undefined;
  /** Shown in place of the verdict's own word. */
  readonly label?: string;
  /** The candidate has changed since, so the verdict loses its colour. */
  readonly stale?: boolean;
}

export function VerdictBadge({ verdict, label, stale }: VerdictBadgeProps): ReactNode {
  const tone = stale ? 'neutral' : (verdict ?? 'neutral');
  const { icon: Icon } = LOOKS[tone];
  const { word } = LOOKS[verdict ?? 'neutral'];
  const meaning = stale ? `Out of date, was ${word.toLowerCase()}` : word;
  return (
    <Badge tone={tone} title={meaning}>
      <Icon />
      {label ?? meaning}
      {label && <span className="visually-hidden">: {meaning}</span>}
    </Badge>
  );
}

/** A share from 0 to 1. Without one it shows work of unknown length. */
export function Meter(props: {
  readonly value?: number;
  readonly label: string;
  readonly tone?: Tone;
}): ReactNode {
  const percent = props.value === undefined ? undefined : Math.min(props.value || 0, 1) * 100;
  return (
    <span
      className={classes(
        'meter',
        `tone-${props.tone ?? 'accent'}`,
        percent === undefined && 'meter-busy',
      )}
      role="progressbar"
      aria-label={props.label}
      aria-valuenow={percent && Math.round(percent)}
    >
      <span style={percent === undefined ? undefined : { width: `${percent}%` }} />
    </span>
  );
}

/** How much a verdict proves. It belongs beside every verdict of the gate or of parity. */
export function CoverageNote({
  coverage,
}: {
  readonly coverage: CoverageSummary | undefined;
}): ReactNode {
  if (!coverage) return <span className="coverage-note">Coverage not measured</span>;
  const { ranFunctions, totalFunctions, changedNotRunCount } = coverage;
  if (totalFunctions === 0) return <span className="coverage-note">No functions to run</span>;
  const share = ranFunctions / totalFunctions;
  return (
    <span
      className="coverage-note"
      title={`The scenarios ran ${formatNumber(ranFunctions)} of ${formatCount(totalFunctions, 'function')}`}
    >
      <Meter value={share} label="Share of functions that ran" />
      <span>{formatShareRan(coverage)} of functions ran</span>
      {changedNotRunCount > 0 && (
        <Badge tone="yellow">{formatNumber(changedNotRunCount)} changed, never ran</Badge>
      )}
    </span>
  );
}
