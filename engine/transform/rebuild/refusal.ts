import { DrydockError } from '../../support/errors.ts';

/** The maps do not hold enough. That is a fact about the app, not a failure of the engine. */
export const CANNOT_REBUILD = 'cannot-rebuild';

export function refusal(reason: string): DrydockError {
  return new DrydockError(CANNOT_REBUILD, reason);
}

export function listSome(names: readonly string[], most = 3): string {
  const more = names.length > most ? ` and ${names.length - most} more` : '';
  return names.slice(0, most).join(', ') + more;
}
