import { factoryNamesOf, holdsJsx } from '../../../code/jsx-pragma.ts';
import { type TextEdit, applyTextEdits } from '../../../code/edit.ts';
import type { ParsedSource } from '../../../code/parse.ts';
import { type Binding, bindingsOf } from '../../../code/bindings.ts';
import {
  HAZARDS,
  type Hazard,
  hazardsOf,
  hidesRequire,
  isExportedDeclaration,
  isScriptGlobal,
  namesFunction,
} from '../../../code/hazards.ts';
import { reflectionOf } from '../../../code/reflection.ts';
import { isIdentifierName, isReservedName } from './identifier.ts';
import { type Clash, NameTable } from './name-table.ts';
import { type OutsideNames, editsForRename, isJsxTag } from './spelling.ts';

export interface RenameRequest {
  /** Where the binding is declared, in UTF-16 units. The start of any use works too. */
  readonly offset: number;
  readonly to: string;
  /** Tried in order when `to` is refused. */
  readonly fallbacks?: readonly string[];
  /** The caller changes every user in other files, so a global or an `export const` may move. */
  readonly outsideFollows?: boolean;
}

export interface RenameOptions {
  /** False also refuses a name that would harmlessly hide an outer one. Default true. */
  readonly allowShadowing?: boolean;
  /** No other script uses this script's top-level names. Default false. */
  readonly privateTopLevel?: boolean;
}

export type SkipCode =
  | Hazard
  | Clash['kind']
  | 'not-found'
  | 'duplicate'
  | 'unchanged'
  | 'invalid-name'
  | 'reserved-name';

export interface AppliedRename {
  readonly offset: number;
  readonly from: string;
  readonly to: string;
  readonly isTopLevel: boolean;
  readonly binding: Binding;
}

export interface Refusal {
  readonly code: SkipCode;
  readonly reason: string;
}

export interface SkippedRename extends Refusal {
  readonly offset: number;
  readonly from?: string;
  readonly to: string;
}

export interface RenameDecision {
  readonly applied: AppliedRename[];
  readonly skipped: SkippedRename[];
}

export interface RenamePlan extends RenameDecision {
  readonly edits: TextEdit[];
}

/**
 * Plans many renames of one file at once. They take effect together, so names may be swapped.
 * Where two requests want one name, the earlier gets it.
 */
export function planRenames(
  source: ParsedSource,
  requests: readonly RenameRequest[],
  options: RenameOptions = {},
): RenamePlan {
  const decision = decideRenames(source, requests, options);
  return { ...decision, edits: editsForRenames(source, decision.applied) };
}

/** As `planRenames`, with the new text. */
export function renameBindings(
  source: ParsedSource,
  requests: readonly RenameRequest[],
  options?: RenameOptions,
): RenamePlan & { readonly text: string } {
  const plan = planRenames(source, requests, options);
  return { ...plan, text: applyTextEdits(source.text, plan.edits) };
}

export function editsForRenames(
  { text }: ParsedSource,
  applied: readonly AppliedRename[],
  outsideNames?: OutsideNames,
): TextEdit[] {
  return applied.flatMap(({ binding, to }) => editsForRename(text, binding, to, outsideNames));
}

/** Why a binding can take no other name at all, or undefined where it can. */
export function whyFixed(
  source: ParsedSource,
  binding: Binding,
  { privateTopLevel, outsideFollows }: RenameOptions & { outsideFollows?: boolean } = {},
): Refusal | undefined {
  let hazard = hazardsOf(source).get(binding);
  if (!hazard && isScriptGlobal(binding)) {
    const isProperty = reflectionOf(source).globalProperties.has(binding.name);
    if (isProperty || !(privateTopLevel || outsideFollows)) hazard = 'global';
  }
  if (!hazard && !outsideFollows && isExportedDeclaration(binding)) hazard = 'exported';
  return hazard && { code: hazard, reason: HAZARDS[hazard] };
}

export function decideRenames(
  source: ParsedSource,
  requests: readonly RenameRequest[],
  options: RenameOptions = {},
): RenameDecision {
  const bindings = bindingsOf(source);
  const skipped: SkippedRename[] = [];
  const wanted = new Map<Binding, RenameRequest>();
  for (const request of requests) {
    const { offset, to, outsideFollows } = request;
    const binding = bindings.at(offset);
    let refusal: Refusal | undefined;
    if (!binding) refusal = { code: 'not-found', reason: 'no binding is declared or used there' };
    else if (wanted.has(binding)) refusal = { code: 'duplicate', reason: 'it was asked for twice' };
    else if (to === binding.name) refusal = { code: 'unchanged', reason: 'it has that name' };
    else refusal = whyFixed(source, binding, { ...options, outsideFollows });
    if (refusal) skipped.push({ offset, from: binding?.name, to, ...refusal });
    else wanted.set(binding as Binding, request);
  }

  const table = new NameTable(source, bindings.all);
  const granted = new Map<Binding, string>();
  const keepName = (first: Binding, firstRefusal: Refusal): void => {
    const refused: [Binding, Refusal][] = [[first, firstRefusal]];
    for (const [binding, refusal] of refused) {
      const { offset, to } = wanted.get(binding) as RenameRequest;
      skipped.push({ offset, from: binding.name, to, ...refusal });
      // Whoever took this name in the hope that it would be free must give it back.
      for (const clash of table.clashes(binding, binding.name, true)) {
        if (!clash.other || !granted.delete(clash.other)) continue;
        table.assign(clash.other, null);
        refused.push([clash.other, refusalOf(clash, binding.name)]);
      }
      table.assign(binding, binding.name);
    }
  };

  for (const binding of wanted.keys()) table.assign(binding, null);
  for (const [binding, { to, fallbacks = [] }] of wanted) {
    const check = (name: string): Refusal | undefined => {
      const refusal = whyUnfit(source, binding, name);
      if (refusal) return refusal;
      const [clash] = table.clashes(binding, name, options.allowShadowing ?? true);
      return clash && refusalOf(clash, name);
    };
    const refusal = check(to);
    const name = refusal ? fallbacks.find((other) => other !== binding.name && !check(other)) : to;
    if (name === undefined) {
      keepName(binding, refusal as Refusal);
    } else {
      table.assign(binding, name);
      granted.set(binding, name);
    }
  }

  const applied = [...granted].map(([binding, to]) => {
    const isTopLevel = binding.scope.block.type === 'Program';
    return { offset: binding.offset, from: binding.name, to, isTopLevel, binding };
  });
  return { applied, skipped };
}

function whyUnfit(source: ParsedSource, binding: Binding, name: string): Refusal | undefined {
  if (!isIdentifierName(name)) {
    return { code: 'invalid-name', reason: `"${name}" is not a valid identifier` };
  }
  if (isReservedName(name)) return { code: 'reserved-name', reason: `"${name}" is reserved` };
  if (name === 'require' && hidesRequire(source)) return { code: 'eval', reason: HAZARDS.eval };
  const { comparedNames, globalProperties, hasJsx } = reflectionOf(source);
  if (hasJsx && /^[a-z]/.test(name) && isJsxTag(binding)) {
    return { code: 'invalid-name', reason: `JSX would read <${name}> as an HTML tag` };
  }
  if (hasJsx && factoryNamesOf(source).includes(name) && holdsJsx(binding.scope.block)) {
    return { code: 'capture', reason: `the JSX in its scope calls another "${name}"` };
  }
  if (comparedNames.has(name) && namesFunction(binding)) {
    return { code: 'function-name', reason: `the program compares a name with "${name}"` };
  }
  if (globalProperties.has(name) && isScriptGlobal(binding)) {
    return { code: 'capture', reason: `the code uses window.${name}` };
  }
  return undefined;
}

function refusalOf({ kind, other }: Clash, name: string): Refusal {
  const reasons = {
    collision: `it would collide with the "${name}" that is declared in the same scope`,
    capture: other
      ? `it would capture, or be shadowed by, another "${name}" that is in use there`
      : `it would capture the global "${name}", which is used in its scope`,
    shadowing: `it would shadow the "${name}" of an outer scope`,
  };
  return { code: kind, reason: reasons[kind] };
}
