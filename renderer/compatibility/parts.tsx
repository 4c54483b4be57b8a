import { ExternalLink } from 'lucide-react';
import type { ReactNode } from 'react';
import type { BrowserState, Evidence, FeatureUse, Release } from '../../engine/protocol/compat.ts';
import type { Verdict } from '../../engine/protocol/report.ts';
import { Badge, CodeLink, VerdictBadge, baseName, formatCount } from '../ui/index.ts';

export const STATES: Record<BrowserState, { label: string; verdict?: Verdict; meaning: string }> = {
  exact: { label: 'Exact', meaning: 'The first release of every feature is known.' },
  conservative: {
    label: 'Conservative',
    meaning: 'For a feature, the data knows a release that had it, but not the first one.',
  },
  unresolved: {
    label: 'Unresolved',
    verdict: 'yellow',
    meaning: 'Support for a feature is not known. The floor covers the other features.',
  },
  unsatisfied: {
    label: 'Unsatisfied',
    verdict: 'red',
    meaning: 'The code uses a feature that no release has. The floor covers the other features.',
  },
};

export function StateBadge({ state }: { readonly state: BrowserState }): ReactNode {
  const { label, verdict, meaning } = STATES[state];
  if (verdict) return <VerdictBadge verdict={verdict} label={label} />;
  return <Badge title={meaning}>{label}</Badge>;
}

export function formatRelease(date: string | null | undefined): string {
  const style = { month: 'short', year: 'numeric', timeZone: 'UTC' } as const;
  return date ? new Date(date).toLocaleDateString('en', style) : '';
}

export function ReleaseText({ release }: { readonly release: Release | null }): ReactNode {
  if (!release) return <span className="muted">Any</span>;
  return (
    <span className="nowrap">
      <strong>{release.version}</strong>{' '}
      <span className="muted small">{formatRelease(release.date)}</span>
    </span>
  );
}

export function FeatureName({ feature }: { readonly feature: FeatureUse }): ReactNode {
  const { title, mdnUrl, certainty } = feature;
  return (
    <span className="row wrap">
      <span className="compatibility-feature">{title}</span>
      {certainty === 'possible' && (
        <Badge title="The type of the value is not known, or only a wrapper makes the call.">
          Possible
        </Badge>
      )}
      {mdnUrl && (
        <a
          className="link compatibility-mdn"
          href={mdnUrl}
          target="_blank"
          rel="noreferrer"
          aria-label={`${title} on MDN`}
        >
          MDN
          <ExternalLink />
        </a>
      )}
    </span>
  );
}

export function PlaceLink({ evidence }: { readonly evidence: Evidence }): ReactNode {
  const [line, column] = evidence.loc?.split('-')[0]?.split(':').map(Number) ?? [];
  return (
    <span title={evidence.path} className="compatibility-place">
      <CodeLink file={evidence.path} line={line} column={column}>
        {[baseName(evidence.path), line].filter(Boolean).join(':')}
      </CodeLink>
    </span>
  );
}

const SHOWN_PLACES = 2;

/** A feature's name over its first uses in the code. */
export function FeatureCell(props: {
  readonly feature: FeatureUse;
  readonly note?: string;
}): ReactNode {
  const { feature, note } = props;
  const shown = feature.evidence.slice(0, SHOWN_PLACES);
  const more = feature.uses - shown.length;
  return (
    <div className="compatibility-cell">
      <FeatureName feature={feature} />
      {shown.map((evidence, index) => (
        <div key={index} className="compatibility-use small">
          <PlaceLink evidence={evidence} />
          <span className="mono muted truncate">
            {evidence.snippet ??
              (evidence.scenario ? `called in ${String(evidence.scenario)}` : '')}
          </span>
        </div>
      ))}
      {more > 0 && <span className="muted small">and {formatCount(more, 'more use')}</span>}
      {note && <span className="compatibility-note small">{note}</span>}
    </div>
  );
}
