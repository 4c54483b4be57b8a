import './welcome.css';
import { Anchor, FolderSearch } from 'lucide-react';
import type { ReactNode } from 'react';
import { defineView, pickPath, showToast, useJob, useQuery } from '../client/index.ts';
import { Button, JobStatus, Loaded, Page, PageHeader, formatCount } from '../ui/index.ts';
import { Board } from './board.tsx';
import { FirstRun, WaysToStart } from './start.tsx';

function Welcome(): ReactNode {
  const known = useQuery('board.list', {});
  const scan = useJob('board.scan', 'Scan');
  const scanFolder = async (): Promise<void> => {
    const folder = await pickPath({ kind: 'folder', title: 'Scan a folder for workspaces' });
    const result = folder && (await scan.run({ folder }));
    if (!result) return;
    const caveat = result.complete
      ? undefined
      : 'The folder is too large to search to the end. Scan its parts.';
    showToast(`Found ${formatCount(result.found.length, 'workspace')}`, caveat);
  };
  return (
    <Page>
      <PageHeader
        title="Workspaces"
        subtitle={known.data?.length ? `${known.data.length} on the board` : undefined}
      >
        <Button icon={FolderSearch} busy={scan.running} onClick={() => void scanFolder()}>
          Scan a folder…
        </Button>
      </PageHeader>
      <JobStatus job={scan} />
      <Loaded query={known}>
        {(workspaces) =>
          workspaces.length === 0 ? (
            <FirstRun />
          ) : (
            <>
              <WaysToStart />
              <Board roots={workspaces.map(({ root }) => root)} />
            </>
          )
        }
      </Loaded>
    </Page>
  );
}

export default defineView({
  id: 'welcome',
  title: 'Workspaces',
  icon: Anchor,
  order: 0,
  component: Welcome,
});
