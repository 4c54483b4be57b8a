// What a user of @aimount/browser relies on.
import { afterAll, expect, test } from 'vitest';
import { launchBrowser } from '../../browser/page/browser.ts';
import { bundleBrowserLibrary } from '../host-page.ts';

const browser = await launchBrowser();
afterAll(() => browser.close());
const page = await browser.newPage({ viewport: { width: 900, height: 600 } });

const WIRING = `${await bundleBrowserLibrary()}
  var options = {
    layers: { content: { selectors: ['#content'] }, assistant: { selectors: ['#assistant'] } },
    defaultLayers: ['content'],
  };
  var engine = lib.createBrowserEngine(options);
  var page_snapshot = lib.createPageSnapshotTool(engine);
  var page_scroll = lib.createPageScrollTool(engine);
  scrollTo(0, 0);`;
const ICON = '<button><svg width="16" height="16"><path d="M0 0h16v16z"/></svg></button>';
const ASSISTANT =
  '<aside id="assistant" style="position:fixed;right:150px;top:150px"><button>Ask</button></aside>';

function show(content) {
  const main = `<main id="content" style="height:3000px">${content}</main>`;
  return page.setContent(
    `<!doctype html><body style="margin:0">${main}${ASSISTANT}<script>${WIRING}</script>`,
  );
}

const namesOf = ({ meta }) => meta.items.map(({ name }) => name);

test('a snapshot is text and meta, of the viewport and the chosen layers', async () => {
  await show(
    '<h1>Basket</h1><button>Pay</button><button style="position:absolute;top:900px">Far</button>',
  );
  expect(await page.evaluate('Object.keys(lib).sort()')).toEqual([
    'createBrowserEngine',
    'createPageScrollTool',
    'createPageSnapshotTool',
  ]);
  const first = await page.evaluate('page_snapshot({})');
  expect(Object.keys(first)).toEqual(['text', 'meta']);
  expect(first.text).toMatch(/^Page state:\n[^]*\nVisible structure:\n[^]*Basket[^]*Pay/);
  expect(namesOf(first)).toEqual(['Pay']);
  const both = await page.evaluate("page_snapshot({ layers: ['content', 'assistant'] })");
  expect(namesOf(both)).toEqual(['Pay', 'Ask']);
  expect(both.meta.snapshotId).not.toBe(first.meta.snapshotId);
  expect(Date.parse(both.meta.freshness.capturedAt)).toBeGreaterThan(0);
  await expect(page.evaluate("page_snapshot({ layers: ['#content'] })")).rejects.toThrow(
    'Unknown layer',
  );
});

test('each control has a zone', async () => {
  const cells = [0, 1, 2].flatMap((row) =>
    [0, 1, 2].map((column) => [row * 200 + 90, column * 300 + 90]),
  );
  await show(
    cells
      .map(
        ([top, left]) => `<button style="position:absolute;top:${top}px;left:${left}px">A</button>`,
      )
      .join(''),
  );
  const { meta } = await page.evaluate('page_snapshot()');
  expect(meta.items.map(({ zone }) => zone).join(' ')).toBe(
    'top-left top-center top-right middle-left center middle-right bottom-left bottom-center bottom-right',
  );
});

test.each([
  [
    '<button>Go</button><button aria-label="Shut">×</button>',
    ['text strong', 'aria-label strong'],
    [2, 0, 0, 'safe'],
  ],
  [
    '<input title="Day"><input placeholder="Find"><input value="7">',
    ['title weak', 'placeholder weak', 'value weak'],
    [3, 3, 0, 'partial'],
  ],
  [ICON + ICON, ['unknown unknown', 'unknown unknown'], [2, 0, 2, 'unsafe']],
])('says how far the names can be trusted: %#', async (content, evidence, counts) => {
  await show(content);
  const { items, observation } = (await page.evaluate('page_snapshot()')).meta;
  expect(items.map(({ nameSource, nameStatus }) => `${nameSource} ${nameStatus}`)).toEqual(
    evidence,
  );
  const fields = ['totalInteractive', 'weakInteractive', 'unknownInteractive', 'exactUiClaims'];
  expect(fields.map((field) => observation[field])).toEqual(counts);
});

test('a scroll moves the page by screens, and returns the default layers of the shared engine', async () => {
  await show(
    '<input type="password" value="swordfish" style="position:absolute;top:700px" aria-label="Key">',
  );
  await page.evaluate(`engine = lib.createBrowserEngine({ ...options, readiness: { scroll: { timeoutMs: 60000 } } });
    page_scroll = lib.createPageScrollTool(engine); page_snapshot = lib.createPageSnapshotTool(engine); 0`);
  const { meta } = await page.evaluate('page_snapshot()');
  const down = await page.evaluate("page_scroll({ direction: 'down', layers: ['assistant'] })");
  expect(down.action).toMatchObject({
    direction: 'down',
    screens: 0.75,
    toY: 450,
    incomplete: false,
  });
  expect(namesOf(down.snapshot)).toEqual(['Key']);
  expect(down.snapshot.meta.freshness.sequence).toBe(meta.freshness.sequence + 1);
  expect(JSON.stringify(down)).not.toContain('swordfish');
  expect((await page.evaluate("page_scroll({ direction: 'up', screens: 0.5 })")).action.toY).toBe(
    150,
  );
});

test('a scroll on a page that never rests still returns, and says so', async () => {
  await show('<p id="clock"></p>');
  const result = await page.evaluate(`setInterval(() => clock.append('.'), 5);
    lib.createPageScrollTool(lib.createBrowserEngine({ readiness: { scroll: { timeoutMs: 200, quietMs: 5000 } } }))({ direction: 'down' })`);
  expect(result).toMatchObject({
    action: { incomplete: true },
    snapshot: { text: expect.any(String) },
  });
});
