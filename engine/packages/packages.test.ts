import { createSync } from 'tar';
import { expect, test } from 'vitest';
import { makeFolder } from '../testing/fixtures.ts';
import { listPublicModules, openPackage } from './resolve.ts';
import { readTarball } from './tarball.ts';

test('a package offers what its exports allow a browser, and nothing that they shut', async () => {
  const exports = { '.': { node: './n.js', import: './m.js' }, './*': './x/*.js', './own/*': null };
  const files = { 'n.js': '', 'm.js': '', 'x/a.js': '', 'x/own/b.js': '' };
  const folder = await makeFolder({
    ...files,
    'package.json': JSON.stringify({ name: 'p', exports }),
  });
  expect(await listPublicModules(await openPackage(folder))).toEqual([
    { specifier: 'p', file: expect.stringMatching(/m\.js$/) },
    { specifier: 'p/a', file: expect.stringMatching(/a\.js$/) },
  ]);
});

test('a tarball gives its files, also empty ones and those with long names', async () => {
  const long = `${'é'.repeat(110)}.js`;
  const cwd = await makeFolder({ 'package/a/empty.js': '', [`package/${long}`]: 'long' });
  const files = await readTarball(Buffer.concat([...createSync({ cwd, gzip: true }, ['package'])]));
  expect(Object.fromEntries(files)).toEqual({
    'a/empty.js': Buffer.from(''),
    [long]: Buffer.from('long'),
  });
});
