import { z } from 'zod';
import type { Operation } from '../../protocol/operation.ts';
import {
  type OperationInput,
  type OperationName,
  type OperationResult,
  operations,
} from '../../protocol/table.ts';

type Input<Name extends OperationName> = Omit<OperationInput<Name>, 'workspace'>;
type Shape<Name extends OperationName> = (typeof operations)[Name]['input']['shape'];

export interface Session {
  readonly root: string;
  readonly agentName: string;
  /** Runs an operation on the served workspace, with this call's progress and cancel. */
  call<Name extends OperationName>(name: Name, input: Input<Name>): Promise<OperationResult<Name>>;
}

export interface Reply {
  /** Whatever may quote the app: its code, names, paths and messages. */
  readonly untrusted?: Readonly<Record<string, unknown>>;
  readonly [fact: string]: unknown;
}

export interface Tool<Schema extends z.ZodObject = z.ZodObject> {
  readonly description: string;
  readonly input: Schema;
  /** `checks` writes only records, and `changes` alters the candidate. */
  readonly effect: 'reads' | 'checks' | 'changes';
  run(input: z.output<Schema>, session: Session): Promise<Reply>;
}

export function tool<Schema extends z.ZodObject>(declaration: Tool<Schema>): Tool {
  return declaration;
}

/** The fields of an operation that an agent may give. Any other, such as a browser, is refused. */
export function inputOf<Name extends OperationName, Key extends keyof Shape<Name> & string>(
  name: Name,
  ...keys: Key[]
): z.ZodObject<{ [Picked in Key]: Shape<Name>[Picked] & z.ZodType }, z.core.$strict> {
  const { shape } = (operations[name] as Operation).input;
  return z.strictObject(Object.fromEntries(keys.map((key) => [key, shape[key]]))) as never;
}

export function summaryOf(name: OperationName, more = ''): string {
  return `${operations[name].summary}. ${more}`.trim();
}

export const offsetField = z.number().int().min(0).default(0).describe('how many to skip');

export function pageOf<Item>(
  items: readonly Item[],
  offset: number,
  size: number,
): { items: Item[]; total: number; nextOffset: number | null } {
  const end = offset + size;
  const nextOffset = end < items.length ? end : null;
  return { items: items.slice(offset, end), total: items.length, nextOffset };
}
