import path from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { launchBrowser } from '../../browser/page/browser.ts';
import { withPageSession } from '../../browser/page/session.ts';
import { playScenario } from '../../browser/scenario/play.ts';
import { describeStep } from '../../protocol/scenario.ts';
import { seedApp, tinyApp } from '../../testing/apps.ts';
import { makeFolder, writeFiles } from '../../testing/fixtures.ts';
import { donorSite } from '../../workspace/site.ts';
import { runGate } from '../gate/gate.ts';
import { checkParity } from '../parity/run.ts';
import { Budget } from './budget.ts';
import { importScenario } from './import.ts';
import { scenarioOf } from './tour.ts';
import { wander } from './wander.ts';

let browser;
beforeAll(async () => void (browser = await launchBrowser()));
afterAll(() => browser.close());

const DESK = `
const reached = (name) => { console.info(name); out.textContent = name; };
rows.addEventListener('dblclick', (event) => event.target.closest('.row') && reached('delegated'));
framed.__reactProps$a = { onContextMenu() {} };
document.body.oncontextmenu = (event) => event.target === framed && reached('framework');
onkeydown = (event) => event.altKey && event.key === 'j' && reached('shortcut');
card.ondragstart = (event) => event.dataTransfer.setData('text', 'drag');
tray.ondragover = (event) => event.preventDefault();
tray.ondrop = (event) => reached(event.dataTransfer.getData('text'));
picker.onchange = async () => (await picker.files[0].text()).includes(',') && reached('upload');
next.onclick = () => { history.pushState(0, '', '?next'); setTimeout(reached, 9000, 'wait'); };
onpopstate = () => location.search || reached('back');
load.onclick = () => fetch('app.json').then(({ status }) => status > 499 && reached('failing'));
keep.onclick = () => { try { localStorage.setItem('a', 1); } catch { reached('full'); } };
matchMedia('(max-width: 500px)').onchange = () => reached('narrow');
new WebSocket('/feed').onmessage = (event) => JSON.parse(event.data).tide && reached('message');`;
const DESK_BODY = `<p id="out">Desk</p><div id="rows"><p class="row">Row</p></div><p id="framed">Menu</p>
<p id="card" draggable="true">Card</p><p id="tray">Tray</p><input id="picker" type="file" accept=".csv" hidden>
<button id="next">Next</button><button id="load">Load</button><button id="keep">Keep</button>`;

test('the explorer finds each kind of action, and its steps do the same when played', async () => {
  const workspace = await seedApp({ ...tinyApp(DESK, DESK_BODY), 'app.json': '{}' });
  const site = await donorSite(workspace);
  const settings = {
    budget: new Budget(60, 600),
    seed: 1,
    tourSteps: 60,
    patience: 0,
    readsCode: true,
  };
  const tours = await Array.fromAsync(wander(workspace, browser, site, settings));
  const reached = new Set();
  await withPageSession(browser, site, {}, (session) => {
    session.page.on('console', (line) => line.type() === 'info' && reached.add(line.text()));
    return playScenario(session, scenarioOf('found', tours));
  });
  const kinds = 'back delegated drag failing framework full message narrow shortcut upload wait';
  expect([...reached].sort().join(' ')).toBe(kinds);
});

const order = (check = 'seats.value > MOST') => `const MOST = 47;
document.forms[0].onsubmit = function book(event) {
  event.preventDefault();
  out.textContent = ${check} ? 'Too many' : 'Booked';
};`;
const ORDER_BODY = `<form><input id="seats" type="number" aria-label="Seats"><button>Book</button></form>
<p id="out">Ferry</p>`;

test('the gate finds the one value that differs, and is red with the fewest steps', async () => {
  const workspace = await seedApp(tinyApp(order(), ORDER_BODY));
  await writeFiles(workspace.root, { 'src/app.js': order('seats.value >= MOST') });
  const { verdict, reason, search } = await runGate(workspace);
  expect(search.found.steps).toEqual(['Enter “47” in “Seats”', 'Click “Book”']);
  expect([verdict, reason]).toEqual(['red', expect.stringContaining('“Booked” became “Too many”')]);
  expect((await checkParity(workspace)).verdict).toBe('red');
  const kept = await importScenario(workspace, { file: search.found.file });
  expect(kept.scenario.steps).toContainEqual(expect.objectContaining({ do: 'fill', text: '47' }));
});

test('a recording of Chrome’s is played on the donor and saved, or refused with its step', async () => {
  const workspace = await seedApp(tinyApp(order(), ORDER_BODY));
  const steps = [
    { type: 'setViewport', width: 800, height: 600 },
    { type: 'navigate', url: 'https://ferry.example/?day=1' },
    { type: 'change', value: '5', selectors: [['aria/Seats'], ['#gone']] },
    { type: 'keyDown', key: 'Meta' },
    { type: 'keyDown', key: 'a' },
    { type: 'keyUp', key: 'Meta' },
    { type: 'waitForExpression', expression: 'true' },
    { type: 'click', selectors: [['aria/Book[role="button"]'], ['xpath///form/button']] },
  ];
  const folder = await makeFolder({
    'book seats.json': `\uFEFF${JSON.stringify({ title: 'Book', steps })}`,
    'other.json': JSON.stringify({ steps: [{ type: 'hover', selectors: ['#gone'] }] }),
  });
  const { scenario, leftOut } = await importScenario(workspace, {
    file: path.join(folder, 'book seats.json'),
  });
  expect(scenario.steps.filter((step) => step.do !== 'state').map(describeStep)).toEqual([
    'Open /?day=1',
    'Make the window 800 pixels wide',
    'Enter “5” in “Seats”',
    'Press Control+a',
    'Click “Book”',
  ]);
  expect(leftOut).toEqual([expect.stringContaining('step 7 (waitForExpression)')]);
  await expect(
    importScenario(workspace, { file: path.join(folder, 'other.json') }),
  ).rejects.toThrow(/cannot do step 1 \(hover\) of .*other\.json\. Nothing visible matches #gone/);
});
