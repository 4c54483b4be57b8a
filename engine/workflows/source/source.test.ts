import fs from 'node:fs/promises';
import path from 'node:path';
import { expect, test } from 'vitest';
import { makeWorkspace } from '../../testing/fixtures.ts';
import { editSource } from './edit.ts';
import { listSource, readSource } from './files.ts';
import { withLineEndsOf } from './line-ends.ts';
import { searchSource } from './search.ts';

const app = {
  'index.html': '<!doctype html><body><script type="module" src="./src/main.js"></script>',
  'src/shapes é.js': '\uFEFF// 📐 Area\r\nexport const area = (r) => r * r;\r\n',
  'src/main.js': 'import { area } from "./shapes é.js";\ndocument.body.append(area(3));\n',
};
const files = {
  ...app,
  'public/icon.png': new Uint8Array([137, 80, 0, 0, 97, 114, 101, 97]),
  'vite.config.js': 'export default { build: { minify: false } };',
};
const { root: workspaceRoot } = await makeWorkspace({ donor: app, files });
const file = 'src/shapes é.js';
const read = (more) => readSource({ workspaceRoot, file, ...more });
const edit = async (more) =>
  editSource({ workspaceRoot, file, hash: (await read()).hash, parity: false, ...more });

test('the project is listed and read, a page at a time', async () => {
  const tree = await listSource({ workspaceRoot, under: 'src/' });
  expect(tree.files.map((one) => one.path)).toEqual(['src/main.js', file]);
  expect(await read({ line: 2, lines: 1 })).toMatchObject({
    text: 'export const area = (r) => r * r;\n',
    lineCount: 2,
  });
  expect((await read({ file: 'asl/donor/src/main.js' })).text).toBe(app['src/main.js']);
  await expect(read({ line: 9 })).rejects.toThrow('has 2 lines');
  await expect(read({ file: 'public/icon.png' })).rejects.toThrow('not text');
  await expect(read({ file: '.lab/lab.json' })).rejects.toThrow('not source');
  await expect(read({ file: '../x.js' })).rejects.toThrow('leads outside');
});

test('a search is paged, and passes over what is not text', async () => {
  const search = (query, more) => searchSource({ workspaceRoot, query, ...more });
  expect(await search('area', { offset: 2, limit: 1 })).toMatchObject({
    total: 4,
    hits: [{ file, line: 1, column: 7, excerpt: '// 📐 Area', excerptAt: 6 }],
  });
  expect((await search('area', { matchCase: true })).total).toBe(3);
  expect((await search('r', { wholeWord: true })).total).toBe(3);
  expect((await search('area(')).total).toBe(1);
  await expect(search('area(', { regex: true })).rejects.toThrow('Unterminated group');
});

test('an edit is refused when it is stale, unclear or out of bounds', async () => {
  await expect(edit({ text: '', hash: 'sha256:0' })).rejects.toThrow('changed since it was read');
  await expect(edit({ text: '', hash: undefined })).rejects.toThrow('exists');
  await expect(edit({ replacements: [{ find: 'r', replace: 's' }] })).rejects.toThrow('than once');
  await expect(edit({ file: 'asl/donor/index.html', text: '' })).rejects.toThrow('not part');
  const { hash } = await read({ file: 'vite.config.js' });
  await expect(edit({ file: 'vite.config.js', hash, text: '' })).rejects.toThrow('build config');
});

test('an edit goes through the gate, and the file keeps its encoding', async () => {
  const broken = await edit({ replacements: [{ find: 'r * r', replace: 'r *' }] });
  expect(broken).toMatchObject({ outcome: 'rolled-back', hash: (await read()).hash });
  const kept = await edit({ replacements: [{ find: 'Area\n', replace: 'Area\n// $& more\n' }] });
  expect(kept).toMatchObject({ outcome: 'kept', hash: (await read()).hash });
  expect(await fs.readFile(path.join(workspaceRoot, file), 'utf8')).toBe(
    app[file].replace('Area\r\n', () => 'Area\r\n// $& more\r\n'),
  );
});

test('in a file of mixed line ends, each line that stays keeps its own', () => {
  expect(withLineEndsOf('a\r\nb\nc\r\nd', 'a\nnew\nb\nd')).toBe('a\r\nnew\r\nb\nd');
});
