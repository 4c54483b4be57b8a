import path from 'node:path';
import * as fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { type Files, makeFolder } from '../../../testing/fixtures.ts';
import { mapOf } from '../../../testing/source-maps.ts';
import { surveyDonor } from '../audit.ts';
import { scanDonor } from '../donor.ts';
import { parseSourceMap } from './parse.ts';
import { collectSources, nameSources } from './sources.ts';

const survey = async (files: Files) => surveyDonor(await scanDonor(await makeFolder(files)));

function pathsOf(names: string[], sourceRoot = '') {
  const sources = names.map((name, index) => ({
    name,
    sourceRoot,
    content: String(index),
    isIgnored: false,
  }));
  const map = nameSources({
    path: 'a.map',
    origin: 'linked',
    status: 'valid',
    problems: [],
    bundles: [],
    sources,
  });
  const { files } = collectSources([map]);
  return files
    .sort((a, b) => Number(a.content) - Number(b.content))
    .map(({ relativePath }) => relativePath);
}

describe('names', () => {
  test.each([
    ['webpack://app/./src/x.js', 'src/x.js'],
    ['webpack://@scope/app/./src/x.js', 'src/x.js'],
    ['webpack:///./C:/work/x.js', 'work/x.js'],
    ['file:///C:/my%20work/x.js', 'my work/x.js'],
    ['file:///home/me/x.js', 'home/me/x.js'],
    ['src\\x.js', 'src/x.js'],
    ['../../src/x.js', 'src/x.js'],
    ['/../../etc/x', 'etc/x'],
    ['https://cdn.test:8080/x.js', 'cdn.test_8080/x.js'],
    ['./node_modules/css-loader/index.js!./src/a.css', 'src/a.css'],
    ['src/aux.js', 'src/_aux.js'],
    ['.git/config', '_git/config'],
    ['webpack://app/./webpack/bootstrap.js', 'webpack/bootstrap.js'],
  ])('%s → %s', (name, expected) => expect(pathsOf([name])).toEqual([expected]));

  test('a sourceRoot goes in front', () => {
    expect(pathsOf(['x.js'], 'webpack://app/src')).toEqual(['src/x.js']);
  });

  test.each([
    [
      ['a/index.js', 'b/index.js'],
      ['a/index.js', 'b/index.js'],
    ],
    [
      ['Foo.js', 'foo.js', 'foo~2.js'],
      ['Foo.js', 'foo~3.js', 'foo~2.js'],
    ],
    [
      ['../../lib/x.js', 'lib/x.js'],
      ['_up2/lib/x.js', 'lib/x.js'],
    ],
    [
      ['X.vue?vue&type=style&index=0', 'X.vue'],
      ['X~vue&type=style&index=0.vue', 'X.vue'],
    ],
    [
      ['a', 'a/b.js'],
      ['a~2', 'a/b.js'],
    ],
  ])('%j stay apart', (names, expected) => expect(pathsOf(names)).toEqual(expected));

  test('what a bundler made up is not recovered', () => {
    const names = [
      'webpack/bootstrap 1a2b',
      'webpack:///external "react"',
      'webpack://a/external%20%22fs%22',
      '\0helper',
      'webpack://a/webpack/runtime/global',
    ];
    expect(pathsOf(names)).toEqual([]);
  });

  test('any names give distinct, legal paths inside the folder', async () => {
    const piece = fc.constantFrom(
      'a',
      'A',
      '.',
      '..',
      '/',
      '\\',
      ':',
      '?',
      '*',
      ' ',
      'con',
      '~2',
      'é',
      'e\u0301',
      'file://',
      '%2f',
      'x'.repeat(300),
    );
    await fc.assert(
      fc.property(fc.array(fc.string({ unit: piece })), (names) => {
        const paths = pathsOf(names).map((file) => file.normalize().toLowerCase());
        expect(new Set(paths).size).toBe(names.length);
        for (const file of paths) {
          expect(path.posix.join('/', file)).toBe(`/${file}`);
          expect(file).not.toMatch(/[<>:"\\|?*]|[. ](\/|$)|[^/]{256}/);
          expect(paths.some((other) => other.startsWith(`${file}/`))).toBe(false);
        }
      }),
      { seed: 5, numRuns: 300 },
    );
  });
});

describe('discovery', () => {
  const map = mapOf({ 'src/a.js': `'é'; // ${'long '.repeat(3000)}` });
  const base64 = Buffer.from(map).toString('base64');
  const sections = [{ offset: { line: 0, column: 0 }, map: JSON.parse(map) }];

  test.each<[string, string, Files]>([
    [
      'a link with a query',
      'linked',
      { 'js/a.js': 'x\r\n//# sourceMappingURL=../m%20m.json?v=3\r\n', 'm m.json': map },
    ],
    [
      'a link to another host and sub-path',
      'linked',
      { 'a.js': '//@ sourceMappingURL=https://x.test/app/maps/a.map', 'maps/a.map': map },
    ],
    [
      'a link far from the end',
      'linked',
      { 'a.js': `//# sourceMappingURL=m\n${'x;'.repeat(9000)}`, m: map },
    ],
    ['a CSS map', 'linked', { 'a.css': 'a{}/*# sourceMappingURL=a.css.map */', 'a.css.map': map }],
    [
      'base64',
      'inline',
      { 'a.js': `//# sourceMappingURL=data:application/json;charset=utf-8;base64,${base64}` },
    ],
    [
      'percent-encoding',
      'inline',
      { 'a.js': `//# sourceMappingURL=data:application/json,${encodeURIComponent(map)}` },
    ],
    [
      'a page',
      'inline',
      { 'a.html': `<script>x//# sourceMappingURL=data:application/json;base64,${base64}</script>` },
    ],
    [
      'an eval string',
      'inline',
      { 'a.js': `eval("x\\n//# sourceMappingURL=data:application/json;base64,${base64}\\n");` },
    ],
    ['an index map', 'unlinked', { 'a.map': JSON.stringify({ version: 3, sections }) }],
    ['a prefix and a byte-order mark', 'unlinked', { 'a.map': `\uFEFF)]}'\n${map}` }],
  ])('reads %s', async (_title, origin, files) => {
    const found = await survey(files);
    expect(found.sourceMapReport.maps).toMatchObject([{ origin, status: 'valid' }]);
    expect(found.files.map(({ content }) => content)).toEqual(JSON.parse(map).sourcesContent);
  });

  test('names each bad map, and goes on', async () => {
    const { sourceMapReport, files } = await survey({
      'dangling.js': '//# sourceMappingURL=gone.map',
      'loader.js': 'var s = "/*# sourceMappingURL=".concat(url, " */");\n',
      'a.map': '<!doctype html><h1>404</h1>',
      'b.map': '{"version":',
      'c.map': mapOf({ 'kept.js': '' }, { version: 2 }),
      'd.map': mapOf({ 'null.js': null, 'short.js': null }, { sourcesContent: [null] }),
    });
    expect(sourceMapReport.maps).toMatchObject([
      { path: 'gone.map', status: 'missing' },
      { path: 'a.map', status: 'unreadable', problems: [expect.stringContaining('HTML')] },
      { status: 'unreadable' },
      { status: 'invalid' },
      { status: 'valid', missingSources: ['null.js', 'short.js'] },
    ]);
    expect(files.map(({ relativePath }) => relativePath)).toEqual(['kept.js']);
  });

  test('keeps both texts of a conflict, and one of an agreement', async () => {
    const { files, conflicts } = await survey({
      'a.map': mapOf({ '../src/x.js': 'one', '../src/y.js': 'same' }),
      'deep/b.map': mapOf({ '../../src/x.js': 'two', '../../src/y.js': 'same' }),
    });
    expect(files.map(({ content }) => content)).toEqual(['one', 'two', 'same']);
    expect(conflicts).toMatchObject([
      { relativePath: 'src/x.js', variants: [{ maps: ['a.map'] }, { relativePath: 'src/x~2.js' }] },
    ]);
  });
});

describe('validity', () => {
  const statusOf = (mappings: string) =>
    parseSourceMap(Buffer.from(mapOf({ a: '' }, { mappings, names: ['n'] }))).status;

  test.each(['', ';;', 'AAAA,CAACA;A', 'CAAC,DAAD', '+/////D', `i${'g'.repeat(300)}A`])(
    'accepts %s',
    (mappings) => {
      expect(statusOf(mappings)).toBe('valid');
    },
  );

  test.each(['A,', 'AA', 'AAAAAA', 'A=', 'g', 'D', 'C;D', 'ACAA', 'AAAAC', 'ggggggE'])(
    'rejects %s',
    (mappings) => {
      expect(statusOf(mappings)).toBe('invalid');
    },
  );

  test('no JSON makes it throw', async () => {
    const field = fc.constantFrom(
      'version',
      'sources',
      'sourcesContent',
      'sections',
      'mappings',
      'ignoreList',
    );
    await fc.assert(
      fc.property(fc.oneof(fc.jsonValue(), fc.dictionary(field, fc.jsonValue())), (data) => {
        expect(parseSourceMap(Buffer.from(JSON.stringify(data))).status).not.toBe('valid');
      }),
      { seed: 7 },
    );
  });
});
