import { expect, test } from 'vitest';
import { masked } from './credentials.ts';
import { fieldsOf, pairsOfRequest } from './fields.ts';
import { Replay } from './order.ts';

/** A request is written as `METHOD /path body`. */
function requestOf(line) {
  const [, method, place, body] = /^(\w+) (\S+) ?(.*)$/s.exec(line);
  return { method, url: `https://app.example${place}`, body: Buffer.from(body) };
}

/** Returns a function that gives the number of the line whose answer a request gets. */
function play(lines, more = {}) {
  const answers = lines.map(requestOf).map((request) => {
    const fields = fieldsOf(pairsOfRequest(request));
    return { method: request.method, url: request.url, fields, status: 200, headers: {}, ...more };
  });
  const replay = new Replay({ answers, start: 0 });
  return (line) => answers.indexOf(replay.choose(requestOf(line))?.answer);
}

test('answers come in recorded order, and the last one stays', () => {
  const ask = play(['GET /job', 'GET /job', 'GET /job']);
  expect([1, 2, 3, 4].map(() => ask('GET /job'))).toEqual([0, 1, 2, 2]);
});

test('a read neither passes a write nor lags behind one', () => {
  const lines = ['GET /notes', 'GET /notes', 'POST /notes {}', 'GET /notes'];
  expect(Array(3).fill('GET /notes').map(play(lines))).toEqual([0, 1, 1]);
  expect(['GET /notes', 'POST /notes {}', 'GET /notes'].map(play(lines))).toEqual([0, 2, 3]);
});

test.each([
  ['GET /a?x=1&y=2', 'GET /a?y=2&x=1'],
  ['GET /a?_=1700000000000', 'GET /a?_=1800000000123'],
  ['GET /a?1700000000000', 'GET /a?1800000000123'],
  ['GET /days/2024-03-01', 'GET /days/2026-12-31'],
  ['POST /a {"a":1,"b":2}', 'POST /a {"b":2,"a":1}'],
  ['POST /a {"nonce":"one"}', 'POST /a {"nonce":"two"}'],
  ['POST /a user=ann&password=one', 'POST /a user=bob&password=two'],
  [
    'POST /a {"jsonrpc":"2.0","id":1,"method":"m"}',
    'POST /a {"jsonrpc":"2.0","id":8,"method":"m"}',
  ],
  ['POST /g {"query":"query A { a, b }"}', 'POST /g {"query":"query A{\\n a\\n b}"}'],
])('%s answers %s', (recorded, asked) => {
  expect(play([recorded])(asked)).toBe(0);
});

test.each([
  ['GET /a?page=1', 'GET /a?page=2'],
  ['GET /a?page=1', 'GET /a'],
  ['GET /a', 'DELETE /a'],
  ['GET /users/17', 'GET /users/18'],
  ['POST /a {"sum":10}', 'POST /a {"sum":11}'],
  ['POST /g {"query":"query A { a }"}', 'POST /g {"query":"query A { b }"}'],
  ['POST /g {"query":"{a}","variables":{"id":1}}', 'POST /g {"query":"{a}","variables":{"id":2}}'],
])('%s does not answer %s', (recorded, asked) => {
  expect(play([recorded])(asked)).toBe(-1);
});

test('the same date wins over another, and an id that the server gave is no nonce', () => {
  expect(play(['GET /a?on=2024-03-01', 'GET /a?on=2024-03-02'])('GET /a?on=2024-03-02')).toBe(1);
  expect(play(['GET /a/7f3a9c2e1b'])('GET /a/5d8e4f6a0c')).toBe(0);
  expect(play(['GET /a/7f3a9c2e1b'], { given: ['/2'] })('GET /a/5d8e4f6a0c')).toBe(-1);
});

test.each([
  'https://ann:hunter2hunter@app.example/',
  '/back?code=hunter2hunter&state=1',
  '/#access_token=hunter2hunter',
  '{"newPassword":"hunter2hunter"}',
  '(authorization: Bearer hunter2hunter)',
  '<pin>hunter2hunter</pin>',
])('the credential in %s is masked', (text) => {
  expect(masked(text)).not.toContain('hunter2');
});
