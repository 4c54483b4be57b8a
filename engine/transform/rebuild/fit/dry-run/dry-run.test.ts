import { expect, test } from 'vitest';
import { bindingsOf } from '../../../../code/bindings.ts';
import { tryParse } from '../../../../code/parse.ts';
import { Pairing } from '../pairing.ts';
import { compareUnit } from './compare.ts';
import { Names } from './names.ts';
import { projectOf } from './project.ts';
import { Terms } from './values.ts';

const GENERATOR =
  'function run(self, body) { throw new TypeError("Generator is already executing."); }';
const REGENERATOR = 'function run() { "Generator is already running"; x.wrap = { w: 1 }; }';

/** Compares the first function of each text, with no map at all. */
function isSame(written, deployed) {
  const [source, bundle] = [written, deployed].map((text) => tryParse('file.js', text).source);
  [source, bundle].forEach(bindingsOf);
  const mapped = { path: 'file.js', bundle: { text: deployed } };
  const pairing = new Pairing(source, [], []);
  // Every name is taken as mapped, so that no global passes for a constant of the build.
  pairing.counterpartOf = pairing.firstAnchorIn = (node) => node;
  const nothing = () => undefined;
  const tracer = {
    deployedAt: () => ({ parsed: bundle, segments: [] }),
    isWebpackRequire: nothing,
    wrappedBy: nothing,
    pieceOf: nothing,
    variableIn: nothing,
    declarationOf: (binding) => binding,
  };
  const project = projectOf({ tracer, sourceAt: () => mapped, pairingOf: () => pairing });
  const names = Object.assign(new Names(project, mapped, pairing), { isAuthored: () => false });
  const [mine, theirs] = [source, bundle].map(({ program }) => ({ node: program.body[0] }));
  const unit = { kind: 'function', written: mine, deployed: theirs };
  const { parting, doubt } = compareUnit(unit, { terms: new Terms(), names });
  expect(doubt).toBeUndefined();
  return !parting;
}

const LOAD = `async function load(api) {
  try { const rows = await api.get(); if (rows.length > 0) api.show(rows); }
  catch (error) { api.warn(error); }
  finally { api.done(); }
}`;

test.each([
  [
    'TypeScript',
    `function f(e) { var t; return run(this, function (s) { switch (s.label) {
      case 0: return s.trys.push([0, 2, 3, 4]), [4, e.get()];
      case 1: return (t = s.sent()).length > 0 && e.show(t), [3, 4];
      case 2: return t = s.sent(), e.warn(t), [3, 4];
      case 3: return e.done(), [7];
      case 4: return [2];
    } }); } ${GENERATOR}`,
  ],
  [
    'Babel',
    `function f(e) { var t; return run().wrap(function (c) { for (;;) switch (c.prev = c.next) {
      case 0: return c.prev = 0, c.next = 3, e.get();
      case 3: (t = c.sent).length > 0 && e.show(t), c.next = 10; break;
      case 7: c.prev = 7, c.t0 = c.catch(0), e.warn(c.t0);
      case 10: return c.prev = 10, e.done(), c.finish(10);
      case 13: case "end": return c.stop();
    } }, f0, null, [[0, 7, 10, 13]]); } ${REGENERATOR}`,
  ],
  [
    'a newer Babel',
    `function f(e) { var t; return run().w(function (c) { for (;;) switch (c.p = c.n) {
      case 0: return c.p = 0, c.n = 1, e.get();
      case 1: (t = c.v).length > 0 && e.show(t), c.n = 3; break;
      case 2: c.p = 2, t = c.v, e.warn(t);
      case 3: return c.p = 3, e.done(), c.f(3);
      case 4: return c.a(2);
    } }, f0, null, [[0, 2, 3, 4]]); } ${REGENERATOR}`,
  ],
])('the state machine of %s is followed', (_, deployed) => {
  expect(isSame(LOAD, deployed)).toBe(true);
  for (const [from, to] of [
    ['> 0', '>= 0'],
    ['show(rows)', 'show(api)'],
    ['await ', ''],
    ['api.warn(error);', ''],
    ['finally { api.done(); }', 'api.done();'],
  ])
    expect(isSame(LOAD.replace(from, to), deployed), `${from} → ${to}`).toBe(false);
});
