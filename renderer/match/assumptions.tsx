import type { ReactNode } from 'react';
import { ASSUMPTIONS, ASSUMPTION_NAMES, type MatchReport } from '../../engine/protocol/match.ts';
import { useJob, useWorkspace } from '../client/index.ts';
import { Badge, EmptyState, PageBody, Switch } from '../ui/index.ts';

interface AssumptionsProps {
  readonly report: MatchReport;
  readonly isBusy: boolean;
}

export function Assumptions({ report, isBusy }: AssumptionsProps): ReactNode {
  const workspace = useWorkspace();
  const refuse = useJob('refuse', 'Match');
  const { assumptions, refused = [] } = report;
  const names = ASSUMPTION_NAMES.filter((name) => [...assumptions, ...refused].includes(name));
  if (names.length === 0) return <EmptyState title="This match needed no assumption" />;
  return (
    <PageBody>
      <p className="muted">
        What matches behaves as the donor does, provided that these hold. Switch one off to refuse
        it: what needs it no longer matches.
      </p>
      <ul className="match-assumptions">
        {names.map((name) => (
          <li key={name}>
            <div className="row">
              <Switch
                label={name}
                checked={!refused.includes(name)}
                disabled={isBusy}
                onChange={(grant) => void refuse.run({ workspace, assumptions: [name], grant })}
              />
              {refused.includes(name) && <Badge tone="yellow">Refused</Badge>}
            </div>
            <span className="muted">{ASSUMPTIONS[name]}</span>
          </li>
        ))}
      </ul>
    </PageBody>
  );
}
