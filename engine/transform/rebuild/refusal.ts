import { DrydockError } from '../../support/errors.ts';

/** The maps do not hold enough. That is a fact about the app, not a failure of the engine. */
export const CANNOT_REBUILD = 'cannot-rebuild';

export const DOES_NOT_FIT = 'Its source does not fit the deployed code';

export function refusal(reason: string): DrydockError {
  return new DrydockError(CANNOT_REBUILD, reason);
}
