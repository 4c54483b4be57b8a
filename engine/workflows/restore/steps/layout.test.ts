import fs from 'node:fs/promises';
import path from 'node:path';
import { build, createServer } from 'vite';
import { beforeAll, expect, onTestFinished, test } from 'vitest';
import { launchBrowser } from '../../../browser/page/browser.ts';
import { listFiles, readText } from '../../../support/files.ts';
import { PACKAGE_ROOT } from '../../../support/installation.ts';
import { makeFolder } from '../../../testing/fixtures.ts';
import { restore } from '../restore.ts';
import { layout } from './layout.ts';

const rules = (word) => JSON.stringify(Array.from({ length: 40 }, (_, at) => `${word} rule ${at}`));

// React itself would take most of the test's time, so the app brings the little that it needs.
const SOURCES = {
  'index.html': `<!doctype html><title>Tide *table*</title><link rel="icon" href="data:,">
    <script type="module" src="/main.jsx"></script><body>`,
  'look.css': '.tide-card { color: rgb(0, 0, 255) }',
  'elements.js': `export function createElement(tag, props, ...children) {
      if (typeof tag === 'function') return tag(props);
      const node = Object.assign(document.createElement(tag), props);
      node.append(...children);
      return node;
    }`,
  'card.jsx': `import { createElement } from './elements.js';
    const advice = ${rules('tide')};
    export function Card({ height }) {
      return <section className="tide-card"><h2>High water</h2><p>{height} m</p><p>{advice[height]}</p></section>;
    }`,
  'search.jsx': `import { createElement } from './elements.js';
    const hints = ${rules('harbour')};
    export function Search({ hint }) {
      return <form className="harbour-search"><label>Harbour</label><input placeholder={hints[hint]} /></form>;
    }`,
  'Almanac.jsx': `import { createElement } from './elements.js';
    export default () => <div className="all"><p>Spring tides</p></div>;`,
  'main.jsx': `import { createElement } from './elements.js';
    import { Card } from './card.jsx';
    import { Search } from './search.jsx';
    import './look.css';
    document.body.append(<Card height={3} />, <Card height={4} />, <Search hint={1} />);
    import('./Almanac.jsx').then((page) => document.body.append(page.default(), <Search hint={2} />));`,
};

let root;
let report;

beforeAll(async () => {
  const source = await makeFolder(SOURCES);
  const jsx = { runtime: 'classic', pragma: 'createElement', development: false };
  await build({ root: source, configFile: false, logLevel: 'silent', oxc: { jsx } });
  root = path.join(await makeFolder(), 'workspace');
  const input = path.join(source, 'dist');
  report = await restore({ input, workspaceRoot: root, explore: false, skip: ['characterize'] });
});

test('the layout waits for a step that was skipped', async () => {
  expect(await layout.run({ options: { skip: ['split'] } })).toEqual({
    outcome: 'skipped',
    reason: 'It comes after split, which was skipped.',
  });
});

test('files are named for what they hold, and the README is about the app', async () => {
  const step = report.steps.find(({ name }) => name === 'layout');
  expect([report.verdict, step.outcome, step.leftOut]).toEqual(['green', 'kept', []]);
  const files = await listFiles(path.join(root, 'src'));
  expect(files).toEqual(
    expect.arrayContaining([
      'components/HarbourSearch.jsx',
      'components/TideCard.jsx',
      'index.css',
      'main.jsx',
      'vendor/vite/preload-helper.js',
    ]),
  );
  expect(files.filter((file) => /\d|~|^(app|assets)\//.test(file))).toEqual([]);
  expect(await readText(path.join(root, 'src/main.jsx'))).toMatch(/import\(.\.\/pages\/Almanac\./);
  expect(await readText(path.join(root, 'src/components/TideCard.jsx'))).toMatch(
    /^export (function|const) TideCard/m,
  );
  expect(await readText(path.join(root, 'src/pages/Almanac.jsx'))).toContain('from "../lib/');
  expect((await fs.readdir(root)).filter((name) => name.startsWith('vite'))).toEqual([
    'vite.config.js',
  ]);
  expect(await readText(path.join(root, 'README.md'))).toMatch(
    /^# Tide \\\*table\\\*\n.*`src\/main\.jsx`.*`TideCard\.jsx`/s,
  );
});

test('the dev server swaps a style in place, reloads for a component, and shows a fault', async () => {
  await fs.mkdir(path.join(root, 'node_modules'));
  const vite = path.join(PACKAGE_ROOT, 'node_modules', 'vite');
  await fs.symlink(vite, path.join(root, 'node_modules', 'vite'), 'junction');
  const server = await createServer({
    root,
    logLevel: 'silent',
    configLoader: 'native',
    server: { host: '127.0.0.1', port: 0 },
  });
  const browser = await launchBrowser();
  onTestFinished(() => browser.close().then(() => server.close()));
  const page = await browser.newPage();
  const isConnected = new Promise((resolve) => server.ws.on('connection', resolve));
  await page.goto((await server.listen()).resolvedUrls.local[0]);
  await isConnected;
  const edit = async (file, from, to) => {
    const location = path.join(root, 'src', file);
    await fs.writeFile(location, (await readText(location)).replace(from, to));
  };
  await page.evaluate('window.state = 1');

  await edit('index.css', /color: .*;/, 'color: red;');
  await page.waitForFunction(
    () => getComputedStyle(document.querySelector('h2')).color === 'rgb(255, 0, 0)',
  );
  expect(await page.evaluate('window.state')).toBe(1);

  await edit('components/TideCard.jsx', 'High water', '<Low water');
  await page.locator('vite-error-overlay').getByText('TideCard.jsx').first().waitFor();
  await edit('components/TideCard.jsx', '<Low', 'Low');
  await page.getByRole('heading', { name: 'Low water' }).first().waitFor();
  await page.getByText('Spring tides').waitFor();
  expect(await page.evaluate('window.state')).toBeUndefined();
});
