import { expect, test } from 'vitest';
import { acceptUnits } from '../../prove/match/accept.ts';
import { seedApp } from '../../testing/apps.ts';
import { makeWorkspace, writeFiles } from '../../testing/fixtures.ts';
import { readDonorCode } from './donor.ts';
import { findNextMangledName, outlineSource } from './outline.ts';
import { pairWithDonor } from './pairing.ts';
import { findReferences } from './references.ts';

test('each function leads to the donor’s and back, with the evidence that match gives it', async () => {
  const workspace = await seedApp({
    'index.html':
      '<!doctype html><script>window.twice=function(n){return 2*n}</script><script type="module" src="app.js"></script>',
    'app.js': 'function n(n){return n>10}const t=n=>t=>n+t;window.check=n,window.add=t;',
  });
  await writeFiles(workspace.root, {
    'src/app.js':
      'import { add, check } from "./rules.js";\nwindow.check = check;\nwindow.add = add;\n',
    'src/rules.js':
      '// 📐\r\nexport const add = (a) => (b) => a + b;\r\nexport function check(qty) {\r\n  return qty > 11;\r\n}\r\n',
  });
  const evidence = async () =>
    (await outlineSource(workspace, 'src/rules.js')).functions.map((found) => found.evidence);
  expect(await evidence()).toEqual([undefined, undefined, undefined]);

  const { unmatched } = await pairWithDonor(workspace);
  expect(unmatched).toMatchObject([{ file: 'src/rules.js', line: 4 }]);
  expect(await evidence()).toEqual(['matched', 'matched', 'open']);
  const { functions, donor } = await outlineSource(workspace, 'src/rules.js');
  const code = await readDonorCode(workspace, donor);
  const theirs = functions.map((found) => code.functions[found.donor.index]);
  expect(theirs.map(({ start, end }) => code.text.slice(start, end))).toEqual([
    '(n) => (t) => n + t',
    '(t) => n + t',
    'function n(n) {\n  return n > 10;\n}',
  ]);
  expect(theirs[2].counterpart).toMatchObject({ file: 'src/rules.js', line: 3 });
  const inline = await readDonorCode(workspace, { url: 'index.html', inline: 0 });
  expect(inline.functions[0].counterpart.file).toMatch(/^src\/.*\.js$/);

  await acceptUnits(workspace, { units: [unmatched[0].id], reason: 'A new limit' });
  expect(await evidence()).toEqual(['matched', 'matched', 'accepted']);
  await writeFiles(workspace.root, { 'src/app.js': '' });
  expect(await evidence()).toEqual([undefined, undefined, undefined]);
});

const project = await makeWorkspace({
  files: {
    'src/a.js': 'export const total = 1;\r\nconst hide = (total, q) => total + q;\r\n',
    'src/b.js': 'import { total as sum } from "./a.js";\nconsole.log(sum, window.total);\n',
    'src/c.js': 'import * as all from "./a.js";\nconst xQ = all.total;\n',
    'src/d.js': 'function greet() {}\n',
    'src/e.js': 'greet();\n',
    'src/vendor/lib.js': 'export const zZ = 1;\n',
  },
});
const placesOf = ({ hits }) => hits.map(({ file, line, column }) => `${file}:${line}:${column}`);

test('a name is followed through imports, namespaces and globals, and not into a shadow', async () => {
  const find = (file, line, column) => findReferences(project, { file, line, column });
  const total = await find('src/b.js', 2, 13);
  expect(total.definition).toEqual({ file: 'src/a.js', line: 1, column: 14 });
  const uses = ['src/a.js:1:14', 'src/b.js:1:19', 'src/b.js:2:13', 'src/c.js:2:16'];
  expect(placesOf(total)).toEqual(uses);
  expect(placesOf(await find('src/a.js', 2, 28))).toEqual(['src/a.js:2:15', 'src/a.js:2:28']);
  expect(placesOf(await find('src/e.js', 1, 1))).toEqual(['src/d.js:1:10', 'src/e.js:1:1']);
  expect((await find('src/b.js', 1, 33)).definition.file).toBe('src/a.js');
  expect(await find('src/b.js', 2, 25)).toBeNull();
});

test('mangled names come in turn, round the project and past its vendors', async () => {
  const first = await findNextMangledName(project, { file: 'src/a.js', line: 1, column: 1 });
  const second = await findNextMangledName(project, first);
  const third = await findNextMangledName(project, second);
  const hits = [first, second, third];
  expect(placesOf({ hits })).toEqual(['src/a.js:2:22', 'src/c.js:2:7', 'src/a.js:2:22']);
});
