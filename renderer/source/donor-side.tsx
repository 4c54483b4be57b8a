import { Columns2 } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import type { DonorPart, SourceFunction, SourceOutline } from '../../engine/protocol/source.ts';
import { useWorkspace } from '../client/index.ts';
import { Button, EmptyState, ErrorState, LoadingState } from '../ui/index.ts';
import { DonorPane } from './donor-pane.tsx';
import type { Project } from './project.ts';
import { allowBuilds } from './store.ts';

interface DonorSideProps {
  readonly project: Project;
  readonly outline: SourceOutline | undefined;
  readonly chosen: SourceFunction | undefined;
}

function NoDonor({ project, outline }: DonorSideProps): ReactNode {
  const workspace = useWorkspace();
  const { error, progress, reload } = project.pairing;
  if (outline?.isPaired) return <EmptyState title="This file has no counterpart in the donor" />;
  if (error)
    return <ErrorState title="There is no build to compare" error={error} onRetry={reload} />;
  if (project.isBusy) return <LoadingState label="Waiting for the job that is running" />;
  if (project.mayBuild) return <LoadingState label={progress?.message} />;
  return (
    <EmptyState
      icon={Columns2}
      title="See the donor’s code beside yours"
      action={<Button onClick={() => allowBuilds(workspace)}>Compare with the donor</Button>}
    >
      It builds this project with its own Vite config, now and after each change.
    </EmptyState>
  );
}

/** The donor's code stays in sight while the next pairing is made. */
export function DonorSide(props: DonorSideProps): ReactNode {
  const { project, outline, chosen } = props;
  const [part, setPart] = useState<DonorPart>();
  const wanted = outline?.isPaired ? (chosen?.donor ?? outline.donor) : part;
  if (wanted?.url !== part?.url || wanted?.inline !== part?.inline) setPart(wanted);
  const { data, error } = project.pairing;
  return (
    <section className="pane" aria-label="Donor">
      <div className="source-title truncate small" title={part?.url}>
        <strong>Donor</strong> <span className="muted">{part?.url}</span>
      </div>
      {part && !error ? (
        <DonorPane part={part} index={chosen?.donor?.index} pairing={data?.candidateHash} />
      ) : (
        <NoDonor {...props} />
      )}
    </section>
  );
}
