import { expect, test } from 'vitest';
import { withBrowser } from '../../../browser/page/browser.ts';
import { FIRST_SCREEN } from '../../../browser/scenario/store.ts';
import { seedApp, tinyApp } from '../../../testing/apps.ts';
import { STALLED_PAGES, WORKING_PAGES } from '../../../testing/first-screens.ts';
import { writeFiles } from '../../../testing/fixtures.ts';
import { donorSite } from '../../../workspace/site.ts';
import { recordScenario } from '../record.ts';
import { checkParity } from '../run.ts';
import { doubtsAboutStart } from './doubts.ts';
import { loadFirstScreen, lookAtFirstScreen } from './first-screen.ts';

const fileOf = (name) => `${name.toLowerCase().replace(/\W+/g, '-')}.html`;
const PAGES = [...STALLED_PAGES, ...WORKING_PAGES.map(([name, html]) => [name, 'started', html])];

test('a screen that stands in the way is told from the app', { timeout: 240_000 }, async () => {
  const files = Object.fromEntries(PAGES.map(([name, , html]) => [fileOf(name), html]));
  const router = PAGES.find(([name]) => name.startsWith('a router'))[2];
  const site = await donorSite(await seedApp({ ...files, 'index.html': router }));
  const found = {};
  await withBrowser({}, async (browser) => {
    for (const [name] of PAGES) {
      const opened = { ...site, open: fileOf(name) };
      const options = { label: name, watchStart: true };
      const { startDoubt, fault } = await recordScenario(browser, opened, FIRST_SCREEN, options);
      found[name] = fault ?? startDoubt?.kind ?? 'started';
    }
  });
  expect(found).toEqual(Object.fromEntries(PAGES.map(([name, kind]) => [name, kind])));
});

test('parity is yellow at a sign-in form, until a scenario goes through it', async () => {
  const workspace = await seedApp(
    tinyApp(
      `document.querySelector('button').onclick = () => { document.body.innerHTML = '<h1>Orders</h1>'; };`,
      '<input type="password"><button>Go</button>',
    ),
  );
  const screen = await lookAtFirstScreen(workspace);
  expect(screen).toMatchObject({ verdict: 'yellow', address: '/', doubt: { kind: 'sign-in' } });
  expect(await loadFirstScreen(workspace)).toEqual(screen);
  expect(await checkParity(workspace)).toMatchObject({ verdict: 'yellow', reason: screen.reason });

  const steps = [
    { do: 'state', name: 'the form' },
    { do: 'type', target: 'input', text: 'test-only' },
    { do: 'click', target: 'button' },
  ];
  await writeFiles(workspace.root, { '.lab/scenarios/in.json': JSON.stringify({ steps }) });
  expect((await checkParity(workspace)).verdict).toBe('green');
});

test('a scenario that opens another page neither raises nor clears the doubt', () => {
  const doubt = { kind: 'not-found', cause: 'Cause.', nextStep: 'Step.' };
  const at = (url, doubt) => ({ scenario: { steps: [{ do: 'open', url }] }, doubt });
  expect(doubtsAboutStart([at(undefined), at('nowhere', doubt)])).toEqual([]);
  expect(doubtsAboutStart([at(undefined, doubt), at('about')])).toHaveLength(1);
  expect(doubtsAboutStart([at('nowhere', doubt)])).toHaveLength(1);
});
