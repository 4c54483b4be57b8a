import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { canonicalize } from '../../api/equiv.ts';
import { decodeValue, encodeValue } from './values.ts';

test('values survive the trip through JSON', () => {
  const anything = fc.anything({
    withBigInt: true,
    withMap: true,
    withSet: true,
    withTypedArray: true,
    withDate: true,
    key: fc.constantFrom('a', 'value', '$type'),
  });
  const property = fc.property(anything, (value) => {
    expect(decodeValue(JSON.parse(JSON.stringify(encodeValue(value))))).toEqual(value);
  });
  return fc.assert(property, { seed: 1, numRuns: 300 });
});

test('sorts keys and drops rounding noise, but keeps small numbers apart', () => {
  expect(JSON.stringify(canonicalize({ b: 0.1 + 0.2, a: -0 }))).toBe('{"a":0,"b":0.3}');
  expect(canonicalize(1.23456, { precision: 2 })).toBe(1.23);
  expect(canonicalize(1e-20)).not.toBe(canonicalize(2e-20));
  const special = [NaN, Infinity, undefined, null, 'NaN', 1n, new Set([1]), new Map(), {}];
  expect(new Set(special.map((value) => JSON.stringify(canonicalize(value)))).size).toBe(
    special.length,
  );
});

test('exempts fields by their path from the root', () => {
  const exemptFields = ['events.0.timestamp', 'meta.uuid'];
  const value = { events: [{ timestamp: 1 }, { timestamp: 2 }], meta: { uuid: 'x' }, uuid: 'y' };
  expect(canonicalize(value, { exemptFields })).toEqual({
    events: [{}, { timestamp: 2 }],
    meta: {},
    uuid: 'y',
  });
});

test('copes with cycles, and hashes what is over maxBytes', () => {
  const cycle: Record<string, unknown> = {};
  cycle.self = cycle;
  expect(canonicalize(cycle)).toEqual({ self: { $type: 'circular', value: 0 } });
  const [a, b] = ['a', 'b'].map((end) => canonicalize('x'.repeat(500) + end, { maxBytes: 200 }));
  expect(a).toMatchObject({ $type: 'truncated', bytes: 503 });
  expect(a).not.toEqual(b);
});
