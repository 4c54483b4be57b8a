import path from 'node:path';
import { expect, test } from 'vitest';
import { readText } from '../../../support/files.ts';
import { makeFolder, makeWorkspace, runDrydock } from '../../../testing/fixtures.ts';
import { readLedger } from '../../../workspace/ledger-access.ts';
import { loadProject } from '../project/load.ts';
import { renameFile } from './commands.ts';
import { planDeclarationMoves } from './declarations.ts';
import { planFileRenames } from './files.ts';

const textsOf = ({ edits }) =>
  Object.fromEntries([...edits].map(([file, content]) => [file, content && String(content)]));

async function move(files, targets) {
  const project = await loadProject({ candidateRoot: await makeFolder(files) });
  return textsOf(planDeclarationMoves(project, 'src/a.js', new Map(Object.entries(targets))));
}

test('a declaration takes its comment and imports along, and importers follow it', async () => {
  const files = {
    'src/a.js': `import { k } from "./k.js";
export const one = 1;
// Doubles.
export function twice(x) { return k * x * one; }
`,
    'src/k.js': 'export const k = 2;\n',
    'src/main.js': 'import { one, twice as t } from "./a.js";\nt(one);\n',
  };
  expect(await move(files, { 'src/math/b.js': ['twice'] })).toMatchInlineSnapshot(`
    {
      "src/a.js": "import "./k.js";
    export const one = 1;
    ",
      "src/main.js": "import { one } from "./a.js";
    import { twice as t } from "./math/b.js";
    t(one);
    ",
      "src/math/b.js": "import { k } from "../k.js";
    import { one } from "../a.js";

    // Doubles.
    function twice(x) { return k * x * one; }

    export { twice };
    ",
    }
  `);
});

test('a namespace still finds the name, and a file that imported it now holds it', async () => {
  const files = {
    'src/a.js': 'const x = 1, y = 2;\r\nexport default function f() {}\r\nexport { x, y };\r\n',
    'src/b.js': 'import { x } from "./a.js";\nexport const z = x + 1;\n',
    'src/main.js': 'import * as a from "./a.js";\nimport g from "./a.js";\ng(a.x);\n',
  };
  expect(await move(files, { 'src/b.js': ['x'], 'src/c.js': ['f'] })).toMatchInlineSnapshot(`
    {
      "src/a.js": "import { x } from "./b.js";
    const y = 2;
    export { x, y };
    ",
      "src/b.js": "const x = 1;
    export const z = x + 1;

    export { x };
    ",
      "src/c.js": "function f() {}

    export { f };
    ",
      "src/main.js": "import * as a from "./a.js";
    import { f as g } from "./c.js";
    g(a.x);
    ",
    }
  `);
});

test('JSX takes its pragma and its factory along', async () => {
  const candidateRoot = await makeFolder({
    'src/a.jsx': '/** @jsx h */\nimport { h } from "preact";\nexport const A = () => <i />;\n',
  });
  const project = await loadProject({ candidateRoot });
  const moveTo = (file) => planDeclarationMoves(project, 'src/a.jsx', new Map([[file, ['A']]]));
  expect(textsOf(moveTo('src/b.jsx'))['src/b.jsx']).toMatch(
    /^\/\*\* @jsx h \*\/\nimport { h } from "preact";/,
  );
  expect(() => moveTo('src/b.js')).toThrow('cannot hold JSX');
});

test.for([
  ['export let n = 0; export function f() { n++; }', 'f assigns to n'],
  ['const n = go(); export const f = n + 1;', 'Move n with it'],
  ['export function f() { return taken; }', 'hides the global'],
  ['const taken = 1; export function f() { return taken; }', 'means something else'],
  ['function f() {}', 'classic script'],
  ['export const g = 1;', 'declares no f'],
])('refuses %s', async ([code, reason]) => {
  const files = { 'src/a.js': code, 'src/b.js': 'export const taken = 0;' };
  await expect(move(files, { 'src/b.js': ['f'] })).rejects.toThrow(reason);
});

test('a renamed file is followed by imports, styles, the page and site.json', async () => {
  const routes = { 'a.js': { source: 'src/a.js', type: 'module' } };
  const workspace = {
    candidateRoot: await makeFolder({
      'index.html': '<script type="module" src="./src/a.js?v=1"></script>',
      'site.json': JSON.stringify({ routes }),
      'src/a.js': `import './b'; import("./b.js?x"); fetch("./b.js"); import("./gone.js");`,
      'src/b.js': 'export * from "./a.js";',
      'src/all.css': '@import "./part.css";',
      'src/part.css': 'a { color: red }',
    }),
  };
  const paths = new Map([
    ['src/a.js', 'src/app/é main.js'],
    ['src/b.js', 'src/lib/c.js'],
    ['src/part.css', 'src/styles/links.css'],
  ]);
  const plan = await planFileRenames(workspace, await loadProject(workspace), paths);
  expect(textsOf(plan)).toMatchInlineSnapshot(`
    {
      "index.html": "<script type="module" src="./src/app/%C3%A9%20main.js?v=1"></script>",
      "site.json": "{"routes":{"a.js":{"source":"src/app/é main.js","type":"module"}}}",
      "src/a.js": null,
      "src/all.css": "@import "./styles/links.css";",
      "src/app/é main.js": "import '../lib/c'; import("../lib/c.js?x"); fetch("./b.js"); import("./gone.js");",
      "src/b.js": null,
      "src/lib/c.js": "export * from "../app/é main.js";",
      "src/part.css": null,
      "src/styles/links.css": "a { color: red }",
    }
  `);
});

test('a name from the import map stays when its file is renamed', async () => {
  const routes = { 'a.js': { source: 'src/a.js', type: 'module' } };
  const workspace = {
    candidateRoot: await makeFolder({
      'index.html': '<script type="importmap">{"imports":{"#entry":"/a.js"}}</script>',
      'site.json': JSON.stringify({ routes }),
      'src/a.js': 'export const a = 1;',
      'src/b.js': 'import { a } from "#entry";',
    }),
  };
  const paths = new Map([['src/a.js', 'src/main.js']]);
  const { edits } = await planFileRenames(workspace, await loadProject(workspace), paths);
  expect([...edits.keys()].sort()).toEqual(['site.json', 'src/a.js', 'src/main.js']);
});

test('the commands pass the gate, and the ledger knows where each symbol went', async () => {
  const app = {
    'index.html': '<!doctype html><body><script type="module" src="./src/main.js"></script>',
    'src/shapes.js': 'export function area(r) { return r * r; }\nexport const unit = 3;\n',
    'src/main.js': 'import { area, unit } from "./shapes.js";\ndocument.body.append(area(unit));\n',
  };
  const { root } = await makeWorkspace({ donor: app, files: app });
  const preview = await runDrydock(['move', root, 'area', 'area.js', '--dry-run']);
  expect(preview.stdout).toContain('+import { area } from "./area.js";');
  const taken = renameFile({ workspaceRoot: root, from: 'shapes.js', to: 'Main.js' });
  await expect(taken).rejects.toThrow('src/main.js is in the way');

  const split = await runDrydock(['split', root, 'shapes.js', '--into', 'area.js=area', '--json']);
  expect(JSON.parse(split.stdout)).toMatchObject({ outcome: 'kept' });
  expect(await readText(path.join(root, 'src/area.js'))).toContain('function area');
  const { entries } = await readLedger({ workspaceRoot: root, kind: 'change-log', limit: 1 });
  expect(entries[0].renames).toEqual([
    { file: 'src/shapes.js', from: 'area', to: 'area', toFile: 'src/area.js' },
  ]);
});
