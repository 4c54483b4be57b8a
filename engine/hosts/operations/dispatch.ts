import type { Job } from '../../protocol/operation.ts';
import { isOperationName, operationGroups, operations } from '../../protocol/table.ts';
import { DrydockError } from '../../support/errors.ts';
import { describeSchemaError } from '../../support/json.ts';
import type { Handler } from './handler.ts';

type GroupName = keyof typeof operationGroups;
type HandlerModule = { readonly handlers: Record<string, Handler> };

// Loaded on demand, so that a command pays only for its own feature.
const handlerModules: Record<GroupName, () => Promise<HandlerModule>> = {
  restore: () => import('./restore.ts'),
  workspace: () => import('./workspace.ts'),
  adopt: () => import('./adopt.ts'),
  match: () => import('./match.ts'),
  source: () => import('./source.ts'),
  recording: () => import('./recording.ts'),
  parity: () => import('./parity.ts'),
  cockpit: () => import('./cockpit.ts'),
  verify: () => import('./verify.ts'),
  recover: () => import('./recover.ts'),
  observe: () => import('./observe.ts'),
  equiv: () => import('./equiv.ts'),
  spector: () => import('./spector.ts'),
  codemod: () => import('./codemod.ts'),
  vendor: () => import('./vendor.ts'),
  cleanup: () => import('./cleanup.ts'),
  merge: () => import('./merge.ts'),
  agents: () => import('./agents.ts'),
  compat: () => import('./compat.ts'),
};

export interface Outcome {
  readonly result: unknown;
  readonly exitCode: number;
  /** Undefined where the operation has no text form. */
  print(): string | undefined;
}

/** The one place where input from the command line or the cockpit is validated and run. */
export async function dispatch(name: string, rawInput: unknown, job: Job): Promise<Outcome> {
  const handler = await loadHandler(name);
  if (!handler || !isOperationName(name)) {
    throw new DrydockError('unknown-operation', `There is no operation named ${name}.`);
  }
  const parsed = operations[name].input.safeParse(rawInput);
  if (!parsed.success) {
    throw new DrydockError('bad-input', `Invalid input (${describeSchemaError(parsed.error)}).`);
  }
  const input = parsed.data as never;
  const result = await handler.run(input, job);
  const verdict = (result as { verdict?: unknown } | null)?.verdict;
  const isStrict = (input as { strict?: unknown }).strict === true;
  const hasFailed = verdict === 'red' || (verdict === 'yellow' && isStrict);
  return {
    result,
    exitCode: handler.exitCode?.(result, input) ?? (hasFailed ? 1 : 0),
    print: () => handler.print?.(result, input),
  };
}

async function loadHandler(name: string): Promise<Handler | undefined> {
  // It runs after every edit, and mostly needs none of the page that its group loads.
  if (name === 'gate') return ((await import('./gate.ts')) as HandlerModule).handlers[name];
  const groups = Object.keys(operationGroups) as GroupName[];
  const group = groups.find((candidate) => Object.hasOwn(operationGroups[candidate], name));
  return group && (await handlerModules[group]()).handlers[name];
}
