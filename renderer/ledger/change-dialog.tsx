import type { ReactNode } from 'react';
import type { FileChangeRecord } from '../../engine/protocol/ledger.ts';
import { navigate, useQuery, useWorkspace } from '../client/index.ts';
import { Button, Dialog, DiffViewer, EmptyState, ErrorState, LoadingState } from '../ui/index.ts';

/** The text is empty for a file that does not exist, and null for a binary one. */
function useVersion(hash: string | null): { text?: string | null; error?: Error } {
  const workspace = useWorkspace();
  const { data, error } = useQuery('cockpit.readBlob', hash ? { workspace, hash } : null, {
    refresh: 'never',
  });
  return { text: hash ? data?.text : '', error };
}

function Versions({ change }: { readonly change: FileChangeRecord }): ReactNode {
  const before = useVersion(change.before);
  const after = useVersion(change.after);
  const error = before.error ?? after.error;
  if (error) return <ErrorState error={error} />;
  if (before.text === undefined || after.text === undefined) return <LoadingState />;
  if (before.text === null || after.text === null)
    return <EmptyState title="This is a binary file" />;
  return <DiffViewer path={change.path} before={before.text} after={after.text} />;
}

export function ChangeDialog({
  change,
  onClose,
}: {
  readonly change: FileChangeRecord;
  onClose(): void;
}): ReactNode {
  const show = change.after && (
    <Button onClick={() => navigate('source', { file: change.path, line: '1' })}>
      Show in Source
    </Button>
  );
  return (
    <Dialog size="full" title={change.path} actions={show} onClose={onClose}>
      <Versions change={change} />
    </Dialog>
  );
}
