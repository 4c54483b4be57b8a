// A small app with a sign-in, and its live server on loopback.
import { once } from 'node:events';
import http from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';
import { WebSocketServer } from 'ws';

export const OWNER = 'Marisol Quayle';
export const PASSWORD = 'harbour-light-7';
export const SESSION = 's9f3k2m7q4x8b1z6';
export const CSRF = 'c4t7w2p9n5v1d8h3';

const PAGE = `<!doctype html><title>Berths</title>
<form id="form" hidden><input id="name"><input id="password" type="password"><button id="enter">Enter</button></form>
<button id="book" hidden>Book</button><button id="tides" hidden>Tides</button><button id="bill" hidden>Bill</button>
<p id="who"></p><p id="count"></p><p id="wind"></p><p id="news"></p><p id="tide"></p>
<script type="module" src="/main.js"></script>`;

export const MAIN = `const say = (id, words) => (document.getElementById(id).textContent = words);
const on = (id, action) => (document.getElementById(id).onclick = action);
export function post(url, data) {
  const headers = { 'x-csrf': /csrf=(\\w+)/.exec(document.cookie)?.[1] ?? '' };
  return fetch(url, { method: 'POST', headers, body: JSON.stringify(data) });
}
export function greeting(user) {
  return 'Ahoy ' + user.name;
}
async function count() {
  const response = await fetch('/api/berths?_=' + Date.now());
  say('count', response.headers.get('x-count') + ' berths');
}
async function start() {
  const response = await fetch('/api/self');
  document.getElementById('form').hidden = response.ok;
  if (!response.ok) return;
  for (const button of document.querySelectorAll('body > button')) button.hidden = false;
  say('who', greeting(await response.json()));
  const socket = new WebSocket('ws://' + location.host + '/wind');
  const nonce = crypto.randomUUID();
  socket.onopen = () => socket.send(JSON.stringify({ ask: 'wind', nonce }));
  socket.onmessage = ({ data }) => JSON.parse(data).nonce === nonce && say('wind', JSON.parse(data).knots + ' knots');
  new EventSource('/news').addEventListener('ship', ({ data }) => say('news', data));
  await count();
}
on('enter', async (event) => {
  event.preventDefault();
  const [name, password] = ['name', 'password'].map((id) => document.getElementById(id).value);
  if ((await post('/api/enter', { name, password })).ok) start();
});
on('book', () => post('/api/berths', { boat: 'Petrel' }).then(count));
on('tides', async ({ target }) => say('tide', await (await import('./parts/' + target.id + '.js')).read()));
on('bill', () => fetch('/api/bill').then(() => import('./parts/bill.js')));
start();`;

const TIDES = `import { post } from '../main.js';
const ask = async (query, variables) => (await (await post('/graphql', { query, variables })).json()).data;
export async function read() {
  const { high } = await ask('query High($day: String) { high(day: $day) }', { day: new Date().toISOString() });
  const { low } = await ask('query Low { low }');
  return 'Tide ' + high + ' to ' + low;
}`;

const FILES: Record<string, string> = { '/': PAGE, '/main.js': MAIN, '/parts/tides.js': TIDES };

export async function startBackEnd() {
  let berths = 4;
  let requests = 0;
  const server = http.createServer(async (request, response) => {
    requests++;
    const { method, headers } = request;
    const [place = ''] = request.url?.split('?') ?? [];
    const body = await text(request);
    const json = (status: number, data: object, more = {}) =>
      response
        .writeHead(status, { 'content-type': 'application/json', ...more })
        .end(JSON.stringify(data));
    if (FILES[place]) {
      const type = place === '/' ? 'text/html' : 'text/javascript';
      return response.writeHead(200, { 'content-type': type }).end(FILES[place]);
    }
    if (place.includes('.')) return response.writeHead(404).end();
    if (method === 'POST' && headers.origin !== `http://${headers.host}`) return json(403, {});
    if (place === '/api/enter') {
      if (JSON.parse(body).password !== PASSWORD) return json(401, {});
      berths = 4;
      return json(
        200,
        {},
        { 'set-cookie': [`session=${SESSION}; Path=/; HttpOnly`, `csrf=${CSRF}; Path=/`] },
      );
    }
    if (!headers.cookie?.includes(SESSION)) return json(401, {});
    if (method === 'POST' && headers['x-csrf'] !== CSRF) return json(403, {});
    if (place === '/api/self')
      return json(302, {}, { location: `http://${headers.host}/api/users/7` });
    if (place === '/api/users/7') return json(200, { name: OWNER });
    if (place === '/graphql')
      return json(200, { data: body.includes('High') ? { high: 6 } : { low: 1 } });
    if (place === '/api/berths')
      return json(200, {}, { 'x-count': method === 'POST' ? ++berths : berths });
    response.writeHead(200, { 'content-type': 'text/event-stream' });
    return response.write('event: ship\ndata: Ferry due\n\n');
  });
  const sockets = new WebSocketServer({ server }).on('connection', (socket) => {
    socket.on('message', (data) =>
      socket.send(JSON.stringify({ nonce: JSON.parse(String(data)).nonce, knots: 12 })),
    );
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/`,
    countRequests: () => requests,
    close() {
      for (const socket of sockets.clients) socket.terminate();
      server.close().closeAllConnections();
    },
  };
}
