import fs from 'node:fs/promises';
import { rolldown } from 'rolldown';
import { beforeAll, expect, test } from 'vitest';
import { compileComponent } from '../../../resources/project/vite.site-sources.js';
import { seedApp, tinyApp } from '../../testing/apps.ts';
import { makeFolder } from '../../testing/fixtures.ts';
import { readMappedSite } from './bundles.ts';
import { planRebuild, surveyMaps } from './plan.ts';

const CART = `import { MAX, MIN } from './limits';
import { Kind } from './kinds';
export const LIMIT = 20;
export function total(items, rate) {
  let sum = 0;
  for (const item of items) {
    if (item.count < LIMIT && !item.isGift) sum += item.price * rate;
    else if (item.kind === Kind.Free) continue;
    window.report(item.name, sum);
    window.seen.push('item');
  }
  return Math.min(sum - MIN.value, MAX.value);
}
`;
const PROJECT = {
  'src/main.ts': "import { total } from './cart';\nwindow.shop = { total, again: total };\n",
  'src/cart.ts': CART,
  'src/kinds.ts': 'export const enum Kind { Paid, Free }',
  'src/limits/index.ts': "export { low as MIN, high as MAX } from './values';",
  'src/limits/values.ts':
    'export const low = new Counter(1);\nexport const high = new Counter(9);\nwindow.all = [low, high];\n',
};

async function bundle(project, input, plugins = []) {
  const cwd = await fs.realpath(await makeFolder(project));
  const options = { format: 'iife', dir: 'dist', minify: true, sourcemap: true };
  const [{ code, map }] = (await (await rolldown({ cwd, input, plugins })).generate(options))
    .output;
  return { code, map: map.toString() };
}

async function open({ code, map }) {
  const workspace = await seedApp({ ...tinyApp(code), 'app.js.map': map });
  return { workspace, site: await readMappedSite(workspace, {}) };
}

/** The plan for a site whose map has `to` where the deployed code was made from `from`. */
async function planWith({ workspace, site }, from = '', to = '') {
  const bundles = site.bundles.map((original) => {
    const copy = { ...original, sources: [] };
    for (const source of original.sources)
      copy.sources.push({ ...source, bundle: copy, content: source.content.replace(from, to) });
    return copy;
  });
  return planRebuild(workspace, await surveyMaps(workspace, { ...site, bundles }), {});
}

let built;
beforeAll(async () => {
  built = await bundle(PROJECT, 'src/main.ts');
});

test('files that gave the bundle no code are worked out from it', async () => {
  const { record, edits } = await planWith(await open(built));
  expect(record.fallback).toEqual([]);
  expect(edits.get('src/cart.ts')).toBe(CART);
  expect(edits.get('src/limits/index.ts')).toContain('export { high as MAX } from "./values.ts"');
});

test('an edit of one token makes its module fall back, and no other', async () => {
  const opened = await open(built);
  const stale = [
    ['< LIMIT', '> LIMIT'],
    ['< LIMIT', '<=LIMIT'],
    ['&& !', '|| !'],
    ['!item.isGift', ' item.isGift'],
    ['===', '!=='],
    ['sum +=', 'sum -='],
    ['* rate', '/ rate'],
    ['item.price', 'item.count'],
    ['item.name, sum', 'sum, item.name'],
    ['LIMIT = 20', 'LIMIT = 21'],
    ["'item'", "'unit'"],
    ["window.seen.push('item');", ''],
    ["push('item');", "push('item'); window.leak(item);"],
    ['Math.min', 'Math.max'],
    ['* rate', '* item'],
  ];
  for (const [from, to] of stale) {
    const { record, edits } = await planWith(opened, from, to);
    expect(record.fallback, `${from} → ${to}`).toMatchObject([{ source: 'src/cart.ts' }]);
    expect(edits.get('src/cart.js')).toContain('.isGift');
  }
});

test('a map of the build before is refused, whatever was changed since', async () => {
  const [report, seen] = ['window.report(item.name, sum);', "window.seen.push('item');"];
  for (const [from, to] of [
    [seen, `${seen} window.count(item);`],
    [seen, ''],
    [`${report}\n    ${seen}`, `${seen}\n    ${report}`],
    ['item.count < LIMIT', 'item.count > LIMIT'],
    ['item.name, sum', 'item.name, rate'],
    ['continue', 'break'],
  ]) {
    const project = { ...PROJECT, 'src/cart.ts': CART.replace(from, to) };
    const { code } = await bundle(project, 'src/main.ts');
    const { record } = await planWith(await open({ code, map: built.map }));
    expect(record.authored, `${from} → ${to}`).not.toContain('src/cart.ts');
  }
});

test('a statement that is gone is told by the mappings that it left', async () => {
  const main = `window.load = async function (state) {
  try {
    state.books = await window.read();
  } catch (error) {
    state.fault = error;
  }
};
`;
  const { map } = await bundle({ 'src/main.js': main }, 'src/main.js');
  const newer = main.replace('state.fault = error;', '');
  const { code } = await bundle({ 'src/main.js': newer }, 'src/main.js');
  await expect(planWith(await open({ code, map }))).rejects.toThrow('no token begins');
});

test('deployed code that no source gave is kept', async () => {
  const code = built.code.replace(/(?=\n\/\/# sourceMappingURL)|$/, '\ndocument.title="added";');
  const { edits } = await planWith(await open({ ...built, code }));
  expect(edits.get('src/app.entry.js')).toContain('document.title="added"');
});

test('a component is held against the deployed code as it compiles', async () => {
  const text = `<script setup>
const props = defineProps(['count']);
const emit = defineEmits(['seen']);
const state = window.track(true);
window.first(props.count, state);
window.second(emit, props, state);
</script>
<template><p><b v-if="count > 1">Many</b><i :id="count" /></p><u :title="count" /></template>
`;
  const helpers = [
    'openBlock',
    'createElementBlock',
    'createCommentVNode',
    'createElementVNode',
    'Fragment',
  ];
  const project = {
    'src/main.js': "import Badge from './Badge.vue';\nwindow.badges = [Badge, Badge];\n",
    'src/Badge.vue': text,
    'node_modules/vue/index.js': helpers
      .map((name) => `export function ${name}(...given) { window.log(given); return '${name}'; }`)
      .join('\n'),
  };
  const vue = {
    name: 'vue',
    async transform(source, id) {
      if (!id.endsWith('.vue')) return null;
      const { code } = await compileComponent(id, source);
      const mappings = code.split('\n').map(() => 'AAAA');
      return { code, moduleType: 'js', map: { sources: [id], mappings: mappings.join(';') } };
    },
  };
  const opened = await open(await bundle(project, 'src/main.js', [vue]));
  const { edits, compilers } = await planWith(opened);
  expect(edits.get('src/Badge.vue')).toBe(text);
  expect(Object.keys(compilers)).toEqual(['@vue/compiler-sfc']);
  for (const [from, to] of [
    ['Many', 'Much'],
    ['count > 1', 'count < 1'],
    ['track(true)', 'track(false)'],
    ['track(true)', 'track(null)'],
    ['props.count', 'emit.count'],
    [/(window.first.*\n)(.*\n)/, '$2$1'],
    [/(<\/p>)(<u.*?>)/, '$2$1'],
  ]) {
    const { record } = await planWith(opened, from, to);
    expect(record.fallback, `${from} → ${to}`).toMatchObject([{ file: 'src/Badge.vue.js' }]);
  }
});

test('a private import of a package.json leads to the file for browsers', async () => {
  const project = {
    'package.json': JSON.stringify({ imports: { '#path': './src/path.browser.js' } }),
    'src/main.js': "import { join } from '#path';\nwindow.tools = [join, join];\n",
    'src/path.browser.js': 'export function join(parts) {\n  return parts.join("/");\n}\n',
  };
  const { record, edits } = await planWith(await open(await bundle(project, 'src/main.js')));
  expect(record.fallback).toEqual([]);
  expect(edits.get('src/main.js')).toContain('./path.browser');
});
