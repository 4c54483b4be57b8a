import path from 'node:path';
import { expect, test } from 'vitest';
import { respond } from '../../../browser/page/respond.ts';
import { exists } from '../../../support/files.ts';
import { makeFolder } from '../../../testing/fixtures.ts';
import { harEntry, pairsOf, writeHar } from '../../../testing/har.ts';
import { openWorkspace } from '../../../workspace/open.ts';
import { holdsData } from '../../../workspace/recording.ts';
import { donorSite } from '../../../workspace/site.ts';
import { PAGE_ORIGIN } from '../../../workspace/urls.ts';
import { backEndOf } from '../seed/back-end.ts';
import { collectHar, listHarPages } from './from-har.ts';
import { initWorkspace } from './intake.ts';

const AT = 'https://shop.example';
const JSON_TYPE = 'application/json';
const HTML = '<script src="/app.js"></script><iframe src="https://ads.example/b"></iframe>';
const page = (more) => harEntry(`${AT}/`, 'text/html', HTML, more);
const script = harEntry(`${AT}/app.js`, 'text/javascript', 'go()');

async function collect(entries, choices = {}) {
  const site = await collectHar(await writeHar(entries), choices);
  return { ...site, ...site.recording.recording, warned: site.warnings.join('\n') };
}

test('the app is neither the sign-in host nor a frame, and the user can choose another', async () => {
  const large = `<script>${'x();'.repeat(999)}</script>`;
  const entries = [
    harEntry('https://login.example/authorize?state=1', 'text/html', large),
    harEntry('https://ads.example/b', 'text/html', large),
    page(),
    script,
  ];
  const others = ['https://login.example/authorize', 'https://ads.example/b'];
  expect(await listHarPages(await writeHar(entries))).toEqual([`${AT}/`, ...others]);
  expect((await collect(entries)).warned).toContain(`${AT}/ was taken as the app`);
  expect((await collect(entries, { app: 'ads.example' })).origin).toBe('https://ads.example');

  const workspaceRoot = path.join(await makeFolder(), 'new');
  const refused = initWorkspace({
    input: await writeHar(entries),
    workspaceRoot,
    app: 'no.example',
  });
  await expect(refused).rejects.toThrow(`Give --app one of its pages: ${others[0]}`);
  expect(await exists(workspaceRoot)).toBe(false);
});

test('the headers that isolate a page are served', async () => {
  const headers = {
    'cross-origin-opener-policy': 'same-origin',
    'cross-origin-embedder-policy': 'require-corp',
  };
  const workspaceRoot = await makeFolder();
  await initWorkspace({ input: await writeHar([page({ headers }), script]), workspaceRoot });
  const site = await donorSite(await openWorkspace(workspaceRoot));
  const request = { method: 'GET', url: `${PAGE_ORIGIN}/`, isNavigation: true };
  expect((await respond(site, request)).headers).toMatchObject(headers);
});

test('ranges that cover a file give the file, and others are named', async () => {
  const part = (name, text, span) =>
    harEntry(`${AT}/${name}`, 'audio/mpeg', btoa(text), {
      status: 206,
      headers: { 'content-range': `bytes ${span}/6` },
      content: { encoding: 'base64' },
    });
  const parts = [
    part('a.mp3', 'cdef', '2-5'),
    part('a.mp3', 'abc', '0-2'),
    part('b.mp3', 'ab', '0-1'),
  ];
  const { files, warned } = await collect([page(), script, ...parts]);
  expect(String(files.get('a.mp3'))).toBe('abcdef');
  expect(warned).toContain(`only parts of ${AT}/b.mp3`);
});

test.each([
  ['shorter than its size', 'go(', 900],
  ["at Firefox's limit", 'a'.repeat(2 ** 20), 2 ** 20],
])('a body that is %s is left out, with the way to record it', async (_name, text, size) => {
  const cut = harEntry(`${AT}/app.js`, 'text/javascript', text, { content: { size } });
  const { files, warned } = await collect([page(), cut]);
  expect(files.has('app.js')).toBe(false);
  expect(warned).toMatch(/cut the body of \S+app\.js short.*responseBodyLimit/);
});

test("Chrome's frames and events are kept, and a sanitised export is noticed", async () => {
  const _webSocketMessages = [
    { type: 'send', time: 1_700_000_000, opcode: 1, data: '{"token":"t0p5ecret9"}' },
    { type: 'receive', time: 1_700_000_000.25, opcode: 2, data: 'AQI=' },
  ];
  const { streams, warned } = await collect([
    page(),
    harEntry(`${AT}/app.js`, 'text/javascript', 'go(document.cookie)'),
    harEntry(`${AT}/in`, JSON_TYPE, '{}', {
      request: { method: 'POST', postData: { text: 'password=x' } },
    }),
    harEntry('wss://shop.example/live', 'x-unknown', '', {
      status: 101,
      entry: { _webSocketMessages },
    }),
    harEntry(`${AT}/news`, 'text/event-stream', 'id: 4\nevent: sale\ndata: a\ndata: b\n\n'),
  ]);
  expect(streams[0].frames[1]).toMatchObject({ at: 250, binary: true, data: 'AQI=' });
  expect(streams[1].frames).toMatchObject([{ id: '4', event: 'sale', data: 'a\nb' }]);
  expect(JSON.stringify(streams)).not.toContain('t0p5ecret9');
  expect(warned).toContain('with sensitive data');
});

test("Firefox's redirects, cached files and order are put right", async () => {
  const at = (second) => ({ startedDateTime: `2025-01-01T10:00:0${second}.000+01:00` });
  const { answers, files } = await collect([
    harEntry(`${AT}/api/new`, JSON_TYPE, '[1]', { entry: at(4) }),
    harEntry(`${AT}/api/old`, JSON_TYPE, '[1]', {
      status: 302,
      headers: { Location: 'new' },
      entry: at(3),
    }),
    page({ entry: at(1) }),
    harEntry(`${AT}/app.js`, 'application/x-javascript', 'go()', { status: 304, entry: at(2) }),
  ]);
  expect(String(files.get('app.js'))).toBe('go()');
  expect(answers).toMatchObject([
    { status: 302, headers: { location: 'new' }, body: undefined },
    { status: 200 },
  ]);
});

test("Safari's joined cookies are taken apart, and only those that scripts read are kept", async () => {
  const joined =
    'sid=k3y9a7b5c1; HttpOnly, theme=dark; Expires=Wed, 01 Jan 2098 00:00:00 GMT; Path=/, gone=; Max-Age=0; Path=/';
  const { answers } = await collect([
    page(),
    script,
    harEntry(`${AT}/api/in`, JSON_TYPE, '{}', { headers: { 'Set-Cookie': joined } }),
  ]);
  expect(answers[0].cookies).toEqual(['theme=dark; Path=/', 'gone=; Path=/; Max-Age=0']);
});

test("a user's data is no file of the app, unless the user says so", async () => {
  const token = 'a1b2c3d4e5f6g7h8';
  const signedIn = { request: { headers: pairsOf({ Authorization: `Bearer ${token}` }) } };
  const entries = [
    harEntry(`${AT}/?token=${token}`, 'text/html', `${HTML}<meta content="${token}">`),
    script,
    harEntry(`${AT}/logo.png`, 'image/png', 'logo'),
    harEntry(`${AT}/avatars/7.png`, 'image/png', 'face'),
    harEntry(`${AT}/orders.json`, JSON_TYPE, '[7]', signedIn),
    harEntry('https://api.shop.example/me', JSON_TYPE, '{}', signedIn),
    harEntry('https://maps.example/near', JSON_TYPE, '{}'),
  ];
  const site = await collect(entries);
  expect([...site.files.keys()].sort()).toEqual(['app.js', 'index.html', 'logo.png']);
  expect([site.open, ...site.files.values(), site.warned].join()).not.toContain(token);
  expect(backEndOf(AT, site).others).toEqual(['https://api.shop.example']);
  const { files } = await collect(entries, { public: ['/orders.json'], private: ['*.png'] });
  expect([...files.keys()].sort()).toEqual(['app.js', 'index.html', 'orders.json']);
});

test("a beacon is nobody's data", async () => {
  const beacon = harEntry('https://stats.example/hit', '', '', {
    status: 204,
    request: { method: 'POST' },
  });
  expect(holdsData(await collect([page(), script, beacon]))).toBe(false);
});

test("the chunks in webpack's table that the recording lacks are named", async () => {
  const table = 'r.p="/";r.u=e=>"js/"+({7:"cart"}[e]||e)+"."+{7:"aa",9:"bb"}[e]+".js"';
  const { gaps } = await collect([
    page(),
    harEntry(`${AT}/app.js`, 'text/javascript', table),
    harEntry(`${AT}/js/9.bb.js`, 'text/javascript', '1'),
  ]);
  expect(gaps).toEqual([{ kind: 'chunk', url: `${AT}/js/cart.aa.js` }]);
});
