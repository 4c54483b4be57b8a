import { expect, test } from 'vitest';
import { makeFolder } from '../testing/fixtures.ts';
import { listPublicModules, openPackage } from './resolve.ts';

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
