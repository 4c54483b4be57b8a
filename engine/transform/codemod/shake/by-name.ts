import { bindingsOf } from '../../../code/bindings.ts';
import { type SourceOptions, parseGiven } from '../given-source.ts';
import { isOutermost } from '../../../code/values.ts';
import { findDeadCode } from './reachability.ts';

export interface BindingReachabilityOptions extends SourceOptions {
  /** Names that are live whatever the code says. Exports and side effects always are. */
  readonly roots?: Iterable<string>;
}

export interface BindingReachability {
  readonly liveNames: ReadonlySet<string>;
  readonly deadNames: ReadonlySet<string>;
}

/**
 * Sorts the names of the top level, and of functions that run as the file loads, into live and
 * dead. A name that several of those scopes declare is live if any of them is.
 */
export function computeBindingReachability(
  options: BindingReachabilityOptions,
): BindingReachability {
  const { source, privateTopLevel } = parseGiven(options);
  const roots = new Set(options.roots);
  const { dead } = findDeadCode(source, { privateTopLevel, keep: ({ name }) => roots.has(name) });
  const liveNames = new Set<string>();
  const deadNames = new Set<string>();
  for (const binding of bindingsOf(source).all.filter(isOutermost)) {
    (dead.has(binding) ? deadNames : liveNames).add(binding.name);
  }
  for (const name of liveNames) deadNames.delete(name);
  return { liveNames, deadNames };
}
