import './captures.css';
import { Aperture, Plus } from 'lucide-react';
import type { ReactNode } from 'react';
import {
  defineView,
  navigate,
  setParams,
  useJob,
  useQuery,
  useWorkspace,
} from '../client/index.ts';
import { Button, EmptyState, JobStatus, Loaded, Page, PageHeader } from '../ui/index.ts';
import type { CaptureRequest } from './consent.tsx';
import { NewCapture } from './new-capture.tsx';
import { Runs } from './runs.tsx';
import { useCapturesView } from './store.ts';

function showForm(formOpen: boolean): void {
  useCapturesView.setState({ formOpen });
}

function Captures(): ReactNode {
  const query = useQuery('spector.list', { workspace: useWorkspace() });
  const job = useJob('spector.capture', 'Capture');
  const formOpen = useCapturesView((view) => view.formOpen);
  const start = (request: CaptureRequest): void => {
    showForm(false);
    // With no run chosen the view shows the newest, which this one will be.
    setParams({ run: undefined, against: undefined });
    void job.run(request);
  };
  return (
    <Page>
      <PageHeader title="Captures" subtitle="What the app told the GPU in one frame">
        <Button variant="primary" icon={Plus} busy={job.running} onClick={() => showForm(true)}>
          New capture
        </Button>
      </PageHeader>
      <JobStatus job={job} />
      <Loaded query={query}>
        {({ runs }) =>
          runs.length > 0 ? (
            <Runs runs={runs} />
          ) : (
            <EmptyState icon={Aperture} title="No captures yet">
              A capture holds one frame of a WebGL or WebGPU app: each draw call, with its shaders,
              uniforms, textures, state and call stack. Capture the donor and the candidate to see
              where they part.
            </EmptyState>
          )
        }
      </Loaded>
      {formOpen && <NewCapture onClose={() => showForm(false)} onStart={start} />}
    </Page>
  );
}

export default defineView({
  id: 'captures',
  title: 'Captures',
  icon: Aperture,
  order: 30,
  component: Captures,
  commands: [
    {
      title: 'New GPU capture',
      run: () => {
        navigate('captures');
        showForm(true);
      },
    },
  ],
});
