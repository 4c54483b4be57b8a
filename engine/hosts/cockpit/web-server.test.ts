import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs/promises';
import http from 'node:http';
import path from 'node:path';
import { text } from 'node:stream/consumers';
import { afterAll, describe, expect, it } from 'vitest';
import { engineModule } from '../../support/installation.ts';
import { makeFolder, runDrydock } from '../../testing/fixtures.ts';
import { startWebCockpit } from './web-server.ts';

const built = await makeFolder({
  'renderer/index.html': '<meta nonce="DRYDOCK_NONCE">',
  'beside.txt': 'private',
});
const cockpit = await startWebCockpit({ rendererFolder: path.join(built, 'renderer') });
const { origin, port, pathname: base } = new URL(cockpit.url);
afterAll(() => cockpit.close());

async function ask(target: string, headers = {}, body?: string) {
  const method = body === undefined ? 'GET' : 'POST';
  const request = http.request({ host: '127.0.0.1', port, path: target, method, headers });
  const [response] = await once(request.end(body), 'response');
  return { status: response.statusCode, headers: response.headers, body: await text(response) };
}

describe('the web cockpit', () => {
  it('serves its page with a policy that names a fresh nonce', async () => {
    const [first, second] = [await ask(base), await ask(base)];
    const nonce = /nonce="(.+)"/.exec(first.body)![1];
    expect(first.headers['content-security-policy']).toContain(`'nonce-${nonce}'`);
    expect(second.body).not.toContain(nonce);
  });

  it('answers through a tunnel that maps it to another port', async () => {
    expect((await ask(base, { host: 'localhost:8123' })).status).toBe(200);
  });

  it.each([
    ['no token', '/', {}, undefined],
    ['a wrong token', `/${'0'.repeat(48)}/`, {}, undefined],
    ['another host name', base, { host: `site.example:${port}` }, undefined],
    ['another origin', `${base}events`, { origin: 'http://site.example' }, undefined],
    ['another local origin', `${base}send`, { origin: 'http://127.0.0.1:1' }, '{}'],
    ['a POST with no origin', `${base}send`, {}, '{}'],
  ])('refuses %s', async (_name, target, headers, body) => {
    expect((await ask(target, headers, body)).status).toBe(403);
  });

  it('serves nothing from outside its folder', async () => {
    for (const file of ['../beside.txt', '..%2fbeside.txt', encodeURI(`${built}/beside.txt`)]) {
      const { status, body } = await ask(base + file);
      expect(status).toBeGreaterThanOrEqual(400);
      expect(body).not.toBe('private');
    }
  });

  it('stores an uploaded folder, and only inside the uploads', async () => {
    const stored = await ask(`${base}upload?path=batch/site/js/a.js`, { origin }, 'code');
    expect(await fs.readFile(path.join(stored.body, 'js/a.js'), 'utf8')).toBe('code');
    const outside = await ask(`${base}upload?path=batch/../../cockpit.json`, { origin }, '{}');
    expect(outside).toMatchObject({ status: 400, body: expect.stringContaining('leads outside') });
  });
});

describe('drydock open', () => {
  it.runIf(process.platform === 'linux').each([
    [{ DISPLAY: '', WAYLAND_DISPLAY: '' }, 'There is no display'],
    [{ DISPLAY: ':0', ELECTRON_OVERRIDE_DIST_PATH: built }, 'Electron is not installed'],
  ])('falls back to loopback with %o', async (env, reason) => {
    const child = spawn(process.execPath, [engineModule('hosts/cli/main'), 'open'], {
      env: { ...process.env, ...env, DRYDOCK_COCKPIT_BUILD: built },
    });
    try {
      const printed = String(await once(child.stdout, 'data'));
      expect(printed).toContain(reason);
      expect((await fetch(/http:\S+/.exec(printed)![0])).status).toBe(200);
    } finally {
      child.kill();
    }
  });

  it('says when the port is taken', async () => {
    const result = await runDrydock(['open', '--web', `--port=${port}`], {
      env: { DRYDOCK_COCKPIT_BUILD: built },
    });
    expect(result).toMatchObject({ exitCode: 2, stderr: expect.stringContaining('is in use') });
  });
});
