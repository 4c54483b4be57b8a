import fs from 'node:fs/promises';
import path from 'node:path';
import { createServer } from 'vite';
import { afterAll, beforeAll, expect, onTestFinished, test, vi } from 'vitest';
import { checkReplay } from '../../api/equiv.ts';
import { launchBrowser } from '../../browser/page/browser.ts';
import { withPageSession } from '../../browser/page/session.ts';
import { listUnanswered } from '../../browser/replay/unanswered.ts';
import { performStep } from '../../browser/scenario/perform.ts';
import { withDevServer } from '../../prove/equiv/boot/dev-server.ts';
import { recordStep, startRecording, stopRecording } from '../../prove/explore/recorder.ts';
import { checkParity } from '../../prove/parity/run.ts';
import { runGit } from '../../support/git.ts';
import { PACKAGE_ROOT } from '../../support/installation.ts';
import { CSRF, MAIN, OWNER, PASSWORD, SESSION, startBackEnd } from '../../testing/back-end.ts';
import { makeFolder, readTree, writeFiles } from '../../testing/fixtures.ts';
import { needGit } from '../../testing/machine.ts';
import { buildCandidate } from '../../workspace/build/candidate-site.ts';
import { openWorkspace } from '../../workspace/open.ts';
import { commitAll } from '../../workspace/repository.ts';
import { donorSite } from '../../workspace/site.ts';
import { writeReport } from '../report/report.ts';
import { initWorkspace } from '../restore/intake/intake.ts';
import { planSeed } from '../restore/seed/seed.ts';
import { describeRecording } from './summary.ts';

// Tests have no display, so the user's window is a page of the headless browser.
const window = vi.hoisted(() => ({ browser: undefined }));
vi.mock('../../browser/page/visible-browser.ts', () => ({
  withVisibleBrowser: (_choice, work) => work(window.browser),
}));

const SEEN = [`Ahoy ${OWNER}`, '5 berths', '12 knots', 'Ferry due', 'Tide 6 to 1'];
const SIGN_IN = [
  { do: 'open' },
  { do: 'type', target: '#password', text: 'anything' },
  { do: 'click', target: '#enter' },
  { do: 'advance', ms: 500 },
];
const TOUR = [...SIGN_IN, { do: 'click', target: '#book' }, { do: 'click', target: '#tides' }];

let live, browser, folder, workspace, taken;

async function tour(page, password) {
  await page.fill('#password', password);
  await page.click('#enter');
  await page.getByText('4 berths').waitFor();
  await page.click('#book');
  await page.click('#tides');
  for (const words of SEEN) await page.getByText(words).waitFor();
  return page.locator('p').allTextContents();
}

async function replay(root, steps) {
  const site = await donorSite(await openWorkspace(root));
  return withPageSession(browser, site, {}, async (session) => {
    for (const step of steps) await performStep(session, step);
    const texts = await session.page.locator('p').allTextContents();
    return { texts, unanswered: await listUnanswered(session) };
  });
}

function saveScenario(steps) {
  const scenario = JSON.stringify({ steps: [...steps, { do: 'state', name: `Seen by ${OWNER}` }] });
  return writeFiles(workspace.root, { '.lab/scenarios/tour.json': scenario });
}

beforeAll(async () => {
  [live, browser, folder] = await Promise.all([startBackEnd(), launchBrowser(), makeFolder()]);
  let context, visit;
  const recordHar = { path: path.join(folder, 'visit.zip') };
  window.browser = {
    newContext: async (options) => (context = await browser.newContext({ ...options, recordHar })),
  };
  const asUser = async ([page] = context.pages()) => {
    await tour(page, PASSWORD);
    await context.storageState({ path: path.join(folder, 'state.json') });
    await page.close();
  };
  taken = await initWorkspace({
    input: live.url,
    workspaceRoot: path.join(folder, 'by window'),
    signIn: true,
    onProgress: ({ message }) => message.startsWith('Sign in') && (visit = asUser()),
  });
  await visit;
  workspace = await openWorkspace(taken.workspaceRoot);
  await writeFiles(workspace.root, Object.fromEntries(await planSeed(workspace)));
  // In place of `npm install`, for the project's config.
  const modules = path.join(PACKAGE_ROOT, 'node_modules');
  await fs.symlink(modules, path.join(folder, 'node_modules'), 'junction');
}, 120_000);

afterAll(async () => {
  live.close();
  await browser.close();
});

test('a visit in a window replays with any password, and what it lacks is named', async () => {
  expect(taken.warnings.join()).toMatch(/parts\/bill\.js, which the recording lacks/);
  expect(taken.warnings.join()).toMatch(/parts\/\*\.js by a computed name/);
  expect(await replay(workspace.root, TOUR)).toEqual({ texts: SEEN, unanswered: [] });
});

test("Playwright's zipped HAR of that visit replays too", async () => {
  const workspaceRoot = path.join(folder, 'by har');
  const { warnings } = await initWorkspace({
    input: path.join(folder, 'visit.zip'),
    workspaceRoot,
  });
  const { texts, unanswered } = await replay(workspaceRoot, TOUR);
  // Playwright keeps nothing of a stream that is still open.
  expect(texts).toEqual(SEEN.with(3, ''));
  expect(warnings.join()).toContain(`lacks the messages of ${live.url}news`);
  expect(unanswered.map(({ url }) => url)).toEqual(['/news']);
});

test('a storage state opens the app signed in, and a bare URL says that it is not', async () => {
  const storageState = path.join(folder, 'state.json');
  const [bare, signedIn] = await Promise.all([
    initWorkspace({ input: live.url, workspaceRoot: path.join(folder, 'bare') }),
    initWorkspace({ input: live.url, workspaceRoot: path.join(folder, 'by state'), storageState }),
  ]);
  expect(bare.warnings[0]).toContain('shows a sign-in form');
  expect((await replay(signedIn.workspaceRoot, [{ do: 'open' }])).texts[0]).toBe(SEEN[0]);
  const kept = JSON.stringify(await readTree(path.join(signedIn.workspaceRoot, '.lab')));
  expect(kept).toContain(CSRF);
  expect(kept).not.toContain(SESSION);
});

test('a request with no answer is listed, and is never green', async () => {
  await saveScenario([...SIGN_IN, { do: 'click', target: '#bill' }]);
  const report = await checkParity(workspace);
  expect(report.verdict).toBe('yellow');
  const { unanswered } = await describeRecording({ workspaceRoot: workspace.root });
  expect(unanswered).toContainEqual(expect.objectContaining({ url: '/api/bill', toBackEnd: true }));
});

test('a lost header is red, and no data or credential reaches what is shared', async (context) => {
  const { root } = workspace;
  await saveScenario(TOUR);
  expect((await checkParity(workspace)).verdict).toBe('green');
  onTestFinished(() => writeFiles(root, { 'src/main.js': MAIN }));
  await writeFiles(root, { 'src/main.js': MAIN.replace('x-csrf', 'x-xsrf').replace('Ahoy', 'Hi') });
  const report = await checkParity(workspace);
  expect(report.states[0].differences.map(({ channel }) => channel)).toContain('requests');
  expect(JSON.stringify(report)).not.toContain(CSRF);

  const calls = [{ args: [{ name: OWNER }], return: `Ahoy ${OWNER}` }];
  await writeFiles(root, {
    'src/greet.js': 'export const greet = ({ name }) => name;',
    '.lab/characterize/replay/greet.json': JSON.stringify({
      fn: 'greet',
      module: 'src/greet.js',
      calls,
    }),
  });
  const { issues } = await checkReplay({ workspaceRoot: root, runtime: 'node' });
  expect(issues).toMatchObject([{ message: expect.stringMatching(/^greet differs in call 1\./) }]);

  await buildCandidate(workspace, path.join(root, 'dist'));
  const page = await fs.readFile((await writeReport({ workspaceRoot: root })).file, 'utf8');
  needGit(context);
  await commitAll(root, 'All of it');
  const history = (await runGit(root, ['log', '--patch', '--text'])).stdout;
  const built = JSON.stringify(await readTree(path.join(root, 'dist')));
  const ledger = JSON.stringify(await readTree(path.join(root, '.lab/ledger')));
  for (const shared of [history, built, page, ledger]) {
    expect(shared).not.toMatch(new RegExp([OWNER, CSRF, 'Ferry due', 'data:image'].join('|')));
  }
  expect(history).toContain('src/main.js');
  expect(JSON.stringify(await readTree(root))).not.toMatch(new RegExp(`${PASSWORD}|${SESSION}`));
});

test('the recorder keeps no password', async () => {
  const { recordingId } = await startRecording(workspace);
  onTestFinished(() => void stopRecording(recordingId));
  await recordStep(recordingId, { do: 'click', target: '#password' });
  const { steps } = await recordStep(recordingId, { do: 'type', text: 'Tide-7' });
  expect(steps.at(-1).text).toBe('Xxxx!0');
});

test("the engine's own dev server does not reach the back end", async () => {
  const asked = live.countRequests();
  await withDevServer(workspace, {}, (origin) => fetch(`${origin}/api/self`));
  expect(live.countRequests()).toBe(asked);
});

test.each([
  ['development', PASSWORD],
  ['recorded', 'anything'],
])('the dev server in %s mode has a back end', async (mode, password) => {
  const server = await createServer({
    root: workspace.root,
    mode,
    logLevel: 'silent',
    configLoader: 'native',
    cacheDir: path.join(folder, 'vite'),
    server: { host: '127.0.0.1', port: 0, watch: null },
  });
  const page = await browser.newPage();
  onTestFinished(() => page.close().then(() => server.close()));
  const [url] = (await server.listen()).resolvedUrls.local;
  if (mode === 'recorded') live.close();
  await page.goto(url);
  expect(await tour(page, password)).toEqual(SEEN);
  const byName = (address) => fetch(`${address}api/users/7`).then((response) => response.json());
  expect(await page.evaluate(byName, live.url)).toEqual({ name: OWNER });
  for (const file of [
    '.lab/recording/index.json',
    `@fs${workspace.root}/.lab/recording/index.json`,
  ]) {
    expect((await fetch(url + file)).ok).toBe(false);
  }
});
