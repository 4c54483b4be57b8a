import { Scissors } from 'lucide-react';
import type { ReactNode } from 'react';
import { type CheckResult, type Verdict, worstVerdict } from '../../engine/protocol/report.ts';
import type { AttestationReport, RunManifest } from '../../engine/protocol/spector.ts';
import { Badge, VerdictBadge } from '../ui/index.ts';

const ATTESTATION_LABELS: Record<Verdict, string> = {
  green: 'Attested',
  yellow: 'Not proven',
  red: 'Fails verification',
};

/** The run's own check, and that of a damaged log which it relies on. */
export function checksOf(
  { runId, attestation }: RunManifest,
  report: AttestationReport | undefined,
): CheckResult[] {
  return (report?.checks ?? []).filter(
    ({ id, verdict }) =>
      id === `run:${runId}` || (id === `log:${attestation?.log}` && verdict === 'red'),
  );
}

/** A run says that it is attested only once that has been verified. */
export function RunBadges(props: {
  readonly manifest: RunManifest;
  readonly report: AttestationReport | undefined;
}): ReactNode {
  const { attestation, truncated } = props.manifest;
  const checks = checksOf(props.manifest, props.report);
  const verdict =
    checks.length > 0 ? worstVerdict(checks.map((check) => check.verdict)) : undefined;
  return (
    <>
      {(attestation || verdict === 'red') && (
        <VerdictBadge
          verdict={verdict}
          label={verdict ? ATTESTATION_LABELS[verdict] : 'Not verified'}
        />
      )}
      {truncated.length > 0 && (
        <Badge tone="yellow" title={`Cut short by ${truncated.join(' and ')}`}>
          <Scissors />
          Truncated
        </Badge>
      )}
    </>
  );
}
