import fs from 'node:fs/promises';
import { rolldown } from 'rolldown';
import { beforeAll, expect, test } from 'vitest';
import { seedApp } from '../../../testing/apps.ts';
import { makeFolder } from '../../../testing/fixtures.ts';
import { readMappedSite } from '../bundles.ts';
import { link, surveyMaps } from '../plan.ts';

const moduleOf = (name) => `function inner(n) {
  return window.${name}(n);
}
function outer(n) {
  return n > 5 ? inner(n) : inner(-n);
}
export { outer as named };
export default outer;
`;
const PROJECT = {
  'src/main.js': `import near, { named } from './near.js';
import './first.js';
import './second.js';
window.all = [near, named, () => import('./lazy.js')];
`,
  'src/first.js': 'window.turn = 1;\n',
  'src/second.js': 'window.turn = 2;\n',
  'src/near.js': moduleOf('near'),
  'src/lazy.js': moduleOf('lazy'),
};

let workspace, site;
beforeAll(async () => {
  const cwd = await fs.realpath(await makeFolder(PROJECT));
  const bundle = await rolldown({ cwd, input: { app: 'src/main.js' } });
  const { output } = await bundle.generate({ dir: 'dist', minify: true, sourcemap: true });
  workspace = await seedApp({
    ...Object.fromEntries(output.map((file) => [file.fileName, file.code ?? file.source])),
    'index.html': '<!doctype html><script type="module" src="app.js"></script>',
  });
  site = await readMappedSite(workspace, {});
});

async function usedAfter(file, from, to) {
  const bundles = site.bundles.map((original) => {
    const bundle = { ...original, sources: [] };
    for (const source of original.sources) {
      const content = source.path === file ? source.content.replace(from, to) : source.content;
      bundle.sources.push({ ...source, bundle, content });
    }
    return bundle;
  });
  const survey = await surveyMaps(workspace, { ...site, bundles });
  return [...link(survey, () => false).linker.files].map(({ path }) => path);
}

test('the true sources are used', async () => {
  expect((await usedAfter()).toSorted()).toEqual(Object.keys(PROJECT).toSorted());
});

test.each([
  ['outer as named', 'inner as named'],
  ['default outer', 'default inner'],
  ['default outer', 'default guard(outer)'],
  ['default outer', 'default function Other() {}'],
])('a source with “%s” turned into “%s” is not used', async (from, to) => {
  for (const file of ['src/near.js', 'src/lazy.js'])
    expect(await usedAfter(file, from, to)).not.toContain(file);
});

test('a source whose imports would run in another order is not used', async () => {
  const swapped = await usedAfter('src/main.js', /(.*first.*)\n(.*second.*)/, '$2\n$1');
  expect(swapped).not.toContain('src/main.js');
});
