import type { EquivCheckResult, EquivTier } from '../../protocol/equiv.ts';
import { EquivExecutionContext } from './context.ts';
import type { EquivOptions, TierOptions } from './options.ts';
import { openGivenWorkspace } from './run.ts';

export function createEquivExecutionContext(options: EquivOptions): EquivExecutionContext {
  return new EquivExecutionContext(() => openGivenWorkspace(options), options);
}

type Check = (options: EquivOptions) => Promise<EquivCheckResult>;

/** The context comes first, or among the options as `context`. */
type CheckWithContext = (
  context: EquivExecutionContext | (TierOptions & { readonly context: EquivExecutionContext }),
  options?: TierOptions,
) => Promise<EquivCheckResult>;

function alone(tier: EquivTier): Check {
  return async (options) => createEquivExecutionContext(options).check(tier);
}

function shared(tier: EquivTier): CheckWithContext {
  return async (first, options) =>
    first instanceof EquivExecutionContext
      ? first.check(tier, options)
      : first.context.check(tier, first);
}

export const checkImportGraph: Check = alone('I');
export const checkModuleLoad: Check = alone('L');
export const checkSymbolDiff: Check = alone('S');
export const checkReplay: Check = alone('R');

export const checkImportGraphWithContext: CheckWithContext = shared('I');
export const checkModuleLoadWithContext: CheckWithContext = shared('L');
export const checkSymbolDiffWithContext: CheckWithContext = shared('S');
export const checkReplayWithContext: CheckWithContext = shared('R');
