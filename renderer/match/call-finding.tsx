import type { ReactNode } from 'react';
import type { UnmatchedUnit } from '../../engine/protocol/match.ts';
import type { ComparedFunction } from '../../engine/protocol/old-against-new.ts';
import { useJob, useQuery, useWorkspace } from '../client/index.ts';
import { Button, Notice } from '../ui/index.ts';

/** What old against new found, by the id of each unit. */
export function useComparedFunctions(): ReadonlyMap<string, ComparedFunction> {
  const report = useQuery('old-against-new.report', { workspace: useWorkspace() }).data;
  return new Map(report?.functions.map((one) => [one.id, one]));
}

export function CallFinding({ unit }: { readonly unit: UnmatchedUnit }): ReactNode {
  const workspace = useWorkspace();
  const job = useJob('old-against-new', 'Old against new');
  const compared = useComparedFunctions().get(unit.id);
  if (!compared) {
    const action = (
      <Button size="small" busy={job.running} onClick={() => void job.run({ workspace })}>
        Run old against new
      </Button>
    );
    return (
      <Notice action={action}>
        Call it and the donor’s with the same inputs, to see if it behaves differently.
      </Notice>
    );
  }
  const { outcome, message, difference } = compared;
  if (!difference) return <Notice title="Old against new.">{message}</Notice>;
  const isRed = outcome === 'differs';
  return (
    <Notice
      tone={isRed ? 'red' : 'yellow'}
      title={isRed ? 'It behaves differently.' : 'It may behave differently.'}
    >
      {difference.grounds}
      <dl className="match-call">
        <dt className="muted">Input</dt>
        <dd className="mono">{difference.input}</dd>
        <dt className="muted">Donor</dt>
        <dd className="mono">{difference.was}</dd>
        <dt className="muted">Candidate</dt>
        <dd className="mono">{difference.now}</dd>
      </dl>
    </Notice>
  );
}
