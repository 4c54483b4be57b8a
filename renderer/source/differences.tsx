import { type ReactNode, useState } from 'react';
import type { UnmatchedUnit } from '../../engine/protocol/match.ts';
import { useJob } from '../client/index.ts';
import { AcceptDialog } from '../match/accept-dialog.tsx';
import { Message } from '../match/unit-detail.tsx';
import { Button, Notice, sentenceCase } from '../ui/index.ts';
import type { SourceDocument } from './document.ts';
import { Note } from './notes.tsx';

interface DifferencesProps {
  readonly source: SourceDocument;
  readonly units: readonly UnmatchedUnit[];
  readonly canAccept: boolean;
}

/** A note at each line where the file parts from the donor. */
export function Differences({ source, units, canAccept }: DifferencesProps): ReactNode {
  const [accepting, setAccepting] = useState<UnmatchedUnit>();
  const { running } = useJob('accept');
  const notes = units.map((unit) => {
    const { id, line = 1, evidence, message, acceptance } = unit;
    const accept = (
      <Button size="small" busy={running} disabled={!canAccept} onClick={() => setAccepting(unit)}>
        Accept…
      </Button>
    );
    return (
      <Note key={id} source={source} line={line}>
        <div role="note" aria-label={`Line ${line} differs from the donor`}>
          <Notice
            tone={evidence === 'accepted' ? 'neutral' : 'yellow'}
            title={`${sentenceCase(evidence)}.`}
            action={evidence !== 'accepted' && accept}
          >
            {acceptance?.reason ?? <Message text={message} />}
          </Notice>
        </div>
      </Note>
    );
  });
  return (
    <>
      {notes}
      {accepting && <AcceptDialog units={[accepting]} onClose={() => setAccepting(undefined)} />}
    </>
  );
}
