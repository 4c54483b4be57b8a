import { expect, test } from 'vitest';
import { seedApp, tinyApp } from '../../testing/apps.ts';
import { writeFiles } from '../../testing/fixtures.ts';
import { withStagedCandidate } from '../../workspace/staging.ts';
import { emitSymbolBaseline } from '../equiv/baseline.ts';
import { runEquiv } from '../equiv/run.ts';
import { runGate } from '../gate/gate.ts';
import { findClassRenames } from './class-renames.ts';
import { withSortedKeys } from './key-order.ts';
import { checkParity } from './run.ts';

const STYLE = '.buy:hover, .md\\:wide { color: red }';
const SCRIPT = `const price = 3;
document.body.insertAdjacentHTML('beforeend', '<button title="${'long '.repeat(99)}" class="buy md:wide hook">Buy</button>');
document.querySelector('.hook').onclick = () => {
  const order = JSON.stringify({ item: 'pen', cost: { net: price, tax: 1 } });
  localStorage.setItem('order', order);
  fetch('order', { method: 'POST', body: order });
};`;

const seedShop = () =>
  seedApp({
    ...tinyApp(SCRIPT, '<link rel="stylesheet" href="app.css"><h1>Shop</h1>'),
    'app.css': STYLE,
  });

test('renamed classes and another key order are yellow, and steps follow the rename', async () => {
  const workspace = await seedShop();
  const steps = [
    { do: 'state', name: 'first' },
    { do: 'click', target: 'button.buy' },
  ];
  await writeFiles(workspace.root, { '.lab/scenarios/buy.json': JSON.stringify({ steps }) });
  const rename = (text) =>
    text.replace('buy', 'order').replace('wide', 'full').replaceAll('hook', 'js');
  const script = rename(SCRIPT).replace('net: price, tax: 1', 'tax: 1, net: price');
  const edits = new Map([
    ['src/app.js', script],
    ['src/app.css', rename(STYLE)],
  ]);
  const report = await withStagedCandidate(workspace, edits, checkParity);
  expect(report.reason).toContain('.buy to .order, .md:wide to .md:full, .hook to .js');
  expect(report).toMatchObject({ verdict: 'yellow', isOnlyMinor: true });
  expect(report.states.at(-1).minor.map(({ channel }) => channel)).toEqual([
    'requests',
    'storage',
    'snapshot',
  ]);
});

test('a class is renamed only if that was done everywhere', () => {
  const seen = (classes, styled) => ({
    lines: { snapshot: [`<p class="${classes}">`] },
    styledClasses: Object.entries(styled),
  });
  const renames = (...candidate) => [
    ...findClassRenames(seen('a b', { a: 2, b: 1 }), seen(...candidate)),
  ];
  expect(renames('c b', { c: 2, b: 1 })).toEqual([['a', 'c']]);
  expect(renames('c b', { a: 2, b: 1 })).toEqual([]);
  expect(renames('c b', { c: 1, a: 1, b: 1 })).toEqual([]);
  expect(renames('c b', { c: 1, b: 1 })).toEqual([]);
  expect(renames('b a', { b: 2, a: 1 })).toEqual([]);
});

test.each([
  ['[1,2]', '[2,1]'],
  ['{"id":9007199254740993}', '{"id":9007199254740992}'],
  ['{"a":1,"a":2}', '{"a":2,"a":1}'],
  ['{"a":1,"b":2}', '{"b":1,"a":2}'],
  ['{"a":1,"b":2', '{"b":2,"a":1'],
])('%s is not %s in another key order', (one, other) => {
  expect(withSortedKeys(`POST / ${one}`)).not.toBe(withSortedKeys(`POST / ${other}`));
});

test('to the gate a renamed symbol is yellow and a removed one red; to equiv alone both are red', async () => {
  const workspace = await seedShop();
  const workspaceRoot = workspace.root;
  await emitSymbolBaseline({ workspaceRoot });
  const symbolsAfter = async (script) => {
    await writeFiles(workspaceRoot, { 'src/app.js': script });
    const { checks } = await runGate(workspace, { parity: false });
    const alone = await runEquiv({ workspaceRoot, tiers: ['S'] });
    return [checks.find(({ id }) => id === 'S').verdict, alone.verdict];
  };
  expect(await symbolsAfter(SCRIPT.replaceAll('price', 'netPrice'))).toEqual(['yellow', 'red']);
  expect(await symbolsAfter(SCRIPT.replace('const price = 3;', '').replace('price', '3'))).toEqual([
    'red',
    'red',
  ]);
});
