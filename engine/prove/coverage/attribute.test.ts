import { expect, test } from 'vitest';
import { seedApp } from '../../testing/apps.ts';
import { writeFiles } from '../../testing/fixtures.ts';
import { withCandidateSite } from '../../workspace/build/candidate-site.ts';
import { pageUrl } from '../../workspace/urls.ts';
import { findRanFunctions } from './attribute.ts';
import { inventoryCode } from './measure.ts';

test('an arrow that ran in a bundle is found in its source, and the function that it returns is not', async () => {
  const workspace = await seedApp({
    'index.html': '<!doctype html><script type="module" src="app.js"></script>',
    'app.js': 'queueMicrotask(()=>{})',
  });
  await writeFiles(workspace.root, {
    'src/app.js': 'import "./jobs.js";\n',
    'src/jobs.js': [
      'queueMicrotask((first) => first);',
      'queueMicrotask(() => { console.log(1); });',
      'queueMicrotask(() => function idle() {});',
      'queueMicrotask(() => () => 2);',
    ].join('\n'),
  });
  const ran = await withCandidateSite(workspace, {}, async (site) => {
    const text = (await site.read('app.js')).toString();
    const starts = [...text.matchAll(/(?<=queueMicrotask\()/g)].map(({ index }) => [index, index]);
    const run = { url: pageUrl('/', 'app.js').href, length: text.length, ran: starts, takes: [] };
    return findRanFunctions([run], site, workspace.root, await inventoryCode(workspace));
  });
  // The last is missed: nothing in the map tells it from the arrow inside it.
  expect([...ran].map(({ line, column }) => `${line}:${column}`)).toEqual(['1:16', '2:16', '3:16']);
});
