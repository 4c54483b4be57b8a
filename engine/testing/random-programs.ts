// Pairs of small programs that are spelled differently. Most pairs do the same, and some do not.
type Random = () => number;
type Pair = readonly [string, string];

const NAMES = ['a', 'b', 'c'];
const LEAVES = [
  ...NAMES,
  ...NAMES,
  '0',
  '1',
  '-0',
  '""',
  '"1"',
  'null',
  'NaN',
  'o.p',
  'o.q',
  'o.bad',
  'o.self',
  'o',
];

/** `$0`, `$1` and `$2` stand for expressions, `#0` and `#1` for statements, and `%0` and `%1` for temporaries. */
const EXPRESSIONS: readonly (readonly string[])[] = [
  ['$0 || $1', '$0 ?? $1', '$0 ? $0 : $1'],
  ['$0 && $1 && $2', '$0 && ($1 && $2)', '$0 && ($2 && $1)'],
  ['$0 ? $1 : $2', '!$0 ? $2 : $1', '!!$0 ? $1 : $2'],
  ['!($0 && $1)', '!$0 || !$1', '!(!(!$0 || !$1))'],
  ['$0 < $1', '$1 > $0', '!($0 >= $1)'],
  ['1 <= $0', '$0 >= 1', '$0 > 1'],
  ['$0 != $1', '!($0 == $1)', '$0 !== $1'],
  ['$0', '$0 * 1', '+$0', '(0, $0)'],
  ['$0 + ""', '`${$0}`', 'String($0)'],
  ['typeof $0 > "u"', 'typeof $0 == "undefined"', '"undefined" === typeof $0', '$0 === void 0'],
  ['!0', 'true', '!1'],
  ['void $0', '($0, undefined)', 'undefined'],
  ['log($0, $1)', '(0, log)($0, $1)', 'log($1, $0)'],
  ['o.m($0)', '(0, o.m)($0)', 'o["m"]($0)'],
  ['(a = $0)', '(b = $0)'],
  ['a++', '++a', '(a += 1)'],
  ['keep(() => $0)', 'keep(() => { return $0; })', 'keep(function () { return $0; })'],
  ['(() => $0)()', '(function () { return $0; })()', '$0'],
  ['[$0, $1]', '[$0, $1,]', '[...[$0], $1]'],
  [
    '$0 ?? $1',
    '(%0 = $0) !== null && %0 !== void 0 ? %0 : $1',
    '(%0 = $0) == null ? $1 : %0',
    '(a = $0) != null ? a : $1',
    '(%0 = $0) !== null ? %0 : $1',
  ],
  ['$0?.p', '(%0 = $0) == null ? void 0 : %0.p', '$0 == null ? void 0 : $0.p', '$0 && $0.p'],
  [
    'a?.[$0]',
    'a === null || a === void 0 ? void 0 : a[$0]',
    'a == null ? null : a[$0]',
    'a == null ? void 0 : b[$0]',
  ],
  [
    '$0?.self?.q',
    '(%1 = (%0 = $0) == null ? void 0 : %0.self) == null ? void 0 : %1.q',
    '(%0 = $0) == null || (%1 = %0.self) == null ? void 0 : %1.q',
    '(%0 = $0) == null ? void 0 : (%0 = %0.self) == null ? void 0 : %0.q',
    '($0?.self).q',
    '$0?.self.q',
  ],
  [
    '$0.m?.($1)',
    '(%1 = (%0 = $0).m) == null ? void 0 : %1.call(%0, $1)',
    '(%1 = $0.m) == null ? void 0 : %1($1)',
    '(%1 = $0.m) == null ? void 0 : %1.call(a, $1)',
  ],
  ['($0?.m)($1)', '((%0 = $0) == null ? void 0 : %0.m)($1)', '$0?.m($1)'],
  ['[(%0 = $0) != null && $1 ? %0 : 1, %0]', '[$0 != null && $1 ? %0 : 1, %0]'],
  ['a ||= $0', 'a || (a = $0)', 'a = a || $0', 'a ??= $0', 'a != null ? a : (a = $0)'],
  ['a.p ||= $0', 'a.p || (a.p = $0)', 'a.p = a.p || $0'],
  [
    '`<${$0}${$1}>`',
    '"<".concat($0).concat($1, ">")',
    '"<".concat($0, $1, ">")',
    '"<" + $0 + $1 + ">"',
  ],
  [
    'keep({ m() { return $0; } }.m)',
    'keep({ m: function () { return $0; } }.m)',
    'keep({ m: () => $0 }.m)',
  ],
  [
    'use(function (x, y = $0) { return [x, y]; })',
    'use(function (x, y) { if (y === void 0) y = $0; return [x, y]; })',
    'use(function (x) { var y = arguments.length > 1 && arguments[1] !== void 0 ? arguments[1] : $0; return [x, y]; })',
    'use(function (x, y) { y = y || $0; return [x, y]; })',
  ],
  [
    'use(function (x = y, y = $0) { return [x, y]; })',
    'use(function (x, y) { if (x === void 0) x = y; if (y === void 0) y = $0; return [x, y]; })',
    'use(function (x, y) { if (y === void 0) y = $0; if (x === void 0) x = y; return [x, y]; })',
  ],
  [
    'use(function (x, ...r) { return [r, $0]; })',
    'use(function (x) { var r = []; for (var i = 1; i < arguments.length; i++) r[i - 1] = arguments[i]; return [r, $0]; })',
    'use(function (x) { for (var n = arguments.length, r = Array(n > 1 ? n - 1 : 0), i = 1; i < n; i++) r[i - 1] = arguments[i]; return [r, $0]; })',
    'use(function (x) { for (var n = arguments.length, r = Array(n), i = 0; i < n; i++) r[i] = arguments[i]; return [r, $0]; })',
  ],
  [
    'use(function () { $0; return keep(() => this); })',
    'use(function () { var t = this; $0; return keep(function () { return t; }); })',
    'use(function () { $0; return keep(function () { return this; }); })',
    'use(function () { var t = $0; return keep(() => t); })',
  ],
  [
    'log({ k: $0, ...$1, p: 1 }.k)',
    'log(Object.assign({ k: $0 }, $1, { p: 1 }).k)',
    'log(Object.assign({}, $1, { k: $0, p: 1 }).k)',
  ],
  [
    '({ ...o.self, k: $0 }).k',
    'Object.assign({}, o.self, { k: $0 }).k',
    'Object.assign(Object.assign({}, o.self), { k: $0 }).k',
  ],
  [
    '[$0, ...[$1, $2]]',
    '[$0].concat([...[$1, $2]])',
    '[$0].concat([$1, $2])',
    '[$0].concat($1, $2)',
  ],
  [
    'o.m(...[$0])',
    'o.m.apply(o, [...[$0]])',
    'o.m.apply(void 0, [...[$0]])',
    '(%0 = o).m.apply(%0, [...[$0]])',
    'o.m.apply(a, [...[$0]])',
  ],
];

const STATEMENTS: readonly (readonly string[])[] = [
  ['$0;', 'void $0;', '!$0;', ';'],
  ['log($0);', '{ log($0); }'],
  ['$0, $1;', '$0; $1;', '$1; $0;'],
  ['$0 && $1;', 'if ($0) $1;', '!$0 || $1;', 'if ($0) {} $1;'],
  ['if ($0) { #0 } else { #1 }', 'if (!$0) { #1 } else { #0 }', 'if ($0) { #0 } #1'],
  ['if ($0 && $1) { #0 }', 'if ($0) if ($1) { #0 }', 'if (!$0 || !$1) {} else { #0 }'],
  ['if ($0, $1) { #0 }', '$0; if ($1) { #0 }'],
  ['if ($0 || ($1, $2)) { #0 }', 'if (!(!$0 && !($1, $2))) { #0 }', '$1; if ($0 || $2) { #0 }'],
  [
    'if ($0) return $1; #0',
    'if ($0) { return $1; } else { #0 }',
    'if (!$0) { #0 } else return $1;',
  ],
  ['if ($0) return $1 ? $2 : 1;', 'if ($0) { if ($1) return $2; return 1; }'],
  ['if ($0) throw $1, $2;', 'if ($0) { $1; throw $2; }'],
  [
    '$0?.m($1);',
    'if ((%0 = $0) !== null && %0 !== undefined) %0.m($1);',
    '(%0 = $0) == null || %0.m($1);',
    'if ((%0 = $0)) %0.m($1);',
  ],
  [
    'if ($0?.p) { #0 }',
    'if ((%0 = $0) !== null && %0 !== void 0 && %0.p) { #0 }',
    'if ((%0 = $0) == null || %0.p) { #0 }',
  ],
  [
    'if ($1) return $0 ?? $2;',
    'if ($1) { if ((%0 = $0) != null) return %0; return $2; }',
    'if ($1) { if ((%0 = $0) == null) $2; return %0; }',
  ],
  [
    '{ const { p: @, q } = $0; log(@, q); }',
    '{ var %0 = $0; const @ = %0.p, q = %0.q; log(@, q); }',
    '{ var %0 = $0; const q = %0.q, @ = %0.p; log(@, q); }',
    '{ const @ = $0.p, q = $0.q; log(@, q); }',
  ],
  [
    '{ const { u = $0, p: @ } = a; log(u, @); }',
    '{ var %0 = a.u; const u = %0 === void 0 ? $0 : %0, @ = a.p; log(u, @); }',
    '{ const u = a.u || $0, @ = a.p; log(u, @); }',
  ],
  [
    'for (const @ of [$0, $1]) { log(@); #0 }',
    'for (var %0 = 0, %1 = [$0, $1]; %0 < %1.length; %0++) { const @ = %1[%0]; log(@); #0 }',
    'for (var %0 = 0, %1 = [$0, $1]; %0 < %1.length; %0++) { const @ = %1[%0]; log(@); %0++; #0 }',
    'for (var %0 = 1, %1 = [$0, $1]; %0 < %1.length; %0++) { const @ = %1[%0]; log(@); #0 }',
  ],
  [
    'for (const @ in (a = [$0])) log(@, a);',
    'a = [$0]; for (const @ in a) log(@, a);',
    'a = [$0]; for (const @ in b) log(@, a);',
  ],
  ['try { #0 } catch (e) { #1 }', 'try { #0 } catch { #1 }', 'try { #0 } finally { #1 }'],
  [
    'for (var @ = 0; @ < 2; @++) { #0 }',
    'for (let @ = 0; @ < 2; ++@) { #0 }',
    'var @ = 0; while (@ < 2) { #0 @++; }',
  ],
  [
    'for (var @ of [1, 2]) { keep(() => @); }',
    'for (const @ of [1, 2]) { keep(() => @); }',
    'for (let @ of [1, 2]) keep(() => @);',
  ],
  [
    'for (var @ of [1, 2]) { if ($0) continue; #0 }',
    'for (const @ of [1, 2]) { if ($0) { continue; } else { #0 } }',
    'for (const @ of [1, 2]) { if ($0) break; #0 }',
  ],
  ['var @ = $0; #0 log(@);', 'const @ = $0; #0 log(@);', '#0 log($0);', '#0 var @ = $0; log(@);'],
  ['{ log(@); var @ = $0; }', '{ log(@); let @ = $0; }'],
  ['{ let @; #0 log(@); @ = $0; }', '{ var @; #0 log(@); @ = $0; }'],
];

/** What a module's top level does before it calls `f`. */
const TOP_LEVELS: readonly (readonly string[])[] = [
  ...[
    'const g = () => k; var k = log(1); log(g());',
    'var g = { m: [() => k] }; log(g.m[0]()); var k = log(1);',
    'class G { static s = this.m(); static m() { return log(k); } } var k = log(1);',
    'var g = () => k; const h = () => g(); log(h()); var k = log(1);',
  ].map((text) => [text, text.replace('var k', 'const k')]),
  ['var k = 1; log(k);', 'const k = 1; log(k);', 'log(k); var k = 1;', 'log(1);'],
  [
    'var k = {}; keep(() => k === k);',
    'keep(() => ({}) === ({}));',
    'let k = {}; keep(() => k === k);',
  ],
  [
    'function g() { return k; } var k = 2; log(g());',
    'var k = 2; const g = () => k; log(g());',
    'log(g()); var k = 2; function g() { return k; }',
  ],
  [
    '(() => { var k = log(1); log(k); })();',
    'var k = log(1); log(k);',
    '(function () { const k = log(1); log(k); })();',
  ],
];

const CHANCE_OF_ANOTHER_SPELLING = 0.3;

class Generator {
  private readonly random: Random;
  private locals = 0;
  readonly temporaries = ['t'];

  constructor(random: Random) {
    this.random = random;
  }

  pick<Item>(items: readonly Item[]): Item {
    return items[Math.floor(this.random() * items.length)] as Item;
  }

  fill(families: readonly (readonly string[])[], depth: number): Pair {
    const spellings = this.pick(families);
    const first = this.pick(spellings);
    const second = this.random() < CHANCE_OF_ANOTHER_SPELLING ? this.pick(spellings) : first;
    const local = this.locals++;
    const holes = new Map<string, Pair>([['@', [`x${local}`, `y${local}`]]]);
    for (const hole of ['%0', '%1']) {
      const name = `t${local}_${hole[1]}`;
      holes.set(hole, [name, name]);
      if (`${first}${second}`.includes(hole)) this.temporaries.push(name);
    }
    const spell = (template: string, side: 0 | 1): string =>
      template.replace(/[$#%]\d|@/g, (hole) => {
        const pair =
          holes.get(hole) ??
          (hole[0] === '$' ? this.expression(depth - 1) : this.statement(depth - 1));
        holes.set(hole, pair);
        return pair[side];
      });
    return [spell(first, 0), spell(second, 1)];
  }

  expression(depth: number): Pair {
    const leaf = this.pick(LEAVES);
    const [first, second] = depth <= 0 ? [leaf, leaf] : this.fill(EXPRESSIONS, depth);
    return [`(${first})`, `(${second})`];
  }

  statement(depth: number): Pair {
    return this.fill(depth <= 0 ? STATEMENTS.slice(0, 4) : STATEMENTS, depth);
  }
}

/** Each program hands its function `f(a, b, c)` to `run`, and may use `log`, `keep`, `use` and `o`. */
export function programPair(random: Random): Pair {
  const generator = new Generator(random);
  const top = generator.fill(TOP_LEVELS, 0);
  const body = generator.statement(2);
  const result = generator.expression(2);
  const program = (side: 0 | 1): string =>
    `${top[side]}\nfunction f(a, b, c) { var ${generator.temporaries}; ${body[side]} return ${result[side]}; }\nrun(f);`;
  return [program(0), program(1)];
}
