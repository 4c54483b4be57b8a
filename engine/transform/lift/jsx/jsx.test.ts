import { expect, test } from 'vitest';
import { makeFolder } from '../../../testing/fixtures.ts';
import { loadProject } from '../../codemod/project/load.ts';
import { planJsx } from './plan.ts';

async function lift(code, ending = '\nexport {};') {
  const workspace = { candidateRoot: await makeFolder({ 'src/a.js': code + ending }) };
  const { edits } = await planJsx(workspace, await loadProject(workspace), {
    files: ['src/a.js'],
    onFailure: (_file, error) => expect.fail(String(error)),
  });
  return edits
    .get('src/a.jsx')
    ?.toString()
    .replace(/\s*\n\s*/g, ' ');
}

test.for([
  ['R.createElement("a", { href: "/", on: true }, "Home")', '<a href="/" on> Home </a>'],
  ['R.createElement(A.B, p, R.createElement("i", null))', '<A.B {...p}> <i /> </A.B>'],
  [
    'R.createElement("p", { title: "&amp;" }, "a ", "<b>")',
    '<p title={"&amp;"}> {"a "} {"<b>"} </p>',
  ],
  ['R.createElement("p", null, "a", " ", "b")', '<p> {"a"} {` `} {"b"} </p>'],
  ['R.createElement("p", null, R.createElement("i", {}))', '<p>{R.createElement("i", {})}</p>'],
  ['r().createElement("br", null)', '/** @jsxCall r().createElement */'],
  ['(0, r.jsx)("li", { ...p, children: t }, id)', '<li key={id} {...p}> {t} </li>'],
  ['(0, r.jsxs)("p", { children: [a, (0, r.jsx)("b", {})] })', '<p> {a} <b /> </p>'],
  ['function row() {} R.createElement(row, null)', 'function Row() {} <Row />'],
  ['e("div", { class: "x" }, e("b", null))', '/** @jsx e */ <div class="x"> <b /> </div>'],
])('%s', async ([code, jsx]) => {
  expect(await lift(code)).toContain(jsx);
});

test.for([
  'doc.createElement("select", { is: x })',
  'e("div", { class: "x" }, e("b", null, t, 1))',
  '(0, r.jsxs)("p", { children: [a, ...b] })',
  'R.createElement("p", { ...a })',
])('%s stays a call', async (code) => {
  expect(await lift(code)).toBeUndefined();
});

test('a classic script gains JSX only if bundling would take no global from it', async () => {
  const code = 'function A() { return (0, r.jsx)("i", {}); }';
  expect(await lift(`go(${code});`, '')).toContain('return <i />');
  expect(await lift(code, '')).toBeUndefined();
});
