import type { ReactNode } from 'react';
import { navigate, useQuery, useWorkspace } from '../client/index.ts';
import { Button, Card, EvidenceSummary } from '../ui/index.ts';

/** Shown only while the latest match is about today's files. */
export function EvidenceCard(): ReactNode {
  const report = useQuery('match.report', { workspace: useWorkspace() }).data;
  if (!report || report.verdict === 'red') return null;
  const open = (
    <Button variant="ghost" size="small" onClick={() => navigate('match')}>
      Open Match
    </Button>
  );
  return (
    <Card>
      <EvidenceSummary summary={report} action={open} />
    </Card>
  );
}
