import fs from 'node:fs/promises';
import path from 'node:path';
import { rolldown } from 'rolldown';
import { beforeAll, expect, test } from 'vitest';
import { Scopes, compileDecorators } from '../../../../resources/project/vite.site-angular.js';
import { applyTextEdits } from '../../../code/edit.ts';
import { checkParity } from '../../../prove/parity/run.ts';
import { readText } from '../../../support/files.ts';
import { seedApp, tinyApp } from '../../../testing/apps.ts';
import { makeFolder, writeFiles } from '../../../testing/fixtures.ts';
import { runTransform } from '../../../testing/transforms.ts';
import { sources } from '../../../workflows/restore/steps/sources.ts';
import { readSourcesRecord } from '../authored.ts';
import { readMappedSite } from '../bundles.ts';
import { planRebuild, surveyMaps } from '../plan.ts';

const NAMES = `defineComponent definePipe defineNgModule defineInjector directiveInject elementStart
  elementEnd listener text pipe pipeBind1 advance property attribute textInterpolate2`.split(/\s+/);
/** Each instruction writes what it is given to the page. */
const CORE = [
  ...NAMES.map(
    (name) =>
      `export function ɵɵ${name}(...given) { document.body.append('${name}', given.filter((one) => typeof one === 'string').join()); return given[0]; }`,
  ),
  ...['Component', 'Input', 'NgModule', 'Pipe'].map((name) => `export function ${name}() {}`),
].join('\n');

const PROJECT = {
  'node_modules/@angular/core/index.js': CORE,
  'src/main.ts': `import { Card } from './card';
import { Shop } from './shop';
window.all = [Shop, Card];
Card.ɵcmp.template(3, new Card());
`,
  'src/card.ts': `import { Component, Input } from '@angular/core';
import { Price } from './price';
@Component({
  selector: 'app-card',
  standalone: false,
  template: '<p [title]="name" (click)="buy(count > 1)">Only {{ count }} at {{ 5 | price }}</p>',
  styles: 'p { color: #ff0000; }',
})
export class Card {
  @Input() name = 'Tea';
  count = 2;
  constructor(public price: Price) {}
  buy(many: boolean) { this.count -= many ? 2 : 1; }
}
`,
  'src/price.ts': `import { Pipe } from '@angular/core';
@Pipe({ name: 'price' })
export class Price {
  transform(cents: number) { return cents / 100; }
}
`,
  'src/shop.ts': `import { NgModule } from '@angular/core';
import { Card } from './card';
import { Price } from './price';
@NgModule({ declarations: [Card], imports: [Price] })
export class Shop {}
`,
};

const scopesOf = (files) =>
  new Scopes({
    read: (file) => files[file],
    resolve: async (from, to) => `${path.posix.join(from, '..', to)}.ts`,
    listScripts: () => Object.keys(files),
  });

/** Every token stays in its place, so that the bundler's map is that of the authored text. */
async function compileInPlace(file) {
  const parts = await compileDecorators(file, scopesOf(PROJECT), async () => '');
  const text = PROJECT[file];
  const blanks = parts.decorators.map(({ start, end }) => ({
    start,
    end,
    text: text.slice(start, end).replace(/./g, ' '),
  }));
  const [, name] = /class (\w+)/.exec(text) ?? [];
  const stored = Object.entries(parts.classes[0]?.definitions ?? {}).map(
    ([key, code]) => `${name}.${key} = ${code};`,
  );
  return [applyTextEdits(text, blanks), ...parts.imports, ...stored].join('\n');
}

let deployed;
beforeAll(async () => {
  const files = { ...PROJECT };
  for (const file of ['src/card.ts', 'src/price.ts', 'src/shop.ts'])
    files[file] = await compileInPlace(file);
  const cwd = await fs.realpath(await makeFolder(files));
  const bundle = await rolldown({ cwd, input: 'src/main.ts' });
  const options = { format: 'iife', dir: 'dist', minify: { compress: false }, sourcemap: true };
  const [{ code, map }] = (await bundle.generate(options)).output;
  const data = JSON.parse(map.toString());
  data.sourcesContent = data.sources.map((name) => PROJECT[name.replace('../', '')]);
  deployed = { ...tinyApp(code), 'app.js.map': JSON.stringify(data) };
});

test('decorated files come back as authored, and are what runs', async () => {
  const workspace = await seedApp(deployed);
  expect(await runTransform(sources, workspace)).toMatchObject({ outcome: 'kept', leftOut: [] });
  expect((await readSourcesRecord(workspace)).authored).toHaveLength(4);
  const card = await readText(path.join(workspace.root, 'src/card.ts'));
  expect(card).toContain(PROJECT['src/card.ts'].replace(/.*\n/, ''));
  await writeFiles(workspace.root, { 'src/card.ts': card.replace('Only', 'Just') });
  expect((await checkParity(workspace)).verdict).toBe('red');
});

test('a stale template, style, decorator or method is refused', async () => {
  const workspace = await seedApp(deployed);
  const site = await readMappedSite(workspace, {});
  for (const [from, to] of [
    ['Only', 'Just'],
    ['count > 1', 'count < 1'],
    ['count > 1', '!count > 1'],
    ['{{ count }}', '{{ name  }}'],
    ['[title]="name"', '[attr.title]="name"'],
    ['(click)', '(keyup)'],
    ['#ff0000', '#ff0001'],
    ['app-card', 'app-cart'],
    ['@Input()', '        '],
    ['-= many', '+= many'],
  ]) {
    const bundles = site.bundles.map((original) => {
      const copy = { ...original, sources: [] };
      for (const source of original.sources)
        copy.sources.push({ ...source, bundle: copy, content: source.content.replace(from, to) });
      return copy;
    });
    const survey = await surveyMaps(workspace, { ...site, bundles });
    const { record } = await planRebuild(workspace, survey, {});
    expect(record.fallback, `${from} → ${to}`).toMatchObject([
      { source: 'src/card.ts', reason: expect.stringContaining('does not fit') },
    ]);
  }
});

test('a template gets what it uses of the modules that its component imports', async () => {
  const core = "import { Component, Directive, NgModule } from '@angular/core';";
  const files = {
    'kit.ts': `${core} @Directive({ selector: '[glow]' }) export class Glow {}
      @Directive({ selector: '[fade]' }) export class Fade {}
      const ALL = [Glow, Fade]; @NgModule({ exports: [ALL] }) export class Kit {}`,
    'page.ts': `${core} import { Kit } from './kit';
      @Component({ imports: [Kit], template: '<p fade></p>' }) export class Page {}`,
  };
  const { imports, classes } = await compileDecorators('page.ts', scopesOf(files), async () => '');
  expect(imports.slice(1)).toEqual(['import { Fade as ɵused1 } from "./kit.ts";']);
  expect(classes[0].definitions.ɵcmp).toContain('dependencies: [Kit, ɵused1]');
});

test('a file names each module and list without which it would compile to other code', async () => {
  const core = "import { Component, Directive, NgModule } from '@angular/core';";
  const files = {
    'glow.ts': `${core} @Directive({ selector: '[glow]' }) export class Glow {}`,
    'all.ts': "import { Glow } from './glow'; export const ALL = [Glow];",
    'kit.ts': `${core} import { ALL } from './all'; @NgModule({ exports: [ALL] }) export class Kit {}`,
    'shared.ts': `${core} import { Kit } from './kit';
      @NgModule({ exports: [Kit] }) export class Shared {}`,
    'page.ts': `${core} @Component({ standalone: false, template: '<p glow></p>' }) export class Page {}`,
    'app.ts': `${core} import { Shared } from './shared'; import { Page } from './page';
      @NgModule({ declarations: [Page], imports: [Shared] }) export class App {}`,
  };
  const modulesOf = async (file) =>
    (await compileDecorators(file, scopesOf(files), async () => '')).modules.toSorted();
  expect(await modulesOf('page.ts')).toEqual(['all.ts', 'app.ts', 'kit.ts', 'shared.ts']);
  expect(await modulesOf('shared.ts')).toEqual(['kit.ts']);
});
