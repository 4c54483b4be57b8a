import { type ReactNode, useState } from 'react';
import { Button, Dialog, DiffViewer, Notice } from '../ui/index.ts';
import type { SourceDocument } from './document.ts';

interface ConflictProps {
  readonly source: SourceDocument;
  readonly diskText: string;
}

/** The file has changed on disk under an unsaved edit. Neither is lost until the user chooses. */
export function Conflict({ source, diskText }: ConflictProps): ReactNode {
  const [compared, setCompared] = useState<string>();
  const choices = (
    <>
      <Button size="small" onClick={() => source.discard()}>
        Take the disk’s
      </Button>
      <Button size="small" onClick={() => source.keepDraft()}>
        Keep mine
      </Button>
    </>
  );
  return (
    <>
      <Notice
        tone="yellow"
        title="This file has changed on disk."
        action={
          <>
            <Button size="small" onClick={() => setCompared(source.view.state.doc.toString())}>
              Compare…
            </Button>
            {choices}
          </>
        }
      />
      {compared !== undefined && (
        <Dialog
          title={source.file}
          size="wide"
          actions={choices}
          onClose={() => setCompared(undefined)}
        >
          <DiffViewer
            inline
            path={source.file}
            before={diskText}
            after={compared}
            beforeLabel="On disk"
            afterLabel="Your edit"
          />
        </Dialog>
      )}
    </>
  );
}
