import { createHash } from 'node:crypto';
import * as fc from 'fast-check';
import { parse, serialize } from 'parse5';
import { expect, test } from 'vitest';
import { decodeHtml } from '../../../code/html.ts';
import { seedApp } from '../../../testing/apps.ts';
import { writeFiles } from '../../../testing/fixtures.ts';
import { withCandidateSite } from '../../../workspace/build/candidate-site.ts';
import { comparePages } from './compare.ts';

const policy = (script) =>
  `<meta http-equiv="Content-Security-Policy" content="script-src 'self' 'sha256-${createHash('sha256').update(script).digest('base64')}'">`;
const messageOf = (donor, candidate, options) =>
  comparePages(donor, candidate, options).differences[0]?.message;

test('the page that a seeded project builds matches the donor’s', async () => {
  const bytes = Buffer.from(
    `<!doctype html><meta charset="windows-1252">${policy('go(1)')}<title>Café</title>
<link rel=stylesheet href="css/../a.css" integrity="sha256-x"><style media="print">p{top:0}</style>
<p>Hello</p><script src='/a.js?v=1' defer></script><script>go(1)</script>`,
    'latin1',
  );
  const workspace = await seedApp({ 'index.html': bytes, 'a.css': 'a{}', 'a.js': 'a()' });
  await writeFiles(workspace.root, { 'src/index.inline.js': 'go(1);\n' });
  const built = await withCandidateSite(workspace, {}, async (site) =>
    String(await site.read('index.html')),
  );
  const donor = decodeHtml(bytes).text;
  const { differences, assumptions, embedded } = comparePages(donor, built);
  expect(differences).toEqual([]);
  expect(assumptions.toSorted()).toEqual(['integrity', 'page-encoding', 'page-links', 'page-text']);
  const textOf = (text, { start, end }) => text.slice(start, end);
  expect(
    embedded.map((pair) => [pair.kind, textOf(donor, pair.donor), textOf(built, pair.candidate)]),
  ).toEqual([
    ['style', 'p{top:0}', 'p{top:0}'],
    ['classic', 'go(1)', 'go(1);\n'],
  ]);
});

test.each([
  ['<!doctype html><p>', '<p>', 'where the donor has a doctype'],
  ['<b>a</b> <b>b</b>', '<b>a</b><b>b</b>', 'white space'],
  ['<p><!--$--></p>', '<p><!--$?--></p>', 'comment differs'],
  ['<p onclick="a()">', '<p onclick="b()">', 'onclick attribute of <p> differs'],
  [
    '<script defer src=a.js></script>',
    '<script src=a.js></script>',
    'defer attribute of <script> was removed',
  ],
  [
    '<template><script>a</script></template>',
    '<template><script>b</script></template>',
    'text differs',
  ],
  [
    '<script type=application/json>[1]</script>',
    '<script type=application/json>[2]</script>',
    'text differs',
  ],
  [
    '<script type=importmap>{"a b":1}</script>',
    '<script type=importmap>{"ab":1}</script>',
    'import map',
  ],
  ['<svg><script>a&lt;b</script></svg>', '<svg><script>a&gt;b</script></svg>', 'text differs'],
  ['<script>a</script>', '<script>a', 'text of <script>'],
  ['<script src=/a.js></script>', '<script src=a.js></script>', 'src attribute'],
  ['<script src=a.js?1></script>', '<script src=a.js?2></script>', 'src attribute'],
  [
    '<base href=/x/><script src=a.js></script>',
    '<base href=/x/><script src=/a.js></script>',
    'src attribute',
  ],
  ['<link href=//cdn.example/a integrity=x>', '<link href=//cdn.example/a>', 'was removed'],
  ['<link href=a.css integrity=x>', '<link href=a.css integrity=x>', 'pins a file'],
  ['<meta charset=utf-8>', '<meta charset=latin1>', 'charset attribute'],
  [`${policy('a')}<script>a</script>`, `${policy('a')}<script>a;</script>`, 'content attribute'],
  [`${policy('b')}<script>a</script>`, `${policy('a')}<script>a</script>`, 'content attribute'],
])('tells %s from %s', (donor, candidate, message) => {
  expect(messageOf(donor, candidate)).toContain(message);
});

test.each([
  ['<P CLASS=a>&#38;<br/>\r\n', '<html><head>\n</head><body><p class="a">&amp;<br>\n</p>'],
  ['<script type=importmap>{"a":"b"}</script>', '<script type=importmap>\n{ "a": "b" }\n</script>'],
  [
    '<script src=../a.js></script>',
    '<script src=/app/a.js></script>',
    { basePath: '/app/', page: 'x/y.html' },
  ],
  ['<link href=a.css integrity=x>', '<link href=a.css integrity=x>', { isUnchanged: () => true }],
])('%j matches %j', (donor, candidate, options) => {
  expect(messageOf(donor, candidate, options)).toBeUndefined();
});

test('the rows of a fragment count, although a document would drop their tags', () => {
  const row = (cell: string) => `<tr><td ${cell}>1</td></tr>`;
  expect(comparePages(row('class=a'), row('class="a"')).differences).toEqual([]);
  expect(comparePages(row('class=a'), row('class=b')).differences).toHaveLength(1);
});

test('a page that differs is one unit, and its scripts are still paired', () => {
  const candidate = '<p>Hello, you</p><script>added()</script><script>kept();</script>';
  const { differences, embedded } = comparePages(
    '<p>Hello, me</p><script>kept()</script>',
    candidate,
  );
  expect(differences).toMatchObject([
    { candidate: { start: 0, end: candidate.length, at: candidate.indexOf('you') } },
  ]);
  expect(embedded).toMatchObject([{ candidate: { start: candidate.indexOf('kept') } }]);
});

test('a mutant matches only if it parses to the same document, or the change is handed back', async () => {
  const page = `<!doctype html><html lang=en><title>Shop</title><style>p{top:0}</style><body onload="go()">
<form action="/buy"><input name=qty value="1" required><textarea> a </textarea></form><!--mark--><pre>a  b</pre>
<template><b>row</b></template><svg viewBox="0 0 1 1"><use xlink:href="#a"/></svg><table><tr><td>1</table>
<script type="application/json">{"a":1}</script><script type=module>go()</script><script src="a.js" async></script>`;
  const original = serialize(parse(page));
  const insertion = fc.constantFrom('', '<b>', '</p>', '<!--', ...' \n"=/<>Aa1');
  let differed = 0;
  await fc.assert(
    fc.property(fc.nat(page.length), fc.nat(3), insertion, (at, removed, added) => {
      const mutant = page.slice(0, at) + added + page.slice(at + removed);
      const { differences, embedded, assumptions } = comparePages(page, mutant);
      if (differences.length > 0) return void differed++;
      const restored = embedded.reduceRight(
        (text, { donor, candidate }) =>
          text.slice(0, candidate.start) +
          page.slice(donor.start, donor.end) +
          text.slice(candidate.end),
        mutant,
      );
      const read = serialize(parse(restored))
        .replace(/<head>.*<body/s, (head) =>
          assumptions.includes('page-text') ? head.replace(/>\s+</g, '><') : head,
        )
        .replace(/(?<=src=")[^"]*/, (link) =>
          assumptions.includes('page-links')
            ? new URL(link, 'http://site').href.replace('http://site/', '')
            : link,
        );
      expect(read).toBe(original);
    }),
    { seed: 16, numRuns: 2000 },
  );
  expect(differed).toBeGreaterThan(1000);
});
