// Writes the catalogue of compiler helpers: each as the compilers emit it, and as the minifiers leave it.
// Usage: node scripts/make-helper-catalogue.ts <empty folder>. It installs the tools there.
import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { execFileSync } from 'node:child_process';
import { promisify } from 'node:util';
import { minifySync } from 'rolldown/utils';
import { bindingOf, bindingsOf } from '../engine/code/bindings.ts';
import { parse } from '../engine/code/parse.ts';
import { type Node, propertyNameOf, walk } from '../engine/code/walk.ts';
import { HELPER_KINDS, type HelperKind } from '../engine/prove/match/script/helpers/kinds.ts';
import {
  CATALOGUE_FILE,
  fingerprintOfText,
  kindsLike,
} from '../engine/prove/match/script/helpers/recognise.ts';
import { firstValueOf, standaloneOf } from '../engine/prove/match/script/helpers/standalone.ts';
import { plainFormOf } from '../engine/prove/match/script/normal-form.ts';

const TYPESCRIPTS = { ts3: '3.9', ts4: '4.5', ts49: '4.9', typescript: '5.8' };
const BABELS = { b7a: '7.8', b7b: '7.16', b7c: '7.22', b7d: '7.24', b7e: '7.26', b7f: '7.28' };
const PACKAGES = [
  ...Object.entries(TYPESCRIPTS).map(([name, version]) => `${name}@npm:typescript@${version}`),
  ...Object.entries(BABELS).map(([name, version]) => `${name}@npm:@babel/standalone@${version}`),
  'b6@npm:babel-standalone@6',
  '@babel/core@7',
  '@babel/preset-env@7',
  '@swc/core',
  'esbuild',
  'terser',
  'webpack@5.114',
];

const CREDIT =
  'Made by scripts/make-helper-catalogue.ts from the output of TypeScript (Apache-2.0, Microsoft), Babel (MIT, Sebastian McKenzie and other contributors), regenerator (MIT, Facebook, Inc.), SWC (Apache-2.0, the SWC authors) and esbuild (MIT, Evan Wallace).';

/** By name, in lower case and without underscores. */
const KINDS = new Map<string, HelperKind>([
  ...HELPER_KINDS.map((kind): [string, HelperKind] => [kind.toLowerCase(), kind]),
  ['tsgenerator', 'generator'],
  ['tsvalues', 'values'],
  ['regeneratorvalues', 'values'],
  ['defineproperty', 'defineField'],
  ['possibleconstructorreturn', 'constructorResult'],
  ['assertthisinitialized', 'assertThis'],
  ['superpropget', 'superProperty'],
  ['spreadvalues', 'objectSpread'],
  ['objectspreadprops', 'spreadProps'],
  ...['rest', 'objrest', 'objectwithoutproperties'].map((name): [string, HelperKind] => [
    name,
    'objectRest',
  ]),
  ['spread', 'spreadArrays'],
  ['createforofiteratorhelper', 'forOf'],
]);

/** Babel and SWC give the name of TypeScript's helper for classes to one for objects. */
function kindOf(name: string): HelperKind | undefined {
  return name === '_extends' ? 'assign' : KINDS.get(name.replaceAll('_', '').toLowerCase());
}

/** Which helpers share a dependency decides what a minifier inlines, so there are several. */
const SAMPLES = [
  'class A { m() {} }',
  'class B extends Object { constructor() { super(); this.a = 1; } m() {} }',
  `class C extends Object { a = () => this; m() { return super.m(); } }
   async function f() { await 1; } function* g() { yield* f; }`,
  'kept.a = (a) => [[...a], { ...a, b: 1 }];',
  'kept.b = ([a, b], { c, ...d }) => [a, b, c, d];',
  `kept.c = ([a], { b, ...c }) => { for (const d of a) kept({ ...c, [d]: typeof b }, ...d); };`,
];

type Tool = (code: string) => string;

const [folder] = process.argv.slice(2);
if (!folder) throw new Error('Usage: node scripts/make-helper-catalogue.ts <empty folder>');
if (!fs.existsSync(path.join(folder, 'node_modules'))) {
  execFileSync('npm', ['install', '--prefix', folder, ...PACKAGES], { stdio: 'inherit' });
}
const load = createRequire(path.resolve(folder, 'index.js'));

const typeScript =
  (name: string, downlevelIteration = true): Tool =>
  (code) =>
    load(name).transpileModule(code, { compilerOptions: { target: 'es5', downlevelIteration } })
      .outputText;
const babel =
  (name: string, presets: string[], plugins: string[]): Tool =>
  (code) =>
    load(name).transform(code, { presets, plugins }).code;

const COMPILERS: readonly Tool[] = [
  ...Object.keys(TYPESCRIPTS).map((name) => typeScript(name)),
  typeScript('ts3', false),
  babel(
    'b6',
    ['es2015'],
    ['transform-class-properties', 'transform-async-to-generator', 'transform-object-rest-spread'],
  ),
  ...['b7a', 'b7b', 'b7c', 'b7f'].map(
    (name) => () => babel(name, ['react'], [])('kept.d = <a {...kept} b {...kept} />;'),
  ),
  ...Object.keys(BABELS).map((name) => babel(name, ['env'], ['proposal-class-properties'])),
  ...['ie 11', 'chrome 54'].map(
    (targets): Tool =>
      (code) =>
        load('@babel/core').transformSync(code, {
          presets: [[load('@babel/preset-env'), { targets }]],
        }).code,
  ),
  (code) => load('@swc/core').transformSync(code, { jsc: { target: 'es5' } }).code,
  (code) => load('esbuild').transformSync(code, { target: 'es2015' }).code,
];

const MINIFIERS: readonly Tool[] = [
  ...[false, {}, { passes: 2 }].map(
    (compress): Tool =>
      (code) =>
        load('terser').minify_sync(code, { compress }).code,
  ),
  ...[{}, { passes: 2 }].map(
    (compress): Tool =>
      (code) =>
        load('@swc/core').minifySync(code, { compress }).code,
  ),
  (code) => load('esbuild').transformSync(code, { minify: true, target: 'es2015' }).code,
  (code) => minifySync('helper.js', code, { compress: { target: 'es2015' } }).code,
];

/** The compiled sample, which also hands out helpers: those that it calls itself, or all of them. */
function withHelpersKept(compiled: string, keepsAll: boolean): string {
  const { all } = bindingsOf(parse('sample.js', compiled));
  const helpers = all.filter(
    ({ name, scope }) => name.startsWith('_') && !scope.upper?.upper && scope.type !== 'function',
  );
  const spans = helpers.flatMap((helper) => firstValueOf(helper) ?? []);
  const isInSample = ({ start }: Node): boolean =>
    !spans.some((one) => one.start <= start && start < one.end);
  const lines = helpers.flatMap(({ name, references }) => {
    const isCalled = references.some((use) => use.isRead() && isInSample(use.identifier));
    const kind = kindOf(name);
    return keepsAll || isCalled ? `kept.${kind ?? 'other'} = [${name}, ${name}];` : [];
  });
  return `(function () {\n${compiled}\n${lines.join('\n')}\n}).call(kept);`;
}

/** The same, where the sample's classes have had `_createClass` inlined and so call its part. */
function variantsOf(compiled: string): string[] {
  const [called, all] = [withHelpersKept(compiled, false), withHelpersKept(compiled, true)];
  const part = /^kept\.defineProperties .*$/m.exec(all)?.[0];
  return [called, all, ...(part ? [called.replace(/\}\)\.call\(kept\);$/, `${part}\n$&`)] : [])];
}

/** webpack has a minifier of its own, which runs only in a build. */
async function throughWebpack(
  root: string,
  programs: readonly string[],
  target: string,
): Promise<string[]> {
  const place = fs.mkdtempSync(path.resolve(root, 'webpack-'));
  const entries = programs.map((program, index) => {
    fs.writeFileSync(path.join(place, `${index}.in.js`), program);
    return [index, `./${index}.in.js`];
  });
  const entry = Object.fromEntries(entries);
  await promisify(load('webpack'))({
    mode: 'production',
    context: place,
    entry,
    target: ['web', target],
    output: { path: place },
  });
  return programs.map((_program, index) =>
    fs.readFileSync(path.join(place, `${index}.js`), 'utf8'),
  );
}

const found = new Map(HELPER_KINDS.map((kind) => [kind, new Map<string, string>()]));

function collect(minified: string): void {
  const source = parse('sample.js', minified);
  bindingsOf(source);
  walk(source.program, (node) => {
    if (node.type !== 'AssignmentExpression' || node.right.type !== 'ArrayExpression') return;
    const kind = propertyNameOf(node.left) as HelperKind;
    const binding = found.has(kind) ? bindingOf(node.right.elements[0]) : undefined;
    const value = binding && firstValueOf(binding);
    const text = binding && standaloneOf(minified, binding)?.text;
    const fingerprint = text && fingerprintOfText(text, plainFormOf);
    if (!value || !text || !fingerprint) return;
    // Babel 6 leaves out the keys that are symbols.
    if (kind === 'objectRest' && !text.includes('getOwnPropertySymbols')) return;
    if (!kindsLike(minified, value).includes(kind))
      console.warn(`Lacks the traits of ${kind}: ${text}`);
    else if (!found.get(kind)?.has(fingerprint)) found.get(kind)?.set(fingerprint, text);
  });
}

const compiled = COMPILERS.flatMap((compile) => SAMPLES.map((sample) => compile(sample)));
const programs = [...new Set(compiled.flatMap(variantsOf))];
for (const program of programs) {
  for (const minify of MINIFIERS) collect(minify(program));
}
for (const target of ['es5', 'es2020'])
  (await throughWebpack(folder, programs, target)).forEach(collect);
const helpers = Object.fromEntries([...found].map(([kind, texts]) => [kind, [...texts.values()]]));
fs.writeFileSync(CATALOGUE_FILE, `${JSON.stringify({ credit: CREDIT, helpers }, null, 1)}\n`);
console.log([...found].map(([kind, { size }]) => `${kind} ${size}`).join(', '));
