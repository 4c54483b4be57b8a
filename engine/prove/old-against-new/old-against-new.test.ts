import { expect, test } from 'vitest';
import { seedApp, tinyApp } from '../../testing/apps.ts';
import { writeFiles } from '../../testing/fixtures.ts';
import { runGate } from '../gate/gate.ts';
import { loadOldAgainstNew } from './run.ts';

const SCRIPT = `(() => {
const MOST = 10;
let clicks = 0;
function validate(qty) { return qty > MOST ? 'Too many' : 'Fine'; }
const shipping = (weight) => (weight < 20 ? 3 : 9);
function percent(share) { return share > 100 ? 100 : share; }
function count() { clicks += 1; }
function total(items) { let sum = 0; for (const { cost } of items) sum += cost; return sum; }
function area(width, height) { return width * height + width; }
function label() { return 'Area ' + area(2, 3); }
function unused(n) { return n * 2; }
class Box { constructor(size = 1) { this.size = size; } set side(size) { this.size = size * size; } }
async function save() {
  const open = indexedDB.open('notes');
  open.onupgradeneeded = () => open.result.createObjectStore('notes');
  await new Promise((resolve) => (open.onsuccess = resolve));
  const writing = open.result.transaction('notes', 'readwrite');
  writing.objectStore('notes').put('text', 1);
  await new Promise((resolve) => (writing.oncomplete = resolve));
  state.textContent = 'Saved';
}
window.keep = [unused];
fetch('parcel.json').then((answer) => answer.json()).then(({ weight }) => (cost.textContent = shipping(weight)));
go.onclick = () => {
  count();
  new Box().side = 3;
  const qty = Number(field.value);
  out.textContent = [validate(qty), percent(Math.min(qty, 50)), total([{ cost: 2 }, { cost: 5 }]), label()];
};
store.onclick = save;
})();`;
const BODY = `<input id="field"><button id="go">Go</button><button id="store">Save</button>
<p id="out"></p><p id="state"></p><p id="cost"></p>`;
const STEPS = [
  { do: 'type', target: '#field', text: '3' },
  { do: 'click', target: '#go' },
  { do: 'click', target: '#store' },
];

async function shopWith(edits) {
  const workspace = await seedApp({ ...tinyApp(SCRIPT, BODY), 'parcel.json': '{"weight":7}' });
  await writeFiles(workspace.root, {
    '.lab/scenarios/buy.json': JSON.stringify({ steps: STEPS }),
    'src/app.js': edits.reduce((text, [from, to]) => text.replace(from, to), SCRIPT),
  });
  return workspace;
}

test('a difference is red only on an input that the app passes', async () => {
  const workspace = await shopWith([
    ['qty > MOST', 'qty >= MOST'],
    ['weight < 20', 'weight <= 20'],
    ['share > 100 ? 100', 'share > 100 ? 99'],
    ['clicks += 1', 'clicks += 2'],
    [/let sum.*return sum;/, 'return items.reduce((sum, item) => sum + item.cost, 0);'],
    ['area(width, height)', 'area(height, width)'],
    ['area(2, 3)', 'area(3, 2)'],
    ['n * 2', 'n + 2'],
    ['size * size', 'size ** 2'],
    ['await new Promise((resolve) => (writing', 'new Promise((resolve) => (writing'],
  ]);
  const gate = await runGate(workspace, { callSeconds: 600, searchSteps: 0 });
  expect(gate).toMatchObject({ verdict: 'red', failedStage: 'parity' });
  expect(gate.reason).toMatch(/^Old against new: src\/app.js:\d/);
  const report = await loadOldAgainstNew(workspace);
  const found = Object.fromEntries(report.functions.map((one) => [one.name, one]));
  expect(report.verdict).toBe('red');
  expect(found.validate).toMatchObject({
    outcome: 'differs',
    message: 'With qty = 10 it returned "Fine", and now returns "Too many".',
    difference: { grounds: expect.stringContaining('10 is typed into #field') },
  });
  expect(found.shipping).toMatchObject({
    outcome: 'differs',
    difference: { input: 'weight = 20' },
  });
  expect(found.count).toMatchObject({ outcome: 'differs', difference: { now: 'sets clicks = 2' } });
  expect(found.save).toMatchObject({ outcome: 'differs', difference: { aspect: 'order' } });
  // The app holds the value to 50, and never calls the other.
  expect(found.percent).toMatchObject({ outcome: 'warning', difference: { input: 'share = 101' } });
  expect(found.unused.outcome).toBe('warning');
  // Its caller has changed with it, and the rest are rewrites that keep the behaviour.
  for (const name of ['area', 'label']) expect(found[name].outcome).not.toBe('differs');
  for (const name of ['total', 'side']) expect(found[name].outcome).toBe('no-difference');
});
