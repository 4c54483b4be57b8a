import { FolderOpen, GitMerge } from 'lucide-react';
import type { ReactNode } from 'react';
import { navigate, pickPath, runJob, showInFolder, useJob, useWorkspace } from '../client/index.ts';
import { Button, JobStatus, Notice, formatCount } from '../ui/index.ts';

async function review(workspace: string, zip: string | undefined): Promise<void> {
  const made =
    zip && (await runJob('merge.plan', { workspace, returns: [zip] }, { title: 'Plan the merge' }));
  navigate('merges', { plan: made ? made.plan.id : undefined });
}

/** The latest pack of each kind, with the way back from it. */
export function PackStatus(): ReactNode {
  const workspace = useWorkspace();
  const agent = useJob('briefs.packForAgent');
  const threads = useJob('briefs.packThreads');
  const packReturn = useJob('merge.packReturn', 'Make a return');
  const split = useJob('briefs.splitResponse', 'Read the reply');
  const returnEdits = async (folder: string): Promise<void> => {
    const made = await packReturn.run({ folder });
    if (made) await review(workspace, made.zipPath);
  };
  const readReply = async (): Promise<void> => {
    const threadDir = await pickPath({
      kind: 'folder',
      title: 'The thread that holds response.md',
    });
    const read = threadDir && (await split.run({ threadDir }));
    if (read) await review(workspace, read.returnPath);
  };
  const { result: pack } = agent;
  const { result: prompts } = threads;
  return (
    <>
      {[agent, threads, packReturn, split].map((job, index) => (
        <JobStatus key={index} job={job} />
      ))}
      {pack && (
        <Notice
          tone="accent"
          title={`Packed ${formatCount(pack.briefIds.length, 'brief')}.`}
          action={
            <>
              <Button
                size="small"
                icon={FolderOpen}
                onClick={() => void showInFolder(pack.zipPath)}
              >
                Show the zip
              </Button>
              <Button
                size="small"
                icon={GitMerge}
                busy={packReturn.running}
                onClick={() => void returnEdits(pack.folder)}
              >
                Return my edits
              </Button>
            </>
          }
        >
          Send the zip, or edit the copy in <code>{pack.folder}</code>
        </Notice>
      )}
      {prompts && (
        <Notice
          tone="accent"
          title={`Wrote ${formatCount(prompts.variants.length, 'prompt')}.`}
          action={
            <>
              <Button
                size="small"
                icon={FolderOpen}
                onClick={() => void showInFolder(prompts.stageRoot)}
              >
                Show the prompts
              </Button>
              <Button size="small" icon={GitMerge} onClick={() => void readReply()}>
                Read a reply…
              </Button>
            </>
          }
        >
          Save each reply as response.md beside its prompt, in <code>{prompts.stageRoot}</code>
        </Notice>
      )}
    </>
  );
}
