import { expect, test } from 'vitest';
import { makeFolder } from '../../testing/fixtures.ts';
import { planEvidenceNames } from './evidence-names.ts';

async function plan(files, options?) {
  const root = await makeFolder(files);
  return planEvidenceNames({ root, candidateRoot: root }, options);
}

async function namesIn(code) {
  const { applied } = await plan({ 'src/main.js': `${code};export{}` });
  return Object.fromEntries(applied.map(({ from, to }) => [from, to]));
}

test.each([
  ['n.d(t, { Camera: () => a }); class a {}', { a: 'Camera' }],
  [
    'Object.defineProperty(t, "render", { get: function () { return a } }); function a() {}',
    { a: 'render' },
  ],
  [
    'import { clamp as a } from "math"; import b from "./orbit-controls.js"',
    { a: 'clamp', b: 'orbitControls' },
  ],
  ['const a = memo(f); a.displayName = "Toolbar"', { a: 'Toolbar' }],
  ['class a extends Error { constructor() { this.name = "ParseError" } }', { a: 'ParseError' }],
  ['const { width: a, _height: b } = box', { a: 'width', b: 'height' }],
  [
    'class Lens { constructor(a) { this.zoom = a } } const b = new Lens(2)',
    { a: 'zoom', b: 'lens' },
  ],
  ['go((a) => ({ colour: a }))', { a: 'colour' }],
  [
    'const a = canvas.getContext("webgl2"), b = scene.getWorldMatrix()',
    { a: 'gl', b: 'worldMatrix' },
  ],
  [
    'on.addEventListener("click", (a) => a); new Promise((b, c) => b(c))',
    { a: 'event', b: 'resolve', c: 'reject' },
  ],
  [
    'scene.children.map((a, b) => a + b); try {} catch (c) {}',
    { a: 'child', b: 'index', c: 'error' },
  ],
  [
    'for (let a = 0; a < 9; a++) for (let b = 0; b < s.rows.length; b++) go(a, b)',
    { a: 'index', b: 'rowIndex' },
  ],
  ['function grow(a) { go(a) } grow(ball.radius); grow(disc.radius)', { a: 'radius' }],
  [
    'function App() { const [a, b] = useState(); return go({ volume: a }, b) }',
    { a: 'volume', b: 'setVolume' },
  ],
  [
    'const a = Symbol.for("react.element"), b = (c) => typeof c == "string"',
    { a: 'reactElementSymbol', b: 'isString' },
  ],
  ['function go(start, end) { const a = start.time, b = end.time }', { a: 'time', b: 'endTime' }],
  ['var Shape; ((a) => { a[(a.Round = 0)] = "Round" })(Shape ||= {})', { a: 'Shape' }],
  ['const a = []; a.push(scene.vertex)', { a: 'vertices' }],
  ['class a {} this.glyphCache = new a()', { a: 'GlyphCache' }],
  [
    'const a = (b) => h("div", { className: "side-bar open" }, b.title)',
    { a: 'SideBar', b: 'props' },
  ],
])('names %j', async (code, names) => {
  expect(await namesIn(code)).toEqual(names);
});

test.each([
  ['no evidence', 'function a(b, c) { return b * c }'],
  ['callers that disagree', 'function go(a) { f(a) } go(s.width); go(s.colour); go(s.title)'],
  ['a variable that is reused', 'let a = s.width; f(a); a = s.title; f(a)'],
  ['a value with many roles', 'const a = f(); g({ width: a, title: a, speed: a })'],
  ['a key that is mangled or a placeholder', 'const { Qx: a, value47: b } = s'],
])('leaves the short name for %s', async (_case, code) => {
  expect(await namesIn(code)).toEqual({});
});

const modules = {
  'src/chunk.js': 'class a{}function q(z){this.size=z}export{a as b}',
  'src/main.js': 'import{b as c}from"./chunk.js";use({Camera:c})',
  'src/other.js': 'export default(e)=>({speed:e})',
  'src/vendor/lib.js': 'export default(e)=>({speed:e})',
};

test('evidence in an importer names the export, and tied files form one part', async () => {
  const { edits, renames, parts, counts } = await plan(modules);
  expect(edits.get('src/chunk.js')).toBe(
    'class Camera{}function q(size){this.size=size}export{Camera}',
  );
  expect(edits.get('src/main.js')).toBe('import{Camera}from"./chunk.js";use({Camera:Camera})');
  expect(renames).toContainEqual({ file: 'src/chunk.js', from: 'a', to: 'Camera' });
  expect(parts.map((part) => [...part.edits.keys()].sort()).sort()).toEqual([
    ['src/chunk.js', 'src/main.js'],
    ['src/other.js'],
  ]);
  expect(counts.renamed).toBe(4);
});

test('can leave functions and classes alone', async () => {
  const { edits } = await plan(modules, { files: ['src/chunk.js'], keepFunctionNames: true });
  expect([...edits.values()]).toEqual(['class a{}function q(size){this.size=size}export{a as b}']);
});
