import { expect, test } from 'vitest';
import { originsOf } from './origins.ts';

test('tells the app from packages, and from a library whose map is chained in', () => {
  const own = Array.from({ length: 30 }, (_, index) => `webpack://shop/./src/part${index}.js`);
  const names = [
    'webpack://shop/./node_modules/a/node_modules/@b/c/lib/x.js',
    'webpack://Encoder/webpack/bootstrap',
    'webpack://Encoder/encode.ts',
    'webpack://shop/webpack/bootstrap',
    ...own,
  ];
  const sources = names.map((name) => ({ name, sourceRoot: '', content: null, isIgnored: false }));
  expect(originsOf(sources).slice(0, 5)).toEqual([
    { packageName: '@b/c', path: 'lib/x.js' },
    undefined,
    { packageName: 'encoder', path: 'encode.ts' },
    undefined,
    { path: 'src/part0.js' },
  ]);
});
