import type { ReactNode } from 'react';
import type { WorkspaceStatus } from '../../engine/protocol/operations/workspace.ts';
import { useQuery } from '../client/index.ts';
import { VerdictIcon } from '../ui/index.ts';
import { claimOfMatch, claimOfParity, describeFiles } from './outcome.ts';

/** For an owner who does not know Drydock's words. What to do next stands below it. */
export function OutcomeCard({ status }: { readonly status: WorkspaceStatus }): ReactNode {
  const workspace = status.root;
  const tree = useQuery('source.tree', { workspace }, { refresh: 'candidate' }).data;
  const mangled = useQuery('board.entry', { workspace }).data?.mangled?.now;
  const match = useQuery('match.report', { workspace }).data;
  if (!tree || match === undefined) return null;
  const parity = status.verdicts.find(({ validator }) => validator === 'parity');
  return (
    <section className="card overview-outcome" aria-label="Summary">
      <div className="stack">
        <h2>What came back</h2>
        {describeFiles(tree, mangled).map((sentence) => (
          <p key={sentence}>{sentence}</p>
        ))}
      </div>
      <div className="stack">
        <h2>What is proved</h2>
        {[claimOfMatch(match), claimOfParity(parity)].map(({ verdict, text }) => (
          <p key={text} className="overview-claim">
            <VerdictIcon verdict={verdict} />
            {text}
          </p>
        ))}
      </div>
    </section>
  );
}
