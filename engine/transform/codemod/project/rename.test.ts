import { expect, test } from 'vitest';
import { makeFolder } from '../../../testing/fixtures.ts';
import { bindingsOf } from '../../../code/bindings.ts';
import { loadProject } from './load.ts';
import { planProjectRenames } from './rename.ts';

/** Renames the `a` of src/lib.js to `area`. */
async function rename(files, options?) {
  const project = await loadProject({ candidateRoot: await makeFolder(files) });
  const { offset } = bindingsOf(project.files.get('src/lib.js').source).all.find(
    ({ name }) => name === 'a',
  );
  const plan = planProjectRenames(project, [{ file: 'src/lib.js', offset, to: 'area' }], options);
  return { ...plan, edits: Object.fromEntries(plan.edits) };
}

test('every kind of importer follows an export', async () => {
  const { edits, renames } = await rename({
    'src/lib.js': 'export const a = 1;',
    'src/barrel.js': 'export { a, a as other } from "./lib.js";',
    'src/star/index.ts': 'export * from "../barrel";',
    'src/plain.js': 'import { a } from "./star"; f({ a }); export { a };',
    'src/alias.js': 'import { a as mine } from "@/plain.js";',
    'vite.config.js': 'export default { resolve: { alias: { "@": "/src" } } };',
    'src/clash.js': 'import { a } from "./lib.js"; let area;',
    'src/space.js': 'import * as lib from "./lib.js"; lib.a + lib["a"]; const { a } = lib;',
    'src/lazy.js':
      'import("./lib.js").then((m) => m.a); const { a: b } = await import("./lib.js");',
    'src/unrelated.js': 'export const a = 2;',
  });
  expect(edits).toEqual({
    'src/lib.js': 'export const area = 1;',
    'src/barrel.js': 'export { area, area as other } from "./lib.js";',
    'src/plain.js': 'import { area } from "./star"; f({ a: area }); export { area };',
    'src/alias.js': 'import { area as mine } from "@/plain.js";',
    'src/clash.js': 'import { area as a } from "./lib.js"; let area;',
    'src/space.js':
      'import * as lib from "./lib.js"; lib.area + lib["area"]; const { area } = lib;',
    'src/lazy.js':
      'import("./lib.js").then((m) => m.area); const { area: b } = await import("./lib.js");',
  });
  expect(renames).toContainEqual({ file: 'src/plain.js', from: 'a', to: 'area' });
});

test.each([
  ['src/user.js', 'import * as lib from "./lib.js"; show(lib);'],
  ['src/user.js', 'export const load = () => import("./lib.js");'],
  ['src/user.js', 'import(`./${name}.js`);'],
  ['src/user.js', 'import { a } from "@/lib";'],
  ['src/broken.js', 'import { a } from "./lib.js"; }'],
  ['index.html', '<script type="module">import { a } from "./src/lib.js"</script>'],
])('the outside name stays for %s with %j', async (file, text) => {
  const listed = await rename({ 'src/lib.js': 'const a = 1; export { a };', [file]: text });
  expect(listed.edits).toEqual({ 'src/lib.js': 'const area = 1; export { area as a };' });
  expect(listed.notes.join()).toContain(file);
  const declared = await rename({ 'src/lib.js': 'export const a = 1;', [file]: text });
  expect(declared.skipped).toMatchObject([{ code: 'exported' }]);
});

test('aliases follow only when asked', async () => {
  const files = {
    'src/lib.js': 'let a;export{a as b}',
    'src/user.js': 'import{b as c}from"./lib.js";c',
  };
  expect((await rename(files)).edits).toEqual({ 'src/lib.js': 'let area;export{area as b}' });
  expect((await rename(files, { followsAlias: () => true })).edits).toEqual({
    'src/lib.js': 'let area;export{area}',
    'src/user.js': 'import{area}from"./lib.js";area',
  });
});

test('a class whose name an importer reads keeps it', async () => {
  const files = {
    'src/lib.js': 'export class a {}',
    'src/user.js': 'import { a } from "./lib.js"; show(a.name);',
  };
  expect((await rename(files)).skipped).toMatchObject([{ code: 'function-name' }]);
});

test.each([
  ['index.html', '<button onclick="a()">'],
  ['src/other.js', 'a();'],
  ['src/other.js', 'window.a();'],
  ['src/other.js', 'el.innerHTML = \'<b onclick="a(1)">\';'],
  ['public/late.js', 'a();'],
])('a global that %s uses as %j stays', async (file, text) => {
  const { skipped } = await rename({ 'src/lib.js': 'function a() {}', [file]: text });
  expect(skipped).toMatchObject([{ code: 'global', reason: expect.stringContaining(file) }]);
});

test('a global that nothing else uses moves, and its file keeps its encoding', async () => {
  const utf16 = (text) => Buffer.from(`\uFEFF${text}`, 'utf16le');
  const { edits } = await rename({
    'src/lib.js': utf16('var a = "é/a+";\r\n'),
    'index.html': '<a>a</a>',
  });
  expect(edits['src/lib.js']).toEqual(utf16('var area = "é/a+";\r\n'));
});
