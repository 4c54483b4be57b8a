import { expect, test } from 'vitest';
import { formatSample } from './bytes.ts';
import { commandRows } from './command-rows.ts';

test('shows a sample as hex or as whole typed numbers', () => {
  const sample = Buffer.from(new Float32Array([0.1, -2, 3, 4, 5, 6]).buffer).toString(
    'base64',
    0,
    22,
  );
  expect(formatSample(sample, 'float32')).toBe('0000  0.1  -2   3   4\n0010    5');
  expect(formatSample(sample, 'hex').split('\n')[1]).toBe('0010  00 00 a0 40 00 00');
  expect(formatSample('', 'uint16')).toBe('');
});

test('groups calls under the draw that they lead to, and searches all groups', () => {
  const names = ['useProgram', 'drawArrays', 'uniform1f', 'drawArrays', 'flush'];
  const capture = {
    commands: names.map((name) => ({ name })),
    draws: [1, 3].map((command) => ({ name: 'drawArrays', args: [], command })),
  } as never;
  const keys = (open: number, search: string) =>
    commandRows(capture, open, search).map(({ key }) => key);
  expect(keys(0, '')).toEqual(['draw-0', 'call-0', 'draw-1', 'draw-2']);
  expect(keys(0, 'UNIFORM')).toEqual(['draw-1', 'call-2']);
  expect(keys(0, 'flush')).toEqual(['draw-2', 'call-4']);
});
