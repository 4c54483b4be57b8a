import type { BoardEntry } from '../../engine/protocol/operations/cockpit.ts';
import type { WorkspaceStatus } from '../../engine/protocol/operations/workspace.ts';
import { viewOfValidator } from '../shell/validators.ts';
import { formatCount, sentenceCase } from '../ui/format.ts';

export interface NextAction {
  readonly title: string;
  readonly why: string;
  readonly button: string;
  /** A job to run, or a view to show. */
  readonly does: { readonly job: 'restore.resume' | 'gate' } | { readonly view: string };
}

interface Circumstances extends Pick<BoardEntry, 'waitingReturns' | 'mangled'> {
  readonly restoreIsUnfinished?: boolean;
}

function finishRestore(why: string): NextAction {
  return {
    title: 'Finish the restore',
    why,
    button: 'Resume the restore',
    does: { job: 'restore.resume' },
  };
}

/** The one thing that is most worth doing now. Proof comes before cleanup. */
export function nextActionOf(
  status: WorkspaceStatus,
  { waitingReturns, mangled, restoreIsUnfinished }: Circumstances = {},
): NextAction {
  if (!status.candidate.seeded)
    return finishRestore('The donor is in, but there is no project yet.');
  const current = status.verdicts.filter(({ stale }) => !stale);
  const parity = current.find(({ validator }) => validator === 'parity');
  const match = current.find(({ validator }) => validator === 'match');
  const trouble =
    current.find(({ verdict }) => verdict === 'red') ??
    [match, parity].find((latest) => latest?.verdict === 'yellow');
  if (trouble) {
    return {
      title: `${sentenceCase(trouble.validator)} is ${trouble.verdict}`,
      why: trouble.summary,
      button: 'See why',
      does: { view: viewOfValidator(trouble.validator) },
    };
  }
  if (restoreIsUnfinished) return finishRestore('Some of its steps have not run yet.');
  if (!parity || !match) {
    return {
      title: 'Prove the candidate as it is now',
      why: status.verdicts.some(({ stale }) => stale)
        ? 'Its files have changed since the last check.'
        : `${parity ? 'Match' : 'Parity'} has not compared it with the donor yet.`,
      button: 'Check now',
      does: { job: 'gate' },
    };
  }
  if (waitingReturns) {
    return {
      title: `Merge ${formatCount(waitingReturns, 'waiting return')}`,
      why: 'Each goes through the gate before it is kept.',
      button: 'Open Merges',
      does: { view: 'merges' },
    };
  }
  return {
    title: mangled?.now === 0 ? 'No mangled names are left' : 'Give the code its names back',
    why: 'Nothing is open, and the scenarios agree. Each cleanup is held to the same.',
    button: 'See the code',
    does: { view: 'source' },
  };
}
