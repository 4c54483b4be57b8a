import { afterAll, beforeAll, expect, test } from 'vitest';
import { launchBrowser } from '../page/browser.ts';
import { makeWorkspace, runDrydock } from '../../testing/fixtures.ts';
import { bundleBrowserLibrary } from '../../testing/host-page.ts';
import { controlAt, snapshotPage } from './inject.ts';

let browser;
let page;
let library;

beforeAll(async () => {
  browser = await launchBrowser();
  page = await browser.newPage({ viewport: { width: 900, height: 600 } });
  library = await bundleBrowserLibrary();
});
afterAll(() => browser.close());

async function look(html: string) {
  await page.setContent(`<!doctype html>${html}`);
  return snapshotPage(page);
}

async function host(html: string, script: string) {
  await page.setContent(`<!doctype html>${html}<script>scrollTo(0, 0); ${library}</script>`);
  return page.evaluate(`(async () => { ${script} })()`);
}

const ICON = '<svg width="16" height="16"><path d="M0 0h16v16z"/></svg>';

test('gives each control its evidence, and keeps those with no name', async () => {
  const { text, meta } = await look(`<h1>Cart</h1><button>${ICON}</button><button>Pay</button>
    <button aria-label="Close">×</button><button title="Help">${ICON}</button><button>☰</button>
    <input placeholder="Search"><input value="42"><label>Name <input></label>`);
  expect(
    meta.items.map(({ name, nameSource, nameStatus }) => [name, nameSource, nameStatus]),
  ).toEqual([
    ['', 'unknown', 'unknown'],
    ['Pay', 'text', 'strong'],
    ['Close', 'aria-label', 'strong'],
    ['Help', 'title', 'weak'],
    ['☰', 'text', 'weak'],
    ['Search', 'placeholder', 'weak'],
    ['42', 'value', 'weak'],
    ['Name', 'text', 'strong'],
  ]);
  expect(meta.observation).toMatchObject({
    totalInteractive: 8,
    weakInteractive: 4,
    unknownInteractive: 1,
    exactUiClaims: 'partial',
  });
  expect(text).toMatch(/^Page state:\n[^]*Visible structure:\n {2}heading "Cart"/);
  expect(text).toContain('[1] button (no name) near="Cart" (top-left)');
  expect((await look(`<button>${ICON}</button>`)).meta.observation.exactUiClaims).toBe('unsafe');
  expect((await look('<a href="#a"><button>Go</button></a>')).meta.observation).toMatchObject({
    totalInteractive: 1,
    exactUiClaims: 'safe',
  });
});

test('leaves out what is hidden, clipped, off screen or covered', async () => {
  const { text, meta } = await look(`<button hidden>A</button><button style="opacity:0">B</button>
    <div style="height:0;overflow:hidden"><button>C</button>clipped</div><button>Under</button><p>beneath</p>
    <button style="position:absolute;top:900px">D</button><details><button>E</button></details>
    <div style="position:fixed;inset:0;background:#fff"><button style="position:absolute;right:0;bottom:0">Over</button></div>`);
  expect(meta.items).toMatchObject([{ name: 'Over', zone: 'bottom-right' }]);
  expect(meta.observation.coveredInteractive).toBe(1);
  expect(text).not.toMatch(/clipped|beneath|Under/);
});

test('finds scripted controls and styled checkboxes, but does not take a panel for one', async () => {
  const { text, meta } =
    await look(`<main tabindex="0"><p>Intro</p><div style="cursor:pointer"><b>Tab</b></div>
    <label><input type="checkbox" checked hidden>Agree</label>
    <select aria-label="Size" disabled><option value="s">Small<option value="l" selected>Large</select></main>`);
  expect(meta.items).toMatchObject([
    { role: 'clickable', name: 'Tab' },
    { role: 'checkbox', tag: 'label', name: 'Agree', states: ['checked'] },
    { role: 'combobox', disabled: true, value: 'Large', options: ['s', 'l'] },
  ]);
  expect(text).toContain('text "Intro"');
});

test('sees into open shadow roots, with selectors that find each control', async () => {
  const { meta } =
    await look(`<div><template shadowrootmode="open"><button>Shadow</button><slot></slot>
    <p><template shadowrootmode="open"><button id="go">Deep</button></template></p></template>
    <button>Slotted</button></div><button id="go">Light</button>`);
  expect(meta.items.map(({ name }) => name)).toEqual(['Shadow', 'Slotted', 'Deep', 'Light']);
  for (const { selector, name, rect } of meta.items) {
    expect(await page.locator(selector).allTextContents()).toEqual([name]);
    expect(await controlAt(page, rect.x + 4, rect.y + 4)).toEqual({
      selector,
      name,
      tag: 'button',
    });
  }
  expect(await controlAt(page, 800, 500)).toBeUndefined();
});

test('redacts passwords and tokens everywhere, and leaves ordinary words', async () => {
  const token = ['sk', 'live', 'a1B2c3D4e5F6g7H8'].join('_');
  const snapshot = await look(`<title>${token}</title><input type="password" value="hunter2">
    <input name="api_key" value="plainword"><p>Key ${token}, Bearer abc123def456</p><button>${token}</button>
    <a href="http://localhost/?access_token=opensesame">Reset password, see internationalization-guidelines</a>`);
  expect(JSON.stringify(snapshot)).not.toMatch(/hunter2|plainword|a1B2|abc123|opensesame/);
  expect(snapshot.text).toContain('Reset password, see internationalization-guidelines');
});

test('gives the same text under a new id, and leaves no global behind', async () => {
  await page.goto('about:blank');
  const globalsBefore = await page.evaluate('Object.getOwnPropertyNames(window).join()');
  const [first, second] = [await look('<button>A</button>'), await snapshotPage(page)];
  expect(second.text).toBe(first.text);
  expect(second.meta.snapshotId).not.toBe(first.meta.snapshotId);
  expect(await page.evaluate('Object.getOwnPropertyNames(window).join()')).toBe(globalsBefore);
});

test('a host page chooses layers by id', async () => {
  const names = await host(
    '<main><button>App</button><nav><button>Private</button></nav></main><aside><button>Chat</button></aside>',
    `const layers = { content: { selectors: ['main'], exclude: ['nav'] }, assistant: { selectors: ['aside'] } };
    const tool = lib.createPageSnapshotTool(lib.createBrowserEngine({ layers, defaultLayers: ['content'] }));
    const names = ({ meta }) => meta.items.map((item) => item.name);
    return [names(await tool()), names(await tool.execute({ layers: ['assistant'] })), await tool({ layers: ['main'] }).catch(String)];`,
  );
  expect(names).toEqual([['App'], ['Chat'], expect.stringContaining('Unknown layer: main')]);
});

test('scrolls by screens, and says when the page never came to rest', async () => {
  const [first, second, restless, refusal] = await host(
    '<body style="margin:0;height:3000px"><button style="position:absolute;top:700px">Below</button><p></p>',
    `const scroll = lib.createPageScrollTool(lib.createBrowserEngine({ readiness: { scroll: { timeoutMs: 60000 } } }));
    const results = await Promise.all([scroll({ direction: 'down' }), scroll({ direction: 'up', screens: 0.25 })]);
    const hasty = lib.createBrowserEngine({ readiness: { scroll: { timeoutMs: 300, quietMs: 250 } } });
    const timer = setInterval(() => document.querySelector('p').append('.'), 10);
    results.push(await lib.createPageScrollTool(hasty)({ direction: 'down' }));
    clearInterval(timer);
    return [...results, await scroll({ direction: 'left' }).catch(String)];`,
  );
  expect(first.action).toMatchObject({ screens: 0.75, fromY: 0, toY: 450, incomplete: false });
  expect(first.snapshot.meta.items).toMatchObject([{ name: 'Below' }]);
  expect(second.action).toMatchObject({ fromY: 450, toY: 300 });
  expect(restless).toMatchObject({
    action: { incomplete: true },
    snapshot: { text: expect.any(String) },
  });
  expect(refusal).toContain('direction must be');
});

test('the command looks at the candidate, or at the donor', async () => {
  const { root } = await makeWorkspace({
    donor: { 'index.html': '<button>Old</button>' },
    files: { 'index.html': '<button>New</button>' },
  });
  expect((await runDrydock(['observe', root])).stdout).toContain('[1] button "New"');
  const { stdout } = await runDrydock(['observe', root, '--donor', '--json']);
  expect(JSON.parse(stdout).meta.items).toMatchObject([{ name: 'Old' }]);
});
