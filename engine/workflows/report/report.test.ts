import { expect, test } from 'vitest';
import { checkParity } from '../../prove/parity/run.ts';
import { readText } from '../../support/files.ts';
import { listElements } from '../../code/html.ts';
import { seedApp, tinyApp } from '../../testing/apps.ts';
import { writeFiles } from '../../testing/fixtures.ts';
import { writeReport } from './report.ts';

test("a donor's HTML stays text, and an edit takes the proof away", async () => {
  const markup = '<marquee onstart=alert(1)>';
  const workspace = await seedApp({
    ...tinyApp(`document.title = "${markup}"; window.shader = "// </pre>${markup}";`),
    [`${markup}.js`]: 'function unused() {}',
  });
  await writeFiles(workspace.root, { 'src/app.js': 'document.title = "other";' });
  await checkParity(workspace);
  const report = async () => readText((await writeReport({ workspaceRoot: workspace.root })).file);

  const page = await report();
  const tags = listElements(page).map(({ tag }) => tag);
  expect(tags).toContain('img');
  expect(tags).not.toContain('marquee');
  expect(page).toContain('&#60;marquee onstart=alert(1)&#62;');
  expect(page).toContain('The visible text differs');
  expect(page).toMatch(/units? differs? from the donor/);

  await writeFiles(workspace.root, { 'src/app.js': '// edited since' });
  expect(await report()).toContain('No scenario has run on this code.');
});
