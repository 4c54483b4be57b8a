import path from 'node:path';
import { expect, test } from 'vitest';
import { readText } from '../../../support/files.ts';
import { makeFolder } from '../../../testing/fixtures.ts';
import { restore } from '../restore.ts';

const DOM = `function h(t,p,...c){if(typeof t=="function")return t(p);
var e=Object.assign(document.createElement(t),p);return e.append(...c),e}
function jsx(t,{children:c=[],...p}){return h(t,p,...[c].flat())}
var runtime={jsx:jsx,jsxs:jsx};export{h,runtime}`;

test('a restore writes const and JSX, and the build turns them back into what matches', async () => {
  const input = await makeFolder({
    'index.html': '<!doctype html><body><script type="module" src="main.js"></script>',
    'kit.js': `!function(t,e){typeof exports=="object"?module.exports=e(require("react")):t.Kit=e(t.React)}
      (this,function(r){function row(){return r.createElement("i",null)}var Row=1;return r.createElement(row,{n:Row})});`,
    'all.js': 'module.exports=require("./kit.js");',
    'core.js': 'import r from"react";export default r.createElement("i",null);',
    'dom.js': DOM,
    'badge.js': `import{h}from"./dom.js";
      export function badge(p){var t=p.text;return h("span",{className:"b"},h("b",null,t)," new")}`,
    'main.js': `import{runtime as r}from"./dom.js";import{badge as b}from"./badge.js";
      document.body.append((0,r.jsxs)("p",{id:"x",children:["Hello",(0,r.jsx)(b,{text:"A"})]}))`,
  });
  const workspaceRoot = path.join(await makeFolder(), 'workspace');
  const skip = ['vendors', 'modules', 'split', 'characterize', 'hand-over'];
  const report = await restore({ input, workspaceRoot, explore: false, skip });
  const source = (name) => readText(path.join(workspaceRoot, 'src', name));
  expect(report.steps.find(({ name }) => name === 'syntax')).toMatchObject({
    outcome: 'kept',
    leftOut: [],
  });
  expect(report.steps.filter(({ outcome }) => outcome === 'rolled-back')).toEqual([]);
  expect(report.verdict).toBe('green');
  expect(await source('dom.js')).not.toContain('var ');
  expect(await source('kit.jsx')).toMatch(/<Row\w+ n=/);
  expect(await source('all.js')).toContain('./kit.js"');
  expect(await source('core.js')).toContain('createElement');
  expect(await source('badge.jsx')).toContain('<span className="b">');
  expect(await source('main.jsx')).toMatch(/<p id="x">\s*Hello\s*<[A-Z]\w* text="A" \/>/);
});
