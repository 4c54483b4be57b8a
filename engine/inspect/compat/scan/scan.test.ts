import { describe, expect, test } from 'vitest';
import { makeFolder, makeWorkspace } from '../../../testing/fixtures.ts';
import { scanCompat } from '../../../api/compat.ts';
import { standingOf } from '../../../testing/compat.ts';

const GUARDED = 'behind-feature-test';
const keysOf = (findings) => findings.map(({ key }) => key);

describe('scripts', () => {
  test.each([
    ['/(?<=a)b/', 'lookbehind_assertion', 'finding'],
    ['/[(?<=]/', 'lookbehind_assertion', 'none'],
    ['/(?<a>x)|(?<a>y)/', 'duplicate_named_capturing_groups', 'finding'],
    ['/(?<a>x)\\k<a>/', 'duplicate_named_capturing_groups', 'none'],
    ['try { a?.b } catch {}', 'optional_chaining', 'finding'],
    ['a ??= 1', 'nullish_coalescing_assignment', 'finding'],
    ['class A { b = 1 }', 'public_class_fields', 'finding'],
    ['await a', 'top_level', 'finding'],
    ['async () => await a', 'top_level', 'none'],
    ['(fetch) => fetch()', 'api.fetch', 'none'],
    ['(scheduler) => scheduler.postTask(a)', 'postTask', 'none'],
    ['scheduler.postTask(a)', 'Scheduler.postTask', 'finding'],
    ['const { clipboard } = navigator; clipboard.readText()', 'Clipboard.readText', 'finding'],
    ['async () => (await fetch(a)).bytes()', 'Response.bytes', 'finding'],
    ['new Blob([]).stream().getReader().read()', 'BYOBReader.read', 'none'],
    ['new TypeError("a", { cause })', 'options_cause_parameter', 'finding'],
    ['[].at(0)', 'Array.at', 'finding'],
    ['list.at(-1)', 'Array.at', 'possible'],
    ['class Ray { at() {} } ray.at(1)', 'Array.at', 'own-method'],
    ['class Ray { at() {} } list.at(-1)', 'Array.at', 'possible'],
    ['text.matchAll(a)', 'String.matchAll', 'possible'],
    ['box.showModal()', 'showModal', 'possible'],
    ['document.querySelector("dialog").showModal()', 'showModal', 'finding'],
    ['last = window.event', 'Window.event', 'ignored-if-unknown'],
    ['window.event.target', 'Window.event', 'finding'],
    ['_.groupBy(a, b)', 'groupBy', 'none'],
    ['chart.resize()', 'resize', 'name-only'],
    ['view.requestAnimationFrame(a)', 'WorkerGlobalScope.requestAnimationFrame', 'none'],
    ['() => { if (!navigator.share) return; navigator.share() }', 'Navigator.share', GUARDED],
    ['() => { navigator.share(); if (!navigator.share) return }', 'Navigator.share', 'finding'],
    ['if (ready) navigator.share()', 'Navigator.share', 'finding'],
    ['if (navigator.share) a(); else navigator.share()', 'Navigator.share', 'finding'],
    ['if (typeof WeakRef !== "undefined") new WeakRef(a)', '.WeakRef', GUARDED],
    ['typeof WeakRef > "u" || new WeakRef(a)', '.WeakRef', GUARDED],
    ['"u" < typeof WeakRef && new WeakRef(a)', '.WeakRef', 'finding'],
    ['if (WeakRef) a()', '.WeakRef', 'finding'],
    ['let ok = !1; ok = !!self.WeakRef; ok && new WeakRef(a)', '.WeakRef', GUARDED],
    ['has.weak = "WeakRef" in window; has.weak && new WeakRef(a)', '.WeakRef', GUARDED],
    ['(self == null ? void 0 : self.WeakRef) && new WeakRef(a)', '.WeakRef', GUARDED],
    ['function f() { new WeakRef(a) } self.WeakRef && f(); f()', '.WeakRef', 'finding'],
    ['try { new WeakRef(a) } catch {}', '.WeakRef', 'try-catch'],
    ['try { new WeakRef(a) } catch (e) { log(e) }', '.WeakRef', 'finding'],
    ['try { later(() => new WeakRef(a)) } catch {}', '.WeakRef', 'finding'],
    ['if (window.crypto) crypto.randomUUID()', 'randomUUID', 'finding'],
    ['Object.hasOwn ??= own; Object.hasOwn(a, b)', 'hasOwn', 'polyfill'],
    [
      '$({ target: "Object", stat: !0 }, { hasOwn: own }); Object.hasOwn(a, b)',
      'hasOwn',
      'polyfill',
    ],
    ['const real = fetch; window.fetch = (a) => real(a)', 'api.fetch', 'finding'],
    ['new XRWebGLLayer(session, gl)', 'XRWebGLLayer', 'needs-object'],
    ['canvas.getContext("webgl2")', 'webgl2_context', 'finding'],
    ['canvas.getContext("webgl2") ?? canvas.getContext("webgl")', 'webgl2_context', 'fallback'],
    ['gl.getExtension("EXT_float_blend")', 'EXT_float_blend', 'finding'],
    ['if (gl.getExtension("EXT_float_blend")) a()', 'EXT_float_blend', 'feature-test'],
    ['extensions.get("EXT_float_blend")', 'EXT_float_blend', 'indirect'],
  ])('%s → %s: %s', async (code, name, standing) => {
    expect(await standingOf(code, name)).toBe(standing);
  });

  test('TypeScript types are not uses', async () => {
    expect(await standingOf('let a: WeakRef<object>', '.WeakRef', 'a.ts')).toBe('none');
    expect(await standingOf('(navigator as Navigator)!.share()', '.share', 'a.ts')).toBe('finding');
  });
});

describe('styles and pages', () => {
  test.each([
    ['a{text-wrap:balance}', 'text-wrap.balance', 'finding'],
    ['a{color red;;b{inset:0}', 'properties.inset', 'finding'],
    ['a{b:hover{color:red}}', 'nesting', 'finding'],
    ['@keyframes a{to{top:0}}', 'nesting', 'none'],
    ['@supports (text-wrap:balance){a{text-wrap:balance}}', 'text-wrap.balance', GUARDED],
    ['@supports not (inset:0){a{inset:0}}', 'properties.inset', 'finding'],
    ['@supports (display:grid){a:has(b){top:0}}', 'selectors.has', 'finding'],
    ['a{height:1vh;height:1dvh}', 'units_dynamic', 'fallback'],
    ['a{-webkit-user-select:none;user-select:none}', 'user-select', 'vendor-prefix'],
    ['a{user-select:none}', 'properties.user-select', 'finding'],
    ['a{overscroll-behavior:none}', 'properties.overscroll-behavior', 'none'],
    ['a{filter:alpha(opacity=5)}', 'color.alpha', 'none'],
    ['a{clip:rect(0,0,0,0)}', 'basic-shape.rect', 'none'],
    ['@media print{p{widows:3}}', 'widows', 'special-media'],
  ])('%s → %s: %s', async (code, name, standing) => {
    expect(await standingOf(code, name, 'app.css')).toBe(standing);
  });

  test.each([
    ['<template><dialog></dialog></template>', 'elements.dialog', 'finding'],
    ['<a onclick="return structuredClone(a)">', 'structuredClone', 'finding'],
    ['<script nomodule>structuredClone(a)</script>', 'structuredClone', 'none'],
    ['<link rel="modulepreload" href="a.js">', 'modulepreload', 'ignored-if-unknown'],
  ])('%s → %s: %s', async (code, name, standing) => {
    expect(await standingOf(code, name, 'index.html')).toBe(standing);
  });
});

describe('a folder', () => {
  test('gives the file, place and rule of each use, however the file is saved', async () => {
    const folder = await makeFolder({
      'my app/é.js': Buffer.from('\uFEFF// 😀\r\nnavigator.share();', 'utf16le'),
      'index.html': '<p>\n<script>\n  structuredClone(a)</script>',
      'node_modules/a/index.js': 'new WeakRef(a)',
    });
    const { findings } = await scanCompat({ folder });
    expect(findings.map(({ ref, evidence }) => [ref, evidence])).toMatchObject([
      ['bcd:api.Navigator.share', [{ path: 'my app/é.js', loc: '2:11-2:16', rule: 'js/member' }]],
      ['bcd:api.structuredClone', [{ path: 'index.html', loc: '3:3-3:18', rule: 'js/global' }]],
    ]);
  });

  test('counts a polyfill only where a page loads it', async () => {
    const files = { 'fill.js': 'Object.hasOwn ||= own', 'app.js': 'Object.hasOwn(a, b)' };
    const needsIt = async (page) => {
      const folder = await makeFolder({ ...files, 'index.html': page });
      return keysOf((await scanCompat({ folder })).findings).includes(
        'javascript.builtins.Object.hasOwn',
      );
    };
    expect(await needsIt('<script src="fill.js?v=2"></script>')).toBe(false);
    expect(await needsIt('<script nomodule src="fill.js"></script>')).toBe(true);
    expect(await needsIt('<script src="app.js"></script>')).toBe(true);
  });

  test('names what it cannot parse, and scans the rest', async () => {
    const folder = await makeFolder({ 'bad.js': '\nlet = = 1', 'good.js': 'structuredClone(a)' });
    const { findings, skipped } = await scanCompat({ folder });
    expect(keysOf(findings)).toEqual(['api.structuredClone']);
    expect(skipped).toEqual([{ path: 'bad.js', reason: expect.stringMatching(/error at 2:/) }]);
  });

  test('refuses one with nothing to scan', async () => {
    const folder = await makeFolder({ 'notes.txt': '' });
    await expect(scanCompat({ folder })).rejects.toThrow(/no script, style sheet or page/);
  });
});

test("a workspace's candidate includes its packages, but not its config or tests", async () => {
  const { root } = await makeWorkspace({
    files: {
      'src/main.js': 'import "lib"; import "absent";',
      'src/main.test.js': 'new WeakRef(a)',
      'vite.config.js': 'new WeakRef(a)',
      'node_modules/lib/package.json':
        '{ "exports": { "browser": "./web.js", "default": "./node.js" } }',
      'node_modules/lib/web.js': 'import "./deep.js"',
      'node_modules/lib/deep.js': 'structuredClone(a)',
      'node_modules/lib/node.js': 'new WeakRef(a)',
    },
  });
  const { findings, skipped } = await scanCompat({ folder: root });
  expect(keysOf(findings)).toEqual(['api.structuredClone', 'javascript.statements.import']);
  expect(findings[0].evidence[0].path).toBe('node_modules/lib/deep.js');
  expect(skipped).toEqual([{ path: 'src/main.js', reason: expect.stringContaining('absent') }]);
});
