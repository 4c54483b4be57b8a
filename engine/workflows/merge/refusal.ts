import type { Rejection, RejectionReason } from '../../protocol/merge.ts';

/** Thrown where a merge must stop for a stated reason. It becomes a result, never a crash. */
export class Refusal extends Error {
  override readonly name = 'Refusal';
  readonly rejection: Rejection;

  constructor(reason: RejectionReason, message: string) {
    super(message);
    this.rejection = { reason, message };
  }
}
