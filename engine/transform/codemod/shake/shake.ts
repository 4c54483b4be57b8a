import { type TextEdit, applyTextEdits } from '../../../code/edit.ts';
import type { ParsedSource } from '../../../code/parse.ts';
import type { Binding, BindingKind } from '../../../code/bindings.ts';
import { type ReachabilityOptions, findDeadCode } from './reachability.ts';
import { editsForRemoval } from './removal.ts';

export interface RemovedBinding {
  readonly name: string;
  readonly kind: BindingKind;
  readonly offset: number;
  readonly isTopLevel: boolean;
  readonly binding: Binding;
}

export interface ShakeResult {
  readonly text: string;
  readonly edits: readonly TextEdit[];
  readonly removed: readonly RemovedBinding[];
}

/** Removes the dead bindings of one file, at any depth. Every side effect stays. */
export function removeDeadCode(source: ParsedSource, options?: ReachabilityOptions): ShakeResult {
  const { dead, deadNodes } = findDeadCode(source, options);
  const edits = editsForRemoval(source, deadNodes);
  const removed = [...dead]
    .map((binding) => {
      const { name, kind, offset, scope } = binding;
      return { name, kind, offset, isTopLevel: scope.block.type === 'Program', binding };
    })
    .sort((a, b) => a.offset - b.offset);
  return { text: applyTextEdits(source.text, edits), edits, removed };
}
