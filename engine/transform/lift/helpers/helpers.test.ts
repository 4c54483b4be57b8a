import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { applyTextEdits } from '../../../code/edit.ts';
import { formatSource } from '../../../code/format.ts';
import { parse } from '../../../code/parse.ts';
import { walk } from '../../../code/walk.ts';
import { compareTexts, formOf } from '../../../prove/match/script/compare-work.ts';
import { compareScripts } from '../../../prove/match/script/compare.ts';
import { helpersOf } from '../../../prove/match/script/normal-form.ts';
import { seededRandom, shuffled } from '../../../support/random.ts';
import { makeFolder } from '../../../testing/fixtures.ts';
import { loadProject } from '../../codemod/project/load.ts';
import { rewriteExactly } from '../../unminify/exact.ts';
import { liftScript } from '../lift-script.ts';
import { liftAcrossFiles } from './across-files.ts';
import { Neighbourhood } from './neighbours.ts';

const shop = JSON.parse(
  readFileSync(new URL('../../../testing/compiled-shop.json', import.meta.url), 'utf8'),
);
const MUTANTS = Number(process.env.DRYDOCK_PROPERTY_RUNS ?? 16);
const LOADING = { url: 'http://site/', isModule: false, isInCycle: false };

const onFailure = (_lift, error) => expect.fail(String(error));

async function lift(text, options = {}) {
  const tidy = await formatSource('a.js', rewriteExactly(parse('a.js', text)));
  return formatSource(
    'a.js',
    await liftScript(parse('a.js', tidy), { earlyExports: new Set(), onFailure, ...options }),
  );
}

const compare = (donor, candidate, more = {}) =>
  compareTexts(candidate, { ...LOADING, donor, ...more });

/** All that the shop does for seeded answers and failures, with the turn of the microtask queue. */
async function traceOf(program) {
  const events = [];
  for (let seed = 0; seed < 40; seed++) {
    const random = seededRandom(seed);
    let turn = 0;
    const log = (...values) => events.push(`${turn} ${values.map((one) => one?.name ?? one)}`);
    const ask = (what) =>
      log(what) && (random() < 0.2 ? Promise.reject(what) : Math.floor(random() * 4));
    const app = { log, ask, pick: () => random() < 0.4 };
    try {
      // oxlint-disable-next-line no-new-func, no-implied-eval
      new Function('app', program)(app);
      app.run(seed % 4).then(log, log);
    } catch (error) {
      log(error);
    }
    while (turn++ < 30) await Promise.resolve();
  }
  return events.join('\n');
}

const OTHER_WORDS = {
  await: '',
  break: 'continue',
  continue: 'break',
  'yield*': 'yield',
  static: '',
  'super.': 'this.',
};

/** Dropped awaits, swapped cases, statements moved out of a try, other labels and ranges, and more. */
function mistakesIn(text) {
  const mistakes = [];
  const of = ({ start, end }) => text.slice(start, end);
  const put = ({ start, end }, words) => ({ start, end, text: words });
  walk(parse('a.js', text).program, (node) => {
    if (node.type === 'Literal' && typeof node.value === 'number') {
      mistakes.push([put(node, `${node.value + 1}`)], [put(node, `${Math.abs(node.value - 1)}`)]);
    }
    if (node.type === 'IfStatement') mistakes.push([put(node.test, `!(${of(node.test)})`)]);
    if (node.type === 'ExpressionStatement' && !node.directive) mistakes.push([put(node, ';')]);
    if (node.type === 'TryStatement') {
      const [first, { start }] = [node.block.body[0], node];
      mistakes.push([put(first, ''), put({ start, end: start }, of(first))]);
    }
    const list = node.type === 'BlockStatement' ? node.body : (node.cases ?? node.consequent);
    for (let at = 1; Array.isArray(list) && at < list.length; at++) {
      mistakes.push([put(list[at - 1], of(list[at])), put(list[at], of(list[at - 1]))]);
    }
  });
  for (const { 0: word, index } of text.matchAll(
    /\b(await\b|break\b|continue\b|yield\*|static\b|super\.)/g,
  )) {
    mistakes.push([put({ start: index, end: index + word.length }, OTHER_WORDS[word])]);
  }
  return mistakes.map((edits) => applyTextEdits(text, edits));
}

describe.for(Object.keys(shop.compiled))('%s', (compiler) => {
  const donor = shop.compiled[compiler];
  let lifted;

  test('gives the syntax back, matches, and does the same', async () => {
    lifted = await lift(donor);
    const count = (pattern) => lifted.match(pattern)?.length;
    expect([count(/\basync\b/g), count(/function\*|\*labels/g), count(/\bclass\b/g)]).toEqual([
      3, 2, 3,
    ]);
    expect(lifted).toContain('app.log("left", await app.ask("left"));');
    expect(lifted).toContain('this.count = await app.ask("count");');
    expect(lifted).toContain('describe = () => this.label + this.tags.length;');
    expect(helpersOf(parse('a.js', lifted)).size).toBe(0);
    expect(compare(donor, lifted)).toMatchObject({
      differences: [],
      assumptions: expect.arrayContaining(['async-functions']),
    });
    expect(await traceOf(lifted)).toBe(await traceOf(shop.source));
    expect(await traceOf(lifted)).toBe(await traceOf(donor));
  });

  test('a mistake on either side is reported, unless it changes nothing', async () => {
    const compiled = await formatSource('a.js', rewriteExactly(parse('a.js', donor)));
    const trace = await traceOf(donor);
    let reported = 0;
    const missed = [];
    for (const [side, other] of [
      [lifted, compiled],
      [compiled, lifted],
    ]) {
      const form = formOf(other, LOADING);
      for (const mutant of shuffled(mistakesIn(side), seededRandom(1)).slice(0, MUTANTS)) {
        let differences;
        try {
          ({ differences } = compareScripts(form, formOf(mutant, LOADING)));
        } catch (error) {
          if (error instanceof SyntaxError) continue;
          throw error;
        }
        if (differences.length > 0) reported++;
        else if ((await traceOf(mutant)) !== trace) missed.push(mutant);
      }
    }
    expect(missed).toEqual([]);
    expect(reported).toBeGreaterThan(Math.min(MUTANTS, 60));
  });
});

const { helpers } = JSON.parse(
  readFileSync(
    new URL('../../../../resources/data/compiler-helpers.json', import.meta.url),
    'utf8',
  ),
);

/** TypeScript's helper as the value of a variable. */
const helper = (kind) => /^var \S+ = (.*);$/m.exec(helpers[kind][0])[1];
const HELPERS = `var awaiter = ${helper('awaiter')}, generator = ${helper('generator')}, extend = ${helper('extends')};`;

const machine = (cases) => `app.f = function (a) {
  return awaiter(this, void 0, void 0, function () { return generator(this, function (s) { switch (s.label) { ${cases} } }); });
};`;
const BASE =
  'var Base = (function () { function Base() {} Base.prototype.m = function () {}; return Base; })();';
const subclassOf = (base) => `app.Sub = (function (b) {
  extend(Sub, b);
  function Sub() { return b.call(this, 1) || this; }
  return Sub;
})(${base});`;
const WAITS = machine('case 0: return [4, a]; case 1: return [2, s.sent()];');

describe('at the edges', () => {
  const script = (code) => `(function () { ${HELPERS} ${code} })();`;
  const ASYNC = 'app.f = async function (a) { return await a; };';
  const CLASS = 'var Base = class { m() {} };';

  test.for([
    ['a machine', WAITS, ASYNC],
    ['a class', `${BASE} app.b = new Base();`, `${CLASS} app.b = new Base();`],
    [
      'a subclass',
      subclassOf('app.Base'),
      'app.Sub = class extends app.Base { constructor() { super(1); } };',
    ],
  ])('%s matches', ([, donor, candidate]) => {
    expect(compare(script(donor), script(candidate)).differences).toEqual([]);
  });

  const both = (code) => [`${BASE} ${code}`, `${CLASS} ${code}`];
  test.for([
    [
      'a helper that is reassigned',
      `awaiter = app.other; ${WAITS}`,
      `awaiter = app.other; ${ASYNC}`,
    ],
    [
      'a result that is never asked for',
      machine('case 0: return [4, a]; case 1: return [2];'),
      'app.f = async function (a) { await a; };',
    ],
    [
      'a read that moves past the wait',
      machine('case 0: return [4, a]; case 1: return [2, app.n + s.sent()];'),
      'app.f = async function (a) { return app.n + await a; };',
    ],
    [
      'a label that is not kept up',
      machine('case 0: app.g(); case 1: return [4, a]; case 2: return [2, s.sent()];'),
      'app.f = async function (a) { app.g(); return await a; };',
    ],
    [
      'a throw before the helper',
      WAITS.replace('return awaiter', 'app.g(); return awaiter'),
      ASYNC.replace('return', 'app.g(); return'),
    ],
    [
      'a generator that starts early',
      'app.f = function () { app.g(); return generator(this, function () { return [2]; }); };',
      'app.f = function* () { app.g(); };',
    ],
    ['a class that is called', ...both('Base();')],
    ['a class that is borrowed', ...both('app.f = function () { Base.call(this); };')],
    ['a class under a compiled subclass', ...both(subclassOf('Base'))],
    ['the same, through a property', ...both(`app.B = Base; ${subclassOf('app.B')}`)],
    ['a class whose methods are listed', ...both('for (var key in Base.prototype) app.g(key);')],
    [
      'a subclass of a built-in',
      subclassOf('Error'),
      'app.Sub = class extends Error { constructor() { super(1); } };',
    ],
    [
      'a method that makes a global',
      BASE.replace('function () {}', 'function () { x = 1; }'),
      CLASS.replace('{}', '{ x = 1; }'),
    ],
  ])('%s does not', ([, donor, candidate]) => {
    expect(compare(script(donor), script(candidate)).differences).not.toEqual([]);
  });

  test('a helper that a minifier has put in the place of its call goes, with what it called', async () => {
    const [, part, inherits] = /^(function .*)\n(function .*)\nexport/.exec(
      helpers.inherits.find((text) => /^function .*\nfunction .*\nexport/.test(text)),
    );
    const subclass = subclassOf('app.Base').replace('extend(', `(${inherits})(`);
    const donor = `(function () { ${part} ${subclass} })();`;
    const lifted = await lift(donor);
    expect(lifted).toContain('extends app.Base');
    expect(lifted).not.toContain('setPrototypeOf');
    expect(compare(donor, lifted).differences).toEqual([]);
  });

  test('a helper that comes after its use, or is changed, is none', () => {
    expect(
      compare(`(function () { ${WAITS} app.f(); ${HELPERS} })();`, script(`${ASYNC} app.f();`))
        .differences,
    ).not.toEqual([]);
    expect(compare(script(WAITS).replace('throw', 'next'), script(ASYNC)).differences).not.toEqual(
      [],
    );
  });

  test.for([
    ['async-functions', WAITS, /async/],
    ['strict-classes', `${BASE} app.b = new Base();`, /class \w*\s*\{/],
    ['class-members', `${BASE} app.b = new Base();`, /class \w*\s*\{/],
  ])('the user can refuse %s', async ([assumption, code, syntax]) => {
    const lifted = await lift(script(code));
    expect(lifted).toMatch(syntax);
    expect(compare(script(code), lifted).assumptions).toContain(assumption);
    expect(compare(script(code), lifted, { refused: [assumption] }).differences).not.toEqual([]);
    expect(await lift(script(code), { refused: [assumption] })).not.toMatch(syntax);
  });
});

test('helpers and bases may be in other files', async () => {
  const candidateRoot = await makeFolder({
    'src/helpers.js': `${HELPERS}\nexport const other = 1;\nexport { awaiter, generator, extend };`,
    'src/base.js': `export ${BASE}`,
    'src/main.js': `import { awaiter, generator, extend, other } from "./helpers.js";
      import { Base } from "./base.js"; app.g(other); ${WAITS} ${subclassOf('Base')}`,
  });
  const before = new Neighbourhood(await loadProject({ candidateRoot }), {});
  const liftFile = async (file, source, neighbours) =>
    formatSource(
      file,
      await liftScript(source, { earlyExports: new Set(), neighbours, onFailure }),
    );
  const edits = new Map();
  for (const [file, { source }] of before.project.files)
    edits.set(file, await liftFile(file, source, before.of(file)));
  expect(edits.get('src/main.js')).toMatch(/import \{ other \}.*async.*class/s);
  expect(edits.get('src/base.js')).not.toContain('class');

  const tied = await liftAcrossFiles({
    before,
    edits,
    files: new Set(edits.keys()),
    lift: liftFile,
  });
  expect(String(tied.get('src/base.js'))).toContain('export class Base');
  expect(String(tied.get('src/helpers.js')).trim()).toBe('export const other = 1;');
  // The base is a class only as long as its subclass is one.
  expect(tied.get('src/main.js')).toBe(edits.get('src/main.js'));
});
