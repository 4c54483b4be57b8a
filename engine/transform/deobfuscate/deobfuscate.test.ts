import path from 'node:path';
import { expect, test } from 'vitest';
import { shareBrowser } from '../../browser/page/browser.ts';
import { formatSource } from '../../code/format.ts';
import { parse } from '../../code/parse.ts';
import { readText } from '../../support/files.ts';
import { tinyApp } from '../../testing/apps.ts';
import { makeFolder } from '../../testing/fixtures.ts';
import { OPTIONAL_STEPS } from '../../protocol/operations/restore.ts';
import { restore } from '../../workflows/restore/restore.ts';
import { runDecoders } from '../../workflows/restore/run-decoders.ts';
import { deobfuscate } from './deobfuscate.ts';

/** After the rotation, 0x10 is "title", 0x11 "Harbour", 0x12 "qWeRt" and 0x13 "1|0". */
const prelude = (decoded = 'list()[i]') =>
  `function list(){var s=['1|0','title','Harbour','qWeRt'];list=function(){return s};return list()}
  function dec(i){i=i-0x10;return ${decoded}}
  (function(get){var s=get();while(dec(0x10)!=='title')s['push'](s['shift']())}(list));`;

const GUARD = `var once=(function(){return function(self,f){return function(){return f.call(self)}}}()),
  guard=once(this,function(){if(guard['toString']()['indexOf']('\\n')>0)throw Error('(((.+)+)+)+$')});guard();`;

async function undone(code) {
  const { text } = await deobfuscate(parse('app.js', code), runDecoders);
  return (await formatSource('app.cjs', text)).replaceAll(/\s+/g, ' ').trim();
}

const UNDONE = {
  'function w(a,b){return dec(b- -0x2)}var al=w,at={x:0xe};document[al(0,at.x)]=al(0,0xf)+(-0x1*0x3+0x5);':
    'document["title"] = "Harbour2";',
  "var t={'qWeRt':function(a,b){return a-b},'aBcDe':function(f,a){return f(a)}};t['aBcDe'](o.f,t[dec(0x12)](1,x)*2);":
    '(0, o.f)((1 - x) * 2);',
  "var t={};t['aBcDe']='same';var u=t;if(u['aBcDe']==='same'){live(v)}else{u=dec;var v=1}":
    'var v; live(v);',
  "var o=dec(0x13)['split']('|'),i=0x0;while(!![]){switch(o[i++]){case'0':b();continue;case'1':a();continue}break}":
    'a(); b();',
  // A table that live code changes, and an operand that would no longer be worked out, stay.
  "var t={'aBcDe':'one'};f(t['aBcDe']);t['aBcDe']='two';":
    'var t = { aBcDe: "one" }; f(t["aBcDe"]); t["aBcDe"] = "two";',
  "var t={'aBcDe':function(a,b){return a&&b}};t['aBcDe'](x,y());":
    'var t = { aBcDe: function (a, b) { return a && b; }, }; t["aBcDe"](x, y());',
  "function f(){dec(0x11);return{['__proto__']:0x1,['a']:0x2}}":
    'function f() { ("Harbour"); return { ["__proto__"]: 1, a: 2 }; }',
};

test('each layer is undone, and only where that keeps the meaning', () =>
  shareBrowser({}, async () => {
    for (const [code, expected] of Object.entries(UNDONE))
      expect(await undone(`${prelude()}function app(){${code}}`)).toBe(
        `function app() { ${expected} }`,
      );
    await expect(undone(`${prelude()}f(dec(x))`)).rejects.toThrow(/app\.js:3:.*worked out/);
    await expect(undone(`f(dec(0x10));${prelude()}`)).rejects.toThrow(/runs before/);
    await expect(undone(prelude('list()[i]+location.hash'))).rejects.toThrow(/on location/);
    const counting = prelude('i?list()[i]+(dec.n=-~dec.n):list()[i]');
    await expect(undone(`${counting}f(dec(0x11),dec(0x12))`)).rejects.toThrow(/worked out/);
  }));

test('nothing is taken away from code that is out of sight', () =>
  shareBrowser({}, async () => {
    for (const code of [
      "var config={'isDev':![]};window['config']['isDev']=!![];f(config['isDev'])",
      "(function(){var config={'isDev':![]};eval(code);f(config['isDev'])})()",
      "(function(){var config={};start();config['isDev']=!![];function start(){f(config['isDev'])}})()",
    ])
      expect(await undone(prelude() + code)).toContain('f(config["isDev"])');
    await expect(undone(`${prelude()}eval('f(dec(0x10))')`)).rejects.toThrow(/worked out/);
    await expect(undone(prelude('list()[i]+window.name'))).rejects.toThrow(/on window/);
  }));

test('restore decodes a self-defending script, and counts it as sourced', async () => {
  const script = `${prelude()}${GUARD}(function(){document[dec(0x10)]=dec(0x11);window.f=()=>dec(0x12)})()`;
  const workspaceRoot = path.join(await makeFolder(), 'workspace');
  const skip = OPTIONAL_STEPS.filter((step) => step !== 'deobfuscate' && step !== 'unminify');
  const report = await restore({ input: await makeFolder(tinyApp(script)), workspaceRoot, skip });
  expect(report.verdict).toBe('green');
  expect(report.match.functions.sourced).toBeGreaterThan(0);
  const text = await readText(path.join(workspaceRoot, 'src/app.js'));
  expect(text).toContain('document.title = "Harbour";');
  expect(text).not.toMatch(/guard|dec/);
});
