import { ArrowLeft, Check, ShieldCheck, Undo2, X } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { type PlanReview, REJECTION_REASONS, logicCaveat } from '../../engine/protocol/merge.ts';
import { navigate, setParams, useJob, useParams, useWorkspace } from '../client/index.ts';
import {
  Button,
  CoverageNote,
  IconButton,
  JobStatus,
  Notice,
  Page,
  PageHeader,
  Tabs,
  describeEvidence,
  formatCount,
} from '../ui/index.ts';
import { StatusBadge } from './badges.tsx';
import { AcceptDialog, Confirm, RejectDialog } from './dialogs.tsx';
import { Dropped } from './dropped.tsx';
import { PlanFiles } from './files.tsx';
import { GateResults } from './gate.tsx';
import { useShortcuts } from './shortcuts.ts';
import { useChoices } from './store.ts';

const KEYS = {
  'j k': 'files',
  n: 'next to read',
  x: 'include',
  c: 'approve config',
  '1 2 3': 'tabs',
  g: 'gate',
  a: 'accept',
  r: 'reject',
  u: 'undo',
};

function Outcome({
  plan,
  status,
  isOutdated,
}: PlanReview & { readonly isOutdated: boolean }): ReactNode {
  const { refusal, decision } = plan;
  const rejection = refusal ?? decision?.rejection;
  if (rejection) {
    return (
      <Notice tone="red" title={`${REJECTION_REASONS[rejection.reason]}.`}>
        {rejection.message}
      </Notice>
    );
  }
  if (status === 'stale') {
    return (
      <Notice tone="yellow" title={`${REJECTION_REASONS['plan-stale']}.`}>
        Drop the returns again for a new plan.
      </Notice>
    );
  }
  const { gate, entryId, nothingToMerge } = decision ?? {};
  if (nothingToMerge) return <Notice>{nothingToMerge}</Notice>;
  if (!gate || isOutdated || status === 'undone') return null;
  const action = (
    <>
      {!gate.match && <CoverageNote coverage={gate.coverage} />}
      {entryId && (
        <Button size="small" onClick={() => navigate('ledger', { entry: entryId })}>
          Open in the ledger
        </Button>
      )}
    </>
  );
  return (
    <Notice
      tone={gate.verdict}
      title={status === 'applied' ? 'Merged.' : 'Ready to accept.'}
      action={action}
    >
      The gate is {gate.verdict}. {gate.match ? describeEvidence(gate.match) : logicCaveat(plan)}{' '}
      {gate.reason}
    </Notice>
  );
}

function KeyHints(): ReactNode {
  return (
    <div className="merges-keys small muted">
      {Object.entries(KEYS).map(([keys, meaning]) => (
        <span key={keys}>
          {keys.split(' ').map((key) => (
            <kbd key={key}>{key}</kbd>
          ))}
          {meaning}
        </span>
      ))}
    </div>
  );
}

export function Review({ review }: { readonly review: PlanReview }): ReactNode {
  const { plan, status, canUndo } = review;
  const workspace = useWorkspace();
  const { tab = 'files' } = useParams();
  const [asking, setAsking] = useState<'accept' | 'reject' | 'undo'>();
  const { excluded, approvedConfig } = useChoices(plan);
  const decide = useJob('merge.decide', 'Gate');
  const undo = useJob('undo', 'Undo');
  const input = {
    workspace,
    planId: plan.id,
    exclude: [...excluded],
    approveConfig: [...approvedConfig],
  };
  const left = new Set(excluded);
  const included = plan.files.filter(({ path }) => !left.has(path));
  const isLocked = status === 'applied' || decide.running;
  const canDecide = !isLocked && status !== 'stale' && !plan.refusal && included.length > 0;
  const tested = plan.decision?.excluded ?? [];
  const isOutdated =
    status === 'stale' || tested.length !== left.size || tested.some((file) => !left.has(file));

  const runGate = async (apply: boolean): Promise<void> => {
    const result = await decide.run({ ...input, apply });
    if (result?.gate && !result.applied) setParams({ tab: 'gate' });
  };
  const ask = (question: typeof asking) => (): void => setAsking(question);
  const showTab = (name: string) => (): void => setParams({ tab: name });
  useShortcuts({
    1: showTab('files'),
    2: showTab('dropped'),
    3: showTab('gate'),
    g: canDecide && (() => void runGate(false)),
    a: canDecide && ask('accept'),
    r: !isLocked && ask('reject'),
    u: canUndo && ask('undo'),
  });

  const tabs = [
    { value: 'files', label: 'Files', count: plan.files.length },
    { value: 'dropped', label: 'Dropped', count: plan.normalizationActions.length },
    { value: 'gate', label: 'Gate' },
  ];
  return (
    <Page>
      <PageHeader
        title="Merge"
        badge={<StatusBadge status={status} />}
        subtitle={`${plan.returns.join(', ')} · ${plan.mode}`}
      >
        <IconButton icon={ArrowLeft} label="All merges" onClick={() => navigate('merges')} />
        {status === 'applied' ? (
          <Button
            icon={Undo2}
            disabled={!canUndo}
            busy={undo.running}
            title={canUndo ? undefined : 'Later changes must be undone first'}
            onClick={ask('undo')}
          >
            Undo…
          </Button>
        ) : (
          <>
            <Button icon={X} disabled={isLocked} onClick={ask('reject')}>
              Reject…
            </Button>
            <Button icon={ShieldCheck} disabled={!canDecide} onClick={() => void runGate(false)}>
              Run the gate
            </Button>
            <Button
              variant={status === 'rejected' && !isOutdated ? 'secondary' : 'primary'}
              icon={Check}
              disabled={!canDecide}
              onClick={ask('accept')}
            >
              Accept {formatCount(included.length, 'file')}…
            </Button>
          </>
        )}
      </PageHeader>
      <JobStatus job={decide} />
      <JobStatus job={undo} />
      <JobStatus job={useJob('merge.reject')} />
      {!decide.running && <Outcome {...review} isOutdated={isOutdated} />}
      <Tabs
        label="Parts of the plan"
        options={tabs}
        value={tab}
        onChange={(name) => showTab(name)()}
      />
      {tab === 'files' && <PlanFiles plan={plan} isLocked={isLocked} />}
      {tab === 'dropped' && <Dropped plan={plan} />}
      {tab === 'gate' && <GateResults gate={plan.decision?.gate} isOutdated={isOutdated} />}
      <KeyHints />
      {asking === 'accept' && (
        <AcceptDialog
          included={included}
          input={input}
          onConfirm={() => void runGate(true)}
          onClose={ask(undefined)}
        />
      )}
      {asking === 'reject' && (
        <RejectDialog workspace={workspace} planId={plan.id} onClose={ask(undefined)} />
      )}
      {asking === 'undo' && (
        <Confirm
          title="Undo this merge?"
          action="Undo"
          onConfirm={() => void undo.run({ workspace, change: plan.decision?.entryId })}
          onClose={ask(undefined)}
        >
          <p>Its files go back to what they were, and its briefs open again.</p>
        </Confirm>
      )}
    </Page>
  );
}
