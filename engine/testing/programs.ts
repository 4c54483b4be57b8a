import vm from 'node:vm';
import * as fc from 'fast-check';

/** Few names, so that scopes shadow each other all the time. */
export const NAMES = ['a', 'b', 'c', 'd', 'e'];

const name = fc.constantFrom(...NAMES);

function fill(template: (...parts: string[]) => string, ...parts: fc.Arbitrary<string>[]) {
  return fc.tuple(...parts).map((chosen) => template(...chosen));
}

const { body } = fc.letrec<{ value: string; statement: string; body: string }>((tie) => {
  const [value, block] = [tie('value'), tie('body')];
  const kind = fc.constantFrom('var', 'var', 'let', 'const');
  const end = fc.constantFrom(';', ';', '\n', ';\r\n');
  return {
    value: fc.oneof(
      { maxDepth: 2 },
      fc.nat(99).map(String),
      name,
      fill((x) => `"😀/${x}+"`, name),
      fill((x) => `log(${x})`, name),
      fill((x, y) => `({ ${x}, k: ${y} })`, name, value),
      fill((x, y) => `({ ${x}: ${y} })`, name, name),
      fill((x, y) => `(${x} => ${y})`, name, value),
    ),
    statement: fc.oneof(
      { maxDepth: 3 },
      fill((x, y) => `log(${x})${y}`, name, end),
      fill((k, x, y, z) => `${k} ${x} = ${y}${z}`, kind, name, value, end),
      fill((w, x, y, z) => `var ${w} = ${x}, ${y}${z}`, name, value, name, end),
      fill((w, x, y, z) => `${w} = ${x}, ${y} = ${z};`, name, value, name, value),
      fill((x, y) => `${x}.k = ${y};`, name, value),
      fill((k, x, y) => `${k} { ${x} = 1, k: ${y} } = { a: 2, k: 3 };`, kind, name, name),
      fill((x) => `({ ${x} = 4 } = { b: 5 });`, name),
      fill((x) => `{${x}}`, block),
      fill((x, y, z) => `function ${x}(${y}) {${z}}`, name, name, block),
      fill((x, y) => `class ${x} { static k = ${y} }`, name, value),
      fill((x) => `typeof ${x} == "function" && attempt(${x});`, name),
      fill((x, y, z) => `attempt(function (${x} = ${y}) {${z}});`, name, value, block),
      fill((x, y, z) => `attempt(function ${x}(${y}) {${z}});`, name, name, block),
      fill((x, y) => `try { throw 6 } catch (${x}) {${y}}`, name, block),
      fill((k, x, y) => `for (${k} ${x} of [7]) {${y}}`, kind, name, block),
      fill((x) => `with ({ a: 8 }) {${x}}`, block),
    ),
    body: fc.array(tie('statement'), { minLength: 1, maxLength: 5 }).map((all) => all.join('')),
  };
});

/** Small sloppy scripts that are full of scoping traps. Some do not parse. */
export const programs = body.map(
  (code) => `(function (a, b) { var c = 1, d = 2, e; attempt(() => {${code}}); log(a, b) })(3, 4)`,
);

const context = vm.createContext();

const HARNESS = `
  const trace = [];
  let depth = 0;
  const show = (value, room = 3) =>
    typeof value === 'function' ? 'function ' + (room && show(value.k, room - 1))
    : value && typeof value === 'object' ? room && Object.entries(value).map(([k, v]) => k + show(v, room - 1)).join()
    : String(value);
  function log(...values) { trace.push(values.map((value) => show(value)).join()); return trace.length }
  function attempt(work) {
    if (depth > 3) return;
    depth++;
    try { work() } catch (error) { trace.push(error.name ?? error) }
    depth--;
  }`;

/** What a program logs and throws. Undefined if it does not compile. */
export function traceOf(program: string): string | undefined {
  let script: vm.Script;
  try {
    script = new vm.Script(`(() => { ${HARNESS};${program};return trace.join("|") })()`);
  } catch {
    return undefined;
  }
  return script.runInContext(context);
}
