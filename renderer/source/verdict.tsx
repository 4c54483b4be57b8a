import { X } from 'lucide-react';
import type { ReactNode } from 'react';
import type { GatedChangeResult } from '../../engine/protocol/change.ts';
import type { RenameResult } from '../../engine/protocol/operations/codemod.ts';
import type { Issue } from '../../engine/protocol/report.ts';
import { type JobRecord, isActive, navigate, useJobs } from '../client/index.ts';
import { Message } from '../match/unit-detail.tsx';
import { Button, CodeLink, IconButton, JobStatus, Notice } from '../ui/index.ts';
import type { SourceDocument } from './document.ts';
import { Note } from './notes.tsx';
import { type Attempt, useSource } from './store.ts';

type Result = GatedChangeResult | RenameResult;

interface VerdictProps {
  readonly source: SourceDocument;
  readonly attempt: Attempt;
  /** The ledger entry of the change that the candidate stands at, if nothing has changed since. */
  readonly currentEntry: string | undefined;
  /** What differed from the donor before, and has its own notes. */
  readonly known: readonly Issue[];
  readonly isDirty: boolean;
  onUndo(): void;
}

const MAX_FAULTS = 20;
const dismiss = (): void => useSource.setState({ attempt: undefined });
const DISMISS = <IconButton icon={X} size="small" label="Dismiss" onClick={dismiss} />;

/** Each fault at its own line. Match names the line where a run has shown only that something differs. */
function Faults({ source, known, result }: VerdictProps & { result: Result }): ReactNode {
  const checks = result.gate?.checks ?? [];
  return checks
    .filter(({ verdict, stage }) => verdict === 'red' || stage === 'match')
    .flatMap(({ issues }) => issues)
    .filter(({ file, line }) => file === source.file && line !== undefined)
    .filter(
      ({ file, message }) => !known.some((unit) => unit.file === file && unit.message === message),
    )
    .slice(0, MAX_FAULTS)
    .map(({ line = 1, message }, index) => (
      <Note key={index} source={source} line={line}>
        <Notice tone="red" title={`Line ${line}.`}>
          <Message text={message} />
        </Notice>
      </Note>
    ));
}

function Refusal({ source, isDirty, result }: VerdictProps & { result: Result }): ReactNode {
  const { gate } = result;
  const elsewhere = gate?.checks
    .find(({ verdict }) => verdict === 'red')
    ?.issues.find(({ file }) => file && file !== source.file);
  const hasRedRun = gate?.checks.some(({ id, verdict }) => id === 'parity' && verdict === 'red');
  const run = hasRedRun ? gate?.parityRunId : undefined;
  const discard = (): void => {
    source.discard();
    dismiss();
    source.view.focus();
  };
  return (
    <Notice
      tone="red"
      title="Not applied: the gate is red."
      action={
        <div className="row">
          {run && (
            <Button size="small" onClick={() => navigate('parity', { run })}>
              Show the run
            </Button>
          )}
          {isDirty && (
            <Button size="small" onClick={discard}>
              Undo the edit
            </Button>
          )}
          {DISMISS}
        </div>
      }
    >
      {gate?.reason} {elsewhere?.file && <CodeLink file={elsewhere.file} line={elsewhere.line} />}
    </Notice>
  );
}

function Outcome(props: VerdictProps & { readonly result: Result }): ReactNode {
  const { outcome, summary, verdict, gate } = props.result;
  if (outcome === 'rolled-back') return <Refusal {...props} />;
  if (outcome !== 'kept') {
    const [skip] = 'skipped' in props.result ? props.result.skipped : [];
    return (
      <Notice title="Nothing was changed." action={DISMISS}>
        {skip?.reason}
      </Notice>
    );
  }
  const undo = (
    <Button size="small" onClick={props.onUndo}>
      Undo
    </Button>
  );
  // What differs has a note of its own, at its line.
  const differs = gate?.checks.some(({ stage, issues }) => stage === 'match' && issues.length > 0);
  return (
    <Notice
      tone={verdict}
      title={`Saved: the gate is ${verdict}.`}
      action={
        <div className="row">
          {undo}
          {DISMISS}
        </div>
      }
    >
      {differs ? 'Some code differs from the donor.' : (gate?.reason ?? `${summary}.`)}
    </Notice>
  );
}

/** The progress of the latest change and then its verdict, where it was made. */
export function Verdict(props: VerdictProps): ReactNode {
  const { source, attempt, currentEntry } = props;
  const record = useJobs(({ jobs }) => jobs.find(({ id }) => id === attempt.jobId));
  if (!record) return null;
  const { result, error, dismissed } = record as JobRecord<Result>;
  const isOutOfDate =
    result?.outcome === 'kept' && (result.entryId !== currentEntry || props.isDirty);
  const isDiscarded =
    record.name === 'source.edit' && result?.outcome === 'rolled-back' && !props.isDirty;
  if (isOutOfDate || isDiscarded || !(result ?? (isActive(record) || (error && !dismissed))))
    return null;
  return (
    <>
      {result?.outcome === 'rolled-back' && <Faults {...props} result={result} />}
      <Note key={result ? 'verdict' : 'progress'} source={source} line={attempt.line}>
        <div role="status" aria-label="Verdict">
          {result ? <Outcome {...props} result={result} /> : <JobStatus job={{ record }} />}
        </div>
      </Note>
    </>
  );
}
