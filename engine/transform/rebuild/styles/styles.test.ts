import path from 'node:path';
import { expect, test } from 'vitest';
import { haveSameRules, normaliseCss } from '../../../code/style-meaning.ts';
import { tryProposal } from '../../../prove/gate/gated-change.ts';
import { matchWorkspace } from '../../../prove/match/run.ts';
import { readText } from '../../../support/files.ts';
import { seedApp, tinyApp } from '../../../testing/apps.ts';
import { makeFolder, writeFiles } from '../../../testing/fixtures.ts';
import { mapOf } from '../../../testing/source-maps.ts';
import { runTransform } from '../../../testing/transforms.ts';
import { sources } from '../../../workflows/restore/steps/sources.ts';
import { readSiteMap } from '../../../workspace/build/site-map.ts';
import { buildCandidate } from '../../../workspace/build/candidate-site.ts';
import { readSourcesRecord } from '../authored.ts';
import { compileStyle } from './css.ts';

const styled = (name, css, texts) => ({
  [`${name}.css`]: `${css}\n/*# sourceMappingURL=${name}.css.map */`,
  [`${name}.css.map`]: mapOf(texts),
});

test('each source takes the place of the rules that it gives, and a stale one does not', async () => {
  const heading = '/* Headings */\nh1 {\n  color: #ff0000;\n}\n';
  const links = '<link rel="stylesheet" href="look.css"><link rel="stylesheet" href="mixed.css">';
  const workspace = await seedApp({
    ...tinyApp('1', `${links}<h1>App</h1>`),
    ...styled('look', 'h1{color:red}body{margin:40px}', {
      '../src/look parts/heading.css': heading,
      '../src/look parts/page.css': 'body { margin: 40px; }',
    }),
    ...styled(
      'mixed',
      'nav a{top:8px}.unseen{top:1px}.x1_card .theme{left:0}p b{right:3px}hr{bottom:0}',
      {
        '../src/nav.scss': "@use 'sizes';\nnav { a { top: sizes.$gap * 2; } }",
        '../src/_sizes.scss': '$gap: 4px;',
        '../src/stale.css': '.unseen { top: 2px; }',
        '../src/card.module.css': '.card :global(.theme) { left: 0; }',
        '../src/text.less': '@side: 3px;\np { b { right: @side; } }',
      },
    ),
  });
  expect(await runTransform(sources, workspace)).toMatchObject({
    outcome: 'kept',
    leftOut: [{ name: 'src/stale.css' }],
  });
  const read = (file) => readText(path.join(workspace.root, file));
  expect(await read('src/look parts/heading.css')).toBe(heading);
  expect((await readSourcesRecord(workspace)).authored.slice(2).toSorted()).toEqual([
    'src/_sizes.scss',
    'src/card.module.css',
    'src/nav.scss',
    'src/text.less',
  ]);
  expect(JSON.parse(await read('package.json')).devDependencies).toHaveProperty('sass');
  expect((await matchWorkspace(workspace)).verdict).toBe('green');

  await writeFiles(workspace.root, { 'src/_sizes.scss': '$gap: 5px;' });
  expect((await matchWorkspace(workspace)).verdict).not.toBe('green');
});

test('sources that share a path, or keep every class, are built to the deployed rules', async () => {
  const deployed = { site: '.unseen{top:1px}', admin: '.unseen{top:2px}', theme: '.dark{left:0}' };
  const links = Object.keys(deployed).map((name) => `<link rel="stylesheet" href="${name}.css">`);
  const workspace = await seedApp({
    ...tinyApp('1', `${links.join('')}<h1>App</h1>`),
    ...styled('site', deployed.site, { '../src/main.css': '.unseen { top: 1px; }' }),
    ...styled('admin', deployed.admin, { '../src/main.css': '.unseen { top: 2px; }' }),
    ...styled('theme', deployed.theme, { '../src/a.module.css': ':global(.dark) { left: 0; }' }),
  });
  expect(await runTransform(sources, workspace)).toMatchObject({ outcome: 'kept' });
  expect((await readSourcesRecord(workspace)).authored).toHaveLength(2);
  const outDir = await makeFolder();
  await buildCandidate(workspace, outDir);
  for (const [name, css] of Object.entries(deployed))
    expect(normaliseCss(await readText(path.join(outDir, `${name}.css`)))).toBe(css);

  // Whatever a plan says, the gate takes no other rule on trust.
  const { source } = (await readSiteMap(workspace)).routes['admin.css'];
  const edits = new Map([[source, '.unseen { top: 3px; }']]);
  expect((await tryProposal(workspace, { edits, sourceFiles: [source] }, {})).verdict).toBe(
    'yellow',
  );
});

test('rules are compared on both sides of one that no minifier reads', () => {
  const deployed = 'a{color:red}b{*zoom:1}i{top:0}';
  expect(haveSameRules(deployed, 'a { color: #ff0000; }\nb{*zoom:1}\ni { top: 0px; }')).toBe(true);
  for (const other of ['red', 'zoom', 'top'].map((word) => deployed.replace(word, 'left')))
    expect(haveSameRules(deployed, other), other).toBe(false);
});

test('a component gives its styles under its deployed scope', async () => {
  const read = () => undefined;
  const vue = '<template><p /></template><style scoped lang="scss">p { b { top: 0 } }</style>';
  expect(await compileStyle('A.vue', vue, { read, scope: 'data-v-0123abcd' })).toContain(
    'p b[data-v-0123abcd]',
  );
  const svelte = '<p></p><style>p { top: 0 }</style>';
  expect(await compileStyle('A.svelte', svelte, { read, scope: 'svelte-abc12' })).toContain(
    'p.svelte-abc12',
  );
});

test('a compiler reads only the files that it is given, and runs no plugin', async () => {
  const files = { 'part.less': '@plugin "tool";', tool: 'functions.add("one", () => 1);' };
  const compile = (file, text) => compileStyle(file, text, { read: (name) => files[name] });
  await expect(compile('a.less', '@plugin "tool";')).rejects.toMatchObject({
    message: expect.stringContaining('not allowed'),
  });
  await expect(compile('a.less', '@import "part";')).rejects.toMatchObject({
    message: expect.stringContaining('not run'),
  });
  const onDisk = JSON.stringify(import.meta.filename);
  await expect(compile('a.less', `@import (inline) ${onDisk};`)).rejects.toMatchObject({
    message: expect.stringContaining('There is no'),
  });
});
