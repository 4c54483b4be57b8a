import type { ParsedSource } from '../../../code/parse.ts';
import { scopesOf } from '../../../code/scope.ts';
import { type Binding, bindingsOf } from '../../../code/bindings.ts';
import { namesFunction } from '../../../code/hazards.ts';

/**
 * Tells which bindings the ledger can know by file and name alone: those of the top level, and
 * inner functions whose name no other function in the file has.
 */
export function ledgerSymbolTest(source: ParsedSource): (binding: Binding) => boolean {
  const { top } = scopesOf(source);
  const functions = new Map<string, Binding | null>();
  for (const binding of bindingsOf(source).all) {
    if (!namesFunction(binding) || top.set.has(binding.name)) continue;
    functions.set(binding.name, functions.has(binding.name) ? null : binding);
  }
  return (binding) => binding.scope === top || functions.get(binding.name) === binding;
}
