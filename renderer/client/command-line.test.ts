import { execFileSync } from 'node:child_process';
import { expect, it } from 'vitest';
import { commandLineOf } from './command-line.ts';

it('leaves out defaults, negates switches and repeats lists', () => {
  expect(commandLineOf('parity', { workspace: '/w', cache: true })).toBe('drydock parity /w');
  expect(commandLineOf('parity', { workspace: '/w', cache: false, scenario: ['a', 'b c'] })).toBe(
    "drydock parity /w --scenario=a --scenario='b c' --no-cache",
  );
});

it('has no line for an operation that only the cockpit calls', () => {
  expect(commandLineOf('board.list', {})).toBeUndefined();
});

it.skipIf(process.platform === 'win32')('keeps any text as one word in a real shell', () => {
  const text = `-it's "$(echo no)" \`x\` *;\n\\`;
  const line = commandLineOf('ledger.note', { workspace: '/a b', text });
  const printed = execFileSync('sh', ['-c', `drydock() { printf '%s\\0' "$@"; }; ${line}`]);
  expect(printed.toString().split('\0')).toEqual(['ledger', 'note', '--', '/a b', text, '']);
});
