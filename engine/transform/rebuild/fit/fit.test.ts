import { expect, test } from 'vitest';
import { bindingsOf } from '../../../code/bindings.ts';
import { tryParse } from '../../../code/parse.ts';
import { Constants } from './constant.ts';
import { findMisfit } from './fit.ts';
import { forEachLeaf } from './leaves.ts';
import { Pairing } from './pairing.ts';

/** Without its marks, and where each of them stood. */
function read(file, marked) {
  const marks = [...marked.matchAll(/[①-⑨]/g)].map((found, at) => [found[0], found.index - at]);
  const parsed = tryParse(file, marked.replace(/[①-⑨]/g, '')).source;
  bindingsOf(parsed);
  return { parsed, marks };
}

/** The map has a mapping for each mark and no other, as sparse maps do. */
function misfitOf(written, deployed) {
  const [source, bundle] = [read('source.jsx', written), read('bundle.js', deployed)];
  const offsets = new Map(source.marks);
  const landings = [];
  forEachLeaf(bundle.parsed.program, (leaf) => {
    const [mark, start] = bundle.marks.findLast(([, at]) => at <= leaf.node.start) ?? [];
    if (mark)
      landings.push({ leaf, offset: offsets.get(mark), isExact: start === leaf.node.start });
  });
  const pairing = new Pairing(source.parsed, landings, [...offsets.values()]);
  return findMisfit(pairing, new Constants(() => undefined))?.message;
}

test.each([
  [
    'unmapped properties',
    '①this.open(); ②this.shut();',
    '①this.open(),②this.shut()',
    /open(.*)shut/,
    'shut$1open',
  ],
  ['arguments', "①tag(②'td', {});", '①tag.call(void 0,②"td",{})', "'td', {}", "{}, 'td'"],
  ['a negative number', '①list.at(②-1);', '①list.at(②-1)', '-1', '-2'],
  ['a quoted key', '①use({ ②"Pa": 1 });', '①use({②Pa:1})', 'Pa', 'Pb'],
  ['a word of compilers', '①use(②a.③length);', '①use(②a.③length)', 'length', 'height'],
  ['a compared text', "①use(②key === ③'u');", '①use(③"u"===②key)', "'u'", "'g'"],
  ['an attribute', '①<a ②b=③"end" />;', '①jsx("a",{②b:③"end"})', 'end', 'top'],
  ['a negated attribute', '①<a ②b={!③on} />;', '①jsx("a",{②b:!③on})', '!', ' '],
  [
    'a default',
    'function ①f(②n = 1) { ③use(④n); }',
    'function ①f(②e){e===void 0&&(e=1),③use(④e)}',
    '1',
    '2',
  ],
  [
    'a variable of a pattern',
    'function ①f({ ②on }) { ③on && ④go(); }',
    'function ①f({②on:e}){③e&&④go()}',
    '&&',
    '||',
  ],
  [
    'a hoisted variable',
    'function ①f() { let ②n = ③g(); ④use(⑤n * 2); }',
    'function ①f(){var e;②e=③g(),④use(⑤e*2)}',
    '*',
    '/',
  ],
  [
    'an unmapped test',
    'function ①f(②n) { if (n) ③go(); }',
    'function ①f(②e){e&&③go()}',
    'if (n)',
    'if(!n)',
  ],
  ['a blanked statement', '①go(); ②this.x();', '①go(),②this.x()', 'this.x();', ';        '],
  [
    'statements that the map follows',
    '①open(); ②shut();',
    '①open(),②shut()',
    /(①.*) (②.*)/,
    '$2 $1',
  ],
])('an edit of %s is seen', (_, written, deployed, from, to) => {
  expect(misfitOf(written, deployed)).toBeUndefined();
  expect(misfitOf(written.replace(from, to), deployed)).toBeDefined();
});
