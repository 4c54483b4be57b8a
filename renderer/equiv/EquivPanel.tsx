import { BookmarkPlus, Disc, Scale } from 'lucide-react';
import type { ReactNode } from 'react';
import type { CharacterizeResult, EquivReport } from '../../engine/protocol/equiv.ts';
import { showToast, useJob, useQuery, useWorkspace } from '../client/index.ts';
import {
  Button,
  CommandButton,
  EmptyState,
  JobStatus,
  Loaded,
  Notice,
  PageBody,
  Spacer,
  TimeAgo,
  Toolbar,
  VerdictBadge,
  formatCount,
} from '../ui/index.ts';
import './equiv.css';
import { TierCard } from './tier-card.tsx';

function Recorded({ result }: { readonly result: CharacterizeResult }): ReactNode {
  const { fixtures, calledFunctions, leftOut, notes } = result;
  const reasons = Object.entries(leftOut).map(([reason, count]) => `${reason} (${count})`);
  return (
    <Notice
      tone={fixtures.length > 0 ? 'neutral' : 'yellow'}
      title={`Kept ${formatCount(fixtures.length, 'fixture')} from ${formatCount(calledFunctions, 'called function')}.`}
    >
      {reasons.length > 0 && `Left out: ${reasons.join(', ')}. `}
      {notes.join(' ')}
    </Notice>
  );
}

function Tiers({
  report,
  stale,
}: {
  readonly report: EquivReport;
  readonly stale: boolean;
}): ReactNode {
  return (
    <PageBody>
      {stale && (
        <Notice tone="yellow" title="The candidate has changed since this run.">
          Run equiv again to see where it stands.
        </Notice>
      )}
      {report.filter && <Notice title={`This run checked only ${report.filter}.`} />}
      {report.checks.map((check) => (
        <TierCard key={check.id} check={check} stale={stale} />
      ))}
    </PageBody>
  );
}

function NotRunYet(): ReactNode {
  return (
    <EmptyState icon={Scale} title="No equiv result yet">
      Equiv checks that imports resolve, that the app loads, that no top-level symbol went missing,
      and that functions still give the results recorded in the donor.
    </EmptyState>
  );
}

/** Fills a `Page`, below its header. */
export function EquivPanel(): ReactNode {
  const workspace = useWorkspace();
  const last = useQuery('equiv.lastResult', { workspace });
  const equiv = useJob('equiv', 'Equiv');
  const baseline = useJob('equiv.emitBaseline', 'Symbol baseline');
  const characterize = useJob('characterize', 'Characterize');
  const isBusy = equiv.running || baseline.running || characterize.running;
  const input = { workspace, writeResult: true };

  const emitBaseline = async (): Promise<void> => {
    const saved = await baseline.run({ workspace });
    if (!saved) return;
    showToast(`Saved a baseline of ${formatCount(saved.symbolCount, 'symbol')}`);
    await equiv.run(input);
  };
  const record = async (): Promise<void> => {
    if (await characterize.run({ workspace })) await equiv.run(input);
  };

  return (
    <>
      <Toolbar>
        <VerdictBadge verdict={last.data?.report.verdict} stale={last.data?.stale} />
        {last.data && (
          <span className="muted small nowrap">
            Ran <TimeAgo time={last.data.report.generatedAt} />
          </span>
        )}
        <Spacer />
        <Button
          icon={BookmarkPlus}
          title="Accept today’s top-level symbols as the ones to preserve"
          busy={baseline.running}
          disabled={isBusy}
          onClick={() => void emitBaseline()}
        >
          Emit baseline
        </Button>
        <Button
          icon={Disc}
          title="Record calls in the donor while the scenarios play"
          busy={characterize.running}
          disabled={isBusy}
          onClick={() => void record()}
        >
          Characterize
        </Button>
        <CommandButton name="equiv" input={input} />
        <Button
          variant="primary"
          busy={equiv.running}
          disabled={isBusy}
          onClick={() => void equiv.run(input)}
        >
          Run equiv
        </Button>
      </Toolbar>
      <JobStatus job={baseline} />
      <JobStatus job={characterize} />
      <JobStatus job={equiv} />
      {characterize.result && <Recorded result={characterize.result} />}
      <Loaded query={last}>{(saved) => (saved ? <Tiers {...saved} /> : <NotRunYet />)}</Loaded>
    </>
  );
}
