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
  [
    'function go(start, end) { const a = start.time, b = end.time }',
    { a: 'startTime', b: 'endTime' },
  ],
  ['var Shape; ((a) => { a[(a.Round = 0)] = "Round" })(Shape ||= {})', { a: 'Shape' }],
  ['const a = []; a.push(scene.vertex)', { a: 'vertices' }],
  ['class a {} this.glyphCache = new a()', { a: 'GlyphCache' }],
  [
    'const a = (b) => h("div", { className: "side-bar open" }, b.title)',
    { a: 'SideBar', b: 'props' },
  ],
  [
    'const a = new PerspectiveCamera(), b = new BoxGeometry().scale(1, 2, 1), c = new ConeGeometry()',
    { a: 'camera', b: 'boxGeometry', c: 'coneGeometry' },
  ],
  [
    'function a(b, c) { const d = new Mesh(b); d.position.y = c; return d }',
    { a: 'createMesh', b: 'geometry', c: 'positionY', d: 'mesh' },
  ],
  [
    'class Car { move(a) {} } class Bus { move(b) {} } const car = new Car(); car.move(s.speed)',
    { a: 'speed' },
  ],
  [
    'let a = 0; requestAnimationFrame((b) => { const c = b / 1000, d = c - a; a = c })',
    { a: 'previousSeconds', b: 'time', c: 'seconds', d: 'deltaSeconds' },
  ],
  [
    'const a = "shop.cart.v2", b = JSON.parse(localStorage.getItem(a) ?? "[]")',
    { a: 'CART_KEY', b: 'cart' },
  ],
  [
    'const a = { day: {}, night: {} }, b = a[s.theme]; go((c) => { s.uTime.value = c })',
    { a: 'themes', b: 'theme', c: 'time' },
  ],
  [
    'function App() { const a = b((c) => c.cart); return h("div", null, a) } let b',
    { a: 'cart', b: 'useStore', c: 'state' },
  ],
  [
    'go({ __name: "Row", setup(a) { return (b, c) => { const d = resolveComponent("router-link") } } })',
    { a: 'props', b: 'ctx', c: 'cache', d: 'RouterLink' },
  ],
  [
    'const a = { card: "_card_1x9k_1" }, b = "/assets/logo-Bx9k2LQa.svg", c = lazy(() => import("./Cart-Bx9k2LQa.js"))',
    { a: 'styles', b: 'logoUrl', c: 'Cart' },
  ],
])('names %j', async (code, names) => {
  expect(await namesIn(code)).toEqual(names);
});

test.each([
  ['no evidence', 'function a(b, c) { return b * c }'],
  ['callers that disagree', 'function go(a) { f(a) } go(s.width); go(s.colour); go(s.title)'],
  ['a variable that is reused', 'let a = s.width; f(a); a = s.title; f(a)'],
  ['a parameter that is reused', 'function go(a) { f(a); a = g(); return { props: a } }'],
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

test('JSX names handlers, events and refs, and files agree on a library import', async () => {
  const { edits } = await plan({
    'src/vendor/lib.js': 'export const q = load()',
    'src/base.js': 'import { q } from "./vendor/lib.js"; export default q.Component',
    'src/form.jsx': `import { q } from "./vendor/lib.js"; const a = q.useRef(); function b() {}
      export default <input ref={a} onBlur={b} onInput={(c) => go(c)} />`,
  });
  expect(edits.get('src/form.jsx')).toContain(
    '<input ref={inputRef} onBlur={handleBlur} onInput={(event) => go(event)} />',
  );
  expect(edits.get('src/base.js')).toContain('React.Component');
});

test("an obfuscator's names become short ones that hide nothing, and are not counted", async () => {
  const { edits, counts } = await plan({
    'src/sum.js': `export function _0x1a2b(_0x3c4d, _0x5e6f) {
      return (_0x7a8b) => _0x3c4d * _0x7a8b * a * f({ width: _0x5e6f }) }`,
    'src/main.js': 'import { _0x1a2b } from "./sum.js"; go((_0x9c0d) => _0x1a2b(_0x9c0d))',
  });
  expect(edits.get('src/sum.js')).toBe(`export function A(b, width) {
      return (d) => b * d * a * f({ width }) }`);
  expect(edits.get('src/main.js')).toBe('import { A } from "./sum.js"; go((a) => A(a))');
  expect(counts.renamed).toBe(1);
});

test('can leave functions and classes alone, and never names the inside of a library', async () => {
  const { edits } = await plan(modules, {
    files: ['src/chunk.js', 'src/vendor/lib.js'],
    keepFunctionNames: true,
  });
  expect([...edits.values()]).toEqual(['class a{}function q(size){this.size=size}export{a as b}']);
});

test('no top-level name is given that a class of another file has, as the build would change it', async () => {
  const { applied } = await plan({
    'src/shape.js': 'export class PI {}',
    'src/turn.js':
      'const a = Math.PI, b = Math.E; go(a, b, () => { const c = Math.PI; go(c) }); export {}',
  });
  const names = Object.fromEntries(applied.map(({ from, to }) => [from, to]));
  expect(names.a).not.toBe('PI');
  expect(names.c).toMatch(/^pi$/i);
});
