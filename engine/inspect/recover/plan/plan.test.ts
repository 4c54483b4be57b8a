import { expect, test } from 'vitest';
import { type Files, makeFolder } from '../../../testing/fixtures.ts';
import { mapOf } from '../../../testing/source-maps.ts';
import { buildSourceRecoveryPlan } from '../../../api/recover.ts';

const planOf = async (sources: Record<string, string | null>, files: Files = {}) =>
  buildSourceRecoveryPlan(await makeFolder({ 'a.js.map': mapOf(sources), ...files }));

test('finds the imports that lead nowhere, and none in comments or strings', async () => {
  const { missingImports } = await planOf({
    'src/a.ts':
      'import "./b.js";\nimport "@/ui";\nimport type {\n T\n} from "./types";\n// import "./old";\nlet x = 1;',
    'src/b.ts': '/*\nimport "./comment";\n*/\nconst s = `\nimport "./text"\n`;',
    'src/c.ts': 'function f() {\n  return import(/* lazy */ "./lazy");\n}',
    'src/d.vue': '<template><p/></template>\n<script lang="ts">\nimport "./part";</script>',
    'src/ui/index.jsx': 'require("../b"); require("ui/gone");',
  });
  expect(missingImports.map((found) => Object.values(found).join(' '))).toEqual([
    'src/a.ts ./types 3 true',
    'src/c.ts ./lazy 2 false',
    'src/d.vue ./part 3 false',
    'src/ui/index.jsx ui/gone 1 false',
  ]);
});

test('plans a mirror of the assets that exist, and lists the rest', async () => {
  const plan = await planOf(
    {
      'src/a.ts':
        'import l from "./logo.svg"; load("/m/ship.glb", "/m/gone.glb", "https://x.test/a.png");',
      'src/a.css': 'a{background:url("../gone.png")}',
    },
    {
      'assets/logo-B4x_9aQz.svg': '<svg/>',
      'm/ship.glb': '',
      'index.html': '<img src="lost.png">',
    },
  );
  expect(plan.assetMirrorPlan).toMatchObject([
    { targetPath: 'public/assets/logo-B4x_9aQz.svg', bytes: 6, referencedBy: ['src/a.ts'] },
    { donorPath: 'm/ship.glb', referencedBy: ['src/a.ts'] },
  ]);
  expect(plan.missingAssets.map(({ reference }) => reference)).toEqual([
    '../gone.png',
    '/m/gone.glb',
    'lost.png',
  ]);
  expect(plan.missingImports).toEqual([]);
});

test('takes each version from the best evidence there is', async () => {
  const { packages } = await planOf(
    {
      'node_modules/.pnpm/a@2.0.0/node_modules/a/package.json': '{"version":"1.0.0"}',
      'node_modules/.pnpm/@s+b@2.0.0_x@9.9.9/node_modules/@s/b/i.js': '/*! b v3.0.0 */',
      'node_modules/c/i.js': '/**\n * c.js 3.0.0\n */ var VERSION = "4.0.0";',
      'node_modules/d/i.js': '// broken in d@0.1.0\nvar VERSION = "4.0.0";',
      'node_modules/e/i.js': 'version = "1.0.0"',
      'node_modules/e/j.js': 'version = "2.0.0"',
      'node_modules/react/i.js': 'exports.version="18.3.1-next-f1";',
      'node_modules/three/i.js': "const REVISION = '150';",
      'src/a.ts': 'import "f/sub"; import "node:fs";',
    },
    { 'package.json': '{"dependencies":{"f":"^5.0.0","d":"^1.0.0"}}' },
  );
  expect(
    packages.map(({ name, version, versionSource }) => `${name} ${version} ${versionSource}`),
  ).toEqual([
    '@s/b 2.0.0 install-path',
    'a 1.0.0 package-json',
    'c 3.0.0 banner',
    'd 4.0.0 version-constant',
    'e null null',
    'f ^5.0.0 app-manifest',
    'react 18.3.1 react-version',
    'three 0.150.0 three-revision',
  ]);
  expect(packages[0]).toMatchObject({ registryStatus: 'unknown', visibility: 'unknown' });
});

test('marks what TypeScript will trip on', async () => {
  const lines = [
    'module.exports = 1',
    'eval(s)',
    'import(p)',
    'A.prototype.m = 1',
    'window.g = 1',
    'function f() { o[arguments] }',
    'class C { ok; m() { this.ok = this.n = 1 } }',
    '<p/>',
  ];
  const { riskMarkers } = await planOf({
    'a.js': lines.join(';\n'),
    'b.js': '// eval(s)\no.arguments',
    'c.js': 'let x: T',
  });
  expect(riskMarkers.map(({ line, kind, count }) => `${line} ${kind} ${count}`)).toEqual([
    '1 commonjs 1',
    '2 dynamic-code 1',
    '3 dynamic-import 1',
    '4 prototype-assignment 1',
    '5 global-assignment 1',
    '6 arguments-object 1',
    '7 undeclared-class-field 1',
    '8 jsx-in-js 1',
    '1 unparsed 1',
  ]);
});

test('classifies the mode', async () => {
  const modes = await Promise.all([
    planOf({ 'a.txt': '' }, { 'a.js': 'x' }),
    planOf({ 'a.txt': '', 'b.txt': null }, { 'a.js': 'x' }),
    planOf({}, { 'a.js': 'x' }),
    planOf({}, { 'index.html': '<script>x</script>' }),
  ]);
  expect(modes.map(({ mode }) => mode)).toEqual([
    'source-map',
    'partial-source-map',
    'bundle-only',
    'inline-script',
  ]);
});
