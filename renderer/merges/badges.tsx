import { Flag, TriangleAlert } from 'lucide-react';
import type { ReactNode } from 'react';
import type { PlanStatus, PlannedFile } from '../../engine/protocol/merge.ts';
import { Badge, type Tone } from '../ui/index.ts';
import { isFlagged } from './store.ts';

const STATUSES: Record<PlanStatus, [Tone, string]> = {
  open: ['accent', 'To review'],
  stale: ['neutral', 'Out of date'],
  applied: ['green', 'Applied'],
  undone: ['neutral', 'Undone'],
  rejected: ['red', 'Rejected'],
};

export function StatusBadge({ status }: { readonly status: PlanStatus }): ReactNode {
  const [tone, label] = STATUSES[status];
  return <Badge tone={tone}>{label}</Badge>;
}

const ACTION_SIGNS = { added: '+', replaced: '±', removed: '−' };

/** What a row of the tree says of its file. */
export function FileMarks({
  file,
  isExcluded,
}: {
  readonly file: PlannedFile;
  readonly isExcluded: boolean;
}): ReactNode {
  const { action, label, conflicts } = file;
  const word = action === 'replaced' ? (label === 'logic changed' ? 'logic' : 'names') : action;
  return (
    <span className="merges-marks" data-excluded={isExcluded || undefined}>
      {conflicts.length > 0 ? (
        <TriangleAlert role="img" aria-label="Conflict" />
      ) : (
        isFlagged(file) && <Flag role="img" aria-label="Flagged" />
      )}
      <span className={word === 'names' || isExcluded ? 'muted' : 'merges-attention'}>
        {isExcluded ? 'excluded' : word}
      </span>
      <span className="merges-sign" aria-hidden>
        {ACTION_SIGNS[action]}
      </span>
    </span>
  );
}
