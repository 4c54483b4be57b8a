import { isDeepStrictEqual } from 'node:util';
import { z } from 'zod';
import type { CallOutcome } from '../../../protocol/equiv.ts';
import { canonicalizeEncoded } from '../canonicalize.ts';
import { anchorSchema } from './locate.ts';

export const FIXTURE_VERSION = 'drydock-replay/v1';

const thrownSchema = z.looseObject({ name: z.string().optional(), message: z.string().optional() });

const callSchema = z.looseObject({
  args: z.array(z.unknown()).default([]),
  thisArg: z.unknown().optional(),
  return: z.unknown().optional(),
  /** True for any error, a text for its name or part of its message, or the error's fields. */
  threw: z.union([z.boolean(), z.string(), thrownSchema]).nullish(),
  argsAfter: z.array(z.unknown()).optional(),
  thisAfter: z.unknown().optional(),
});

/** `.lab/characterize/replay/<name>.json` */
export const fixtureSchema = z.looseObject({
  schemaVersion: z.unknown().optional(),
  fn: z.string().min(1),
  module: z.string().min(1).optional(),
  precision: z.number().int().min(0).max(100).optional(),
  exemptFields: z.array(z.string()).optional(),
  /** With this, the function is taken from the candidate's sources and `module` is not run. */
  anchor: anchorSchema.optional(),
  calls: z.array(callSchema),
});

export type Fixture = z.infer<typeof fixtureSchema>;
export type RecordedCall = z.infer<typeof callSchema>;

export function moduleNameOf(fn: string): string {
  return fn.replace(/[^\w.$-]/g, '_');
}

function threwAsExpected(expected: RecordedCall['threw'], thrown: unknown): boolean {
  if (!expected || thrown === undefined) return !expected && thrown === undefined;
  const { name = '', message = '' } = thrownSchema.parse(thrown);
  if (expected === true) return true;
  if (typeof expected === 'string') return `${name}: ${message}`.includes(expected);
  return (expected.name ?? name) === name && (expected.message ?? message) === message;
}

interface Rules extends Pick<Fixture, 'precision' | 'exemptFields'> {
  /** A recording notes every change to the inputs, so there silence means that none was made. */
  readonly isRecording: boolean;
}

/** Undefined when the call ended as recorded. */
export function compareCall(
  call: RecordedCall,
  outcome: CallOutcome,
  rules: Rules,
): { expected: CallOutcome; actual: CallOutcome } | undefined {
  const { precision, exemptFields } = rules;
  const canonical = (value: unknown): unknown =>
    canonicalizeEncoded(value, { precision, exemptFields });
  const isSame = (a: unknown, b: unknown): boolean => isDeepStrictEqual(canonical(a), canonical(b));
  const returned = call.return === undefined ? { $type: 'undefined' } : call.return;
  const expected: Record<string, unknown> = call.threw
    ? { threw: call.threw }
    : { return: returned };
  const actual: Record<string, unknown> = outcome.threw
    ? { threw: outcome.threw }
    : { return: outcome.return };
  let agrees =
    threwAsExpected(call.threw, outcome.threw) &&
    (Boolean(call.threw) || isSame(returned, outcome.return));
  const unchanged = rules.isRecording ? { argsAfter: call.args, thisAfter: call.thisArg } : {};
  for (const key of ['argsAfter', 'thisAfter'] as const) {
    const after = call[key] ?? unchanged[key];
    if (after === undefined || isSame(after, outcome[key])) continue;
    [expected[key], actual[key], agrees] = [after, outcome[key], false];
  }
  return agrees ? undefined : { expected, actual };
}
