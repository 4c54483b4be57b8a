import type { ReactNode } from 'react';
import type { ParityReport } from '../../engine/protocol/parity.ts';
import { SEARCH_BUDGET } from '../../engine/protocol/scenario.ts';
import { describeSearch } from '../../engine/protocol/search.ts';
import { navigate, runJob, useJob, useQuery, useWorkspace } from '../client/index.ts';
import { Button, Notice } from '../ui/index.ts';

const DEEPER = 4;

/** The gate searches, and its run is then the latest. */
export async function search(workspace: string, earlier?: ParityReport['search']): Promise<void> {
  navigate('parity');
  const deeper = earlier && {
    seed: earlier.seed + 1,
    searchSteps: DEEPER * SEARCH_BUDGET.steps,
    searchSeconds: DEEPER * SEARCH_BUDGET.seconds,
  };
  await runJob('gate', { workspace, ...deeper }, { title: 'Search for a difference' });
}

/** What the search made of the code that does not match, or an offer to search. */
export function SearchNotice({
  report,
  children,
}: {
  readonly report: ParityReport;
  readonly children?: ReactNode;
}): ReactNode {
  const workspace = useWorkspace();
  const match = useQuery('match.report', { workspace }).data;
  const scenarios = useQuery('scenario.list', { workspace }).data?.scenarios;
  const { running } = useJob('gate');
  const found = report.search?.found;
  if (found) {
    const isKept = scenarios?.some(({ name }) => found.file.endsWith(`/${name}.json`));
    const keep = (): void =>
      void runJob('scenario.import', { workspace, file: found.file }, { title: 'Keep the steps' });
    return (
      <Notice
        tone={found.mayBeAccepted ? 'yellow' : 'red'}
        title={`The search found a difference${found.mayBeAccepted ? ', which may come from an accepted change' : ''}.`}
        action={
          <div className="row">
            {children}
            <Button size="small" disabled={isKept} onClick={keep}>
              {isKept ? 'Kept as a scenario' : 'Keep as a scenario'}
            </Button>
          </div>
        }
      >
        {found.mayBeAccepted ? found.steps.join(', then ') : report.firstDifference?.message}
      </Notice>
    );
  }
  const isUnproved = match?.candidateHash === report.candidateHash && match.verdict === 'yellow';
  if (!isUnproved || report.verdict === 'red') return null;
  return (
    <Notice
      tone="yellow"
      title="Not everything matches the donor."
      action={
        <Button size="small" busy={running} onClick={() => void search(workspace, report.search)}>
          {report.search ? 'Search deeper' : 'Search for a difference'}
        </Button>
      }
    >
      {report.search ? describeSearch(report.search) : 'Other steps may show a difference.'}
    </Notice>
  );
}
