import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs/promises';
import http from 'node:http';
import type { AddressInfo } from 'node:net';
import os from 'node:os';
import path from 'node:path';
import { type Page, chromium, expect, test } from '@playwright/test';
import { sandboxFlags } from '../engine/browser/page/sandbox.ts';
import { OPTIONAL_STEPS } from '../engine/protocol/operations/restore.ts';
import type { OperationInput, OperationName, OperationResult } from '../engine/protocol/table.ts';
import { removeTree, writeAtomic } from '../engine/support/files.ts';
import { PACKAGE_ROOT, engineModule } from '../engine/support/installation.ts';
import { runProgram } from '../engine/support/processes.ts';
import { withBrowser } from '../engine/browser/page/browser.ts';
import { withPageSession } from '../engine/browser/page/session.ts';
import { folderSite } from '../engine/workspace/site.ts';

test.skip(
  process.platform !== 'linux' || !process.env.DRYDOCK_E2E_ELECTRON,
  'The packaged app is tested on Linux, with Electron and a display.',
);

let scratch: string;
let executable: string;

test.beforeAll(async () => {
  scratch = await fs.realpath(await fs.mkdtemp(path.join(os.tmpdir(), 'drydock påckaged-')));
  // DRYDOCK_E2E_PACKAGED names an app that is built already, such as a release.
  executable = process.env.DRYDOCK_E2E_PACKAGED ?? (await packageApp());
});
test.afterAll(() => scratch && removeTree(scratch));
test.afterEach(() => void delete process.env.DRYDOCK_PAGE_HOST);

async function packageApp() {
  const script = path.join(PACKAGE_ROOT, 'scripts', 'package.ts');
  const args = [script, '--linux', 'dir', `-c.directories.output=${scratch}`];
  const { exitCode, stdout, stderr } = await runProgram(process.execPath, args);
  expect(exitCode, stdout + stderr).toBe(0);
  const folder = (await fs.readdir(scratch)).find((name) => name.endsWith('-unpacked'));
  return path.join(scratch, folder!, 'drydock');
}

/** Starts the app with an empty PATH and an empty home. Its fuses leave only DevTools to drive it. */
async function startApp() {
  const { DISPLAY, XAUTHORITY = path.join(os.homedir(), '.Xauthority') } = process.env;
  const home = await fs.mkdtemp(path.join(scratch, 'home-'));
  const app = spawn(executable, [...sandboxFlags(), '--remote-debugging-port=0'], {
    cwd: home,
    // With its fuse intact, the last would turn the app into plain Node.
    env: { PATH: home, HOME: home, DISPLAY, XAUTHORITY, ELECTRON_RUN_AS_NODE: '1' },
    stdio: ['ignore', 'ignore', 'pipe'],
  });
  const exited = once(app, 'exit');
  const endpoint = await new Promise<string>((resolve, reject) => {
    let log = '';
    app.stderr.on('data', (chunk) => {
      const address = /(ws:\S+)\s/.exec((log += chunk))?.[1];
      if (address) resolve(address);
    });
    void exited.then(() => reject(new Error(`The app did not start:\n${log}`)));
  });
  const context = (await chromium.connectOverCDP(endpoint, { noDefaults: true })).contexts()[0]!;
  return {
    page: context.pages()[0] ?? (await context.waitForEvent('page')),
    async stop() {
      app.kill('SIGKILL');
      await exited;
    },
  };
}

/** Calls the engine as the cockpit does. */
function call<Name extends OperationName>(page: Page, name: Name, input: OperationInput<Name>) {
  const message = JSON.stringify({ type: 'call', id: name, name, input });
  return page.evaluate<OperationResult<Name>>(`new Promise((resolve, reject) => {
    drydock.listen(({ id, type, result, error }) => {
      if (id === '${name}' && type === 'result') resolve(result);
      if (id === '${name}' && type === 'error') reject(new Error(error.message));
    });
    drydock.send(${message});
  })`);
}

/** A server of the test's own, on loopback. */
async function serve(answer: http.RequestListener) {
  const server = http.createServer(answer).unref();
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return { server, url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/` };
}

test('it carries the notices of its Node, its packages and its bundles', async () => {
  const read = (file: string) =>
    fs.readFile(path.join(executable, '..', 'resources', file), 'utf8');
  expect(await read('THIRD-PARTY-NOTICES.md')).toMatch(/^## node-linux[^]*^## playwright-core /m);
  expect(await read('engine/dist/THIRD-PARTY-NOTICES.md')).toMatch(/^## react /m);
});

test('with no Node or browser on its PATH, it restores the sample and takes a capture', async () => {
  const { page, stop } = await startApp();
  try {
    await expect(page.getByRole('button', { name: 'Try the sample' })).toBeEnabled();
    const engine = path.join(path.dirname(executable), 'resources', 'engine');
    const workspace = path.join(scratch, 'workspace');
    const report = await call(page, 'restore', {
      input: path.join(engine, 'dist', 'sample'),
      workspace,
      explore: false,
      skip: OPTIONAL_STEPS.filter((step) => step !== 'unminify'),
    });
    expect(report.verdict, report.reason).toBe('green');
    expect(report.steps.find(({ name }) => name === 'unminify')?.outcome).toBe('kept');

    // The engine can fall back to no other browser: it must be the one that shows the cockpit.
    const parity = path.join(workspace, '.lab/parity/runs', `${report.parityRunId}.json`);
    expect(await fs.readFile(parity, 'utf8')).toContain(page.context().browser()!.version());

    const capture = await call(page, 'spector.capture', { workspace, state: 'opened' });
    expect(capture.verdict, capture.summary).toBe('green');
    expect(await fs.readFile(capture.capturePath, 'utf8')).toContain('drawElements');
  } finally {
    await stop();
  }
});

test('its pages are fresh, have no privileges, and reach nothing but their site', async () => {
  let connections = 0;
  const { server, url } = await serve((_request, response) => response.end());
  server.on('connection', () => connections++);
  const folder = path.join(scratch, 'site');
  await writeAtomic(path.join(folder, 'index.html'), '<h1>An app</h1>');
  // Only a shared worker has the real WebSocket, which nothing but the proxy stops.
  await writeAtomic(
    path.join(folder, 'worker.js'),
    `onconnect = ({ ports: [port] }) => {
      const socket = new WebSocket('${url.replace('http', 'ws')}');
      socket.onopen = socket.onerror = ({ type }) => port.postMessage(type);
    };`,
  );
  const look = `(async () => ({
    earlier: localStorage.getItem('visited') ?? document.cookie,
    privileges: ['drydock', 'require', 'process'].filter((name) => name in window),
    saysElectron: /electron|drydock/i.test(navigator.userAgent),
    location: (await navigator.permissions.query({ name: 'geolocation' })).state,
    fetch: await fetch('${url}', { mode: 'no-cors' }).then(() => 'reached', () => 'refused'),
    socket: await fetch('worker.js').then((file) => file.blob()).then((code) => new Promise((end) => {
      new SharedWorker(URL.createObjectURL(code)).port.onmessage = ({ data }) => end(data);
    })),
    size: [innerWidth, devicePixelRatio],
  }))()`;
  const act = `localStorage.setItem('visited', 'yes');
    document.cookie = 'visited=yes';
    alert('Hello');
    Object.assign(document.createElement('a'), { href: 'data:,x', download: 'x.txt' }).click()`;

  process.env.DRYDOCK_PAGE_HOST = executable;
  await withBrowser({ executablePath: executable }, async (browser) => {
    const pictures: Buffer[] = [];
    for (let visit = 0; visit < 2; visit++) {
      await withPageSession(browser, folderSite(folder), {}, async (session) => {
        await session.open();
        expect(await session.page.evaluate(look)).toEqual({
          earlier: '',
          privileges: [],
          saysElectron: false,
          location: 'denied',
          fetch: 'refused',
          socket: 'error',
          size: [1024, 1],
        });
        pictures.push(await session.screenshot());
        await session.page.evaluate(act);
        await expect.poll(() => session.notices).toEqual(['alert: Hello', 'download: x.txt']);
        await session.page.evaluate(`document.body.style.color = 'red'`);
        expect((await session.screenshot()).equals(pictures[0]!)).toBe(false);
      });
    }
    expect(pictures[0]!.equals(pictures[1]!)).toBe(true);
  });
  expect(connections).toBe(0);
});

test('it takes in a live site, and sends the page’s cookie for its source map', async () => {
  const { url } = await serve(({ url: file, headers }, response) => {
    const send = (type: string, body: string) =>
      response.writeHead(200, { 'content-type': type, 'set-cookie': 'pass=1' }).end(body);
    if (file === '/') send('text/html', '<h1>Live</h1><script src="app.js"></script>');
    else if (file === '/app.js') send('text/javascript', '0\n//# sourceMappingURL=app.js.map');
    else if (file === '/app.js.map' && headers.cookie === 'pass=1') send('application/json', '{}');
    else response.writeHead(404).end();
  });
  const workspace = path.join(scratch, 'live');
  const args = [
    engineModule('hosts/cli/main'),
    'init',
    url,
    workspace,
    '--executable-path',
    executable,
  ];
  const { exitCode, stderr } = await runProgram(process.execPath, args, {
    env: { ...process.env, DRYDOCK_PAGE_HOST: executable, DRYDOCK_HOME: scratch },
  });
  expect(exitCode, stderr).toBe(0);
  expect(await fs.readdir(path.join(workspace, 'asl', 'donor'))).toContain('app.js.map');
});
