import { ArrowRight, Compass } from 'lucide-react';
import type { ReactNode } from 'react';
import type { LatestVerdict, WorkspaceStatus } from '../../engine/protocol/operations/workspace.ts';
import { navigate, useJob, useQuery } from '../client/index.ts';
import { viewOfValidator } from '../shell/validators.ts';
import {
  Badge,
  Button,
  Card,
  CommandButton,
  CoverageNote,
  Facts,
  Loaded,
  TimeAgo,
  VerdictBadge,
  WorkspacePicture,
  formatBytes,
  formatCount,
  formatDateTime,
  sentenceCase,
} from '../ui/index.ts';
import { nextActionOf } from './next-action.ts';

interface StatusProps {
  readonly status: WorkspaceStatus;
}

const GATE_STAGES: Readonly<Record<string, string>> = {
  verify: 'Static checks of the source',
  equiv: 'Functions and modules against the baseline',
  match: 'Each function against the donor’s, run or not',
  parity: 'The app against the donor, in a browser',
};
const RECENT_ENTRIES = 6;

export function NextActionCard({ status }: StatusProps): ReactNode {
  const workspace = status.root;
  const entry = useQuery('board.entry', { workspace }).data;
  // Only a workspace that Drydock took in itself has a source, and a restore to finish.
  const restoreIsUnfinished =
    useQuery('restore.latest', { workspace }).data === null && status.source !== undefined;
  const { title, why, button, does } = nextActionOf(status, { ...entry, restoreIsUnfinished });
  const jobs = {
    gate: useJob('gate', 'Gate'),
    'restore.resume': useJob('restore.resume', 'Restore'),
  };
  return (
    <section className="overview-next" aria-label="Next action">
      <Compass />
      <div className="grow">
        <h2>{title}</h2>
        <p className="muted">{why}</p>
      </div>
      {'job' in does ? (
        <>
          <CommandButton name={does.job} input={{ workspace }} />
          <Button
            variant="primary"
            busy={jobs[does.job].running}
            onClick={() => void jobs[does.job].run({ workspace })}
          >
            {button}
          </Button>
        </>
      ) : (
        <Button variant="primary" onClick={() => navigate(does.view)}>
          {button}
          <ArrowRight />
        </Button>
      )}
    </section>
  );
}

function VerdictTile({
  validator,
  latest,
}: {
  readonly validator: string;
  readonly latest?: LatestVerdict;
}): ReactNode {
  return (
    <button
      type="button"
      className="overview-verdict"
      onClick={() => navigate(viewOfValidator(validator))}
    >
      <span className="row">
        <strong className="grow">{sentenceCase(validator)}</strong>
        <VerdictBadge verdict={latest?.verdict} stale={latest?.stale} />
      </span>
      <span className="overview-summary">{latest?.summary ?? GATE_STAGES[validator]}</span>
      {latest && (
        <span className="row wrap muted small">
          {(validator === 'parity' || latest.coverage) && (
            <CoverageNote coverage={latest.coverage} />
          )}
          <TimeAgo time={latest.ts} />
        </span>
      )}
    </button>
  );
}

export function VerdictTiles({ status: { verdicts } }: StatusProps): ReactNode {
  const validators = new Set([
    ...Object.keys(GATE_STAGES),
    ...verdicts.map(({ validator }) => validator),
  ]);
  return (
    <section className="overview-verdicts" aria-label="Verdicts">
      {[...validators].map((validator) => (
        <VerdictTile
          key={validator}
          validator={validator}
          latest={verdicts.find((each) => each.validator === validator)}
        />
      ))}
    </section>
  );
}

export function AppCard({ status }: StatusProps): ReactNode {
  const { root, donor, candidate, createdAt } = status;
  const compared = useQuery('parity.report', { workspace: root }).data?.states[0]?.pictures.donor;
  const first = useQuery('firstScreen.latest', { workspace: root }).data?.picture;
  const picture = compared ?? first;
  const size = ({ files, bytes }: { files: number; bytes: number }): string =>
    `${formatCount(files, 'file')}, ${formatBytes(bytes)}`;
  return (
    <Card flush>
      {picture && (
        <WorkspacePicture
          className="overview-picture"
          path={picture}
          alt="The donor’s first screen"
        />
      )}
      <div className="padded">
        <Facts
          facts={{
            Source: status.source,
            Opens: <code>{status.open}</code>,
            Kind: donor.kind && sentenceCase(donor.kind),
            Donor: size(donor),
            Candidate: candidate.seeded ? size(candidate) : 'Not seeded yet',
            Created: createdAt && formatDateTime(createdAt),
          }}
        />
      </div>
    </Card>
  );
}

export function RecentActivity({ status }: StatusProps): ReactNode {
  const page = useQuery('ledger.list', { workspace: status.root, limit: RECENT_ENTRIES });
  return (
    <Card
      title="Recent activity"
      flush
      actions={
        <Button variant="ghost" size="small" onClick={() => navigate('ledger')}>
          See all
        </Button>
      }
    >
      <Loaded query={page}>
        {({ entries }) =>
          entries.map(({ id, summary, kind, ts, validator, details }) => (
            <button
              key={id}
              type="button"
              className="row overview-entry"
              onClick={() => navigate('ledger', { entry: id })}
            >
              <span className="grow truncate">
                {validator && `${sentenceCase(validator)}: `}
                {summary || kind}
              </span>
              {details?.staged === true && <Badge>Trial</Badge>}
              <span className="muted small">
                <TimeAgo time={ts} />
              </span>
            </button>
          ))
        }
      </Loaded>
    </Card>
  );
}
