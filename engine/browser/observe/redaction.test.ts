import * as fc from 'fast-check';
import { afterAll, expect, test } from 'vitest';
import { compareLines } from '../../prove/parity/lines.ts';
import { serveFiles } from '../../testing/gl-apps.ts';
import { launchBrowser } from '../page/browser.ts';
import { controlAt, snapshotPage } from './inject.ts';

const site = await serveFiles({ 'index.html': '<!doctype html><title></title><body>' });
const browser = await launchBrowser();
afterAll(async () => {
  site.close();
  await browser.close();
});
const page = await browser.newPage({ viewport: { width: 1200, height: 900 } });
await page.goto(site.url);

const escaped = (text) => text.replace(/[&<"]/g, (sign) => `&#${sign.charCodeAt(0)};`);
const form = (text) => new URLSearchParams({ q: text });

/** Each hides a value, whatever that looks like. */
const HIDING = [
  (value) => `<input type="password" value="${escaped(value)}">`,
  (value) => `<input type="hidden" name="csrf_token" value="${escaped(value)}">`,
  (value) => `<label>Passphrase <textarea>${escaped(value)}</textarea></label>`,
  (value) => `<div contenteditable aria-label="API key">${escaped(value)}</div>`,
  (value) => `<input style="-webkit-text-security:disc" value="${escaped(value)}">`,
  (value) =>
    `<p><template shadowrootmode="open"><input type="password" value="${escaped(value)}"></template></p>`,
  (value) => `<a href="/in?access_token=${encodeURIComponent(value)}">Sign in</a>`,
];

const ECHOES = [
  (value) => `<p role="alert">Error: ${escaped(value)} was refused</p>`,
  (value) => `<h1>${escaped(value.slice(0, 3))}<b>${escaped(value.slice(3))}</b></h1>`,
  (value) => `<button>${'word '.repeat(22)}${escaped(value)}</button>`,
  (value) => `<button aria-label="Copy ${escaped(value)}">Copy</button>`,
  (value) => `<button title="${escaped(value)}!"></button>`,
  (value) => `<label><input type="checkbox">Keep ${escaped(value)}</label>`,
  (value) => `<i id="tip" hidden>${escaped(value)}</i><button aria-labelledby="tip">?</button>`,
  (value) => `<input placeholder="${escaped(value)}"><input value="${escaped(value)}">`,
  (value) => `<select><option value="${escaped(value)}">${escaped(value)}</select>`,
  (value) => `<img width="9" height="9" alt="${escaped(value)}">`,
  (value) => `<button id="${escaped(value)}" name="${escaped(value)}">Go</button>`,
  (value) =>
    `<a href="/find?${form(value)}">Find</a> <a href="/u/${encodeURIComponent(value)}">Me</a>`,
];

/** The two ends outlive any encoding or cut, so a search for them finds every leak. */
const secrets = fc
  .string({ unit: fc.constantFrom(...'abZ19 -_&+%/"\\.$(é😀'), maxLength: 12 })
  .map((middle) => `qzxj${middle}wkvq`);

const pages = fc.record({
  secret: secrets,
  hide: fc.constantFrom(...HIDING),
  echoes: fc.shuffledSubarray(ECHOES, { minLength: 3 }),
  isHiddenFirst: fc.boolean(),
});

async function show(parts, title = '', query = '') {
  await page.evaluate(
    ([html, name, search]) => {
      document.body.setHTMLUnsafe(html);
      document.title = name;
      history.replaceState(null, '', `/?${search}`);
    },
    [parts.map((part) => `<div>${part}</div>`).join(''), title, String(query)],
  );
  return snapshotPage(page);
}

test('a value that is hidden in one place appears nowhere in a snapshot, or in a diff of two', async () => {
  const empty = (await show([])).text.split('\n');
  const property = fc.asyncProperty(pages, async ({ secret, hide, echoes, isHiddenFirst }) => {
    const parts = [hide(secret), ...echoes.map((echo) => echo(secret))];
    const snapshot = await show(isHiddenFirst ? parts : parts.toReversed(), secret, form(secret));
    const { rect } = snapshot.meta.items.at(-1) ?? { rect: { x: 0, y: 0 } };
    const control = await controlAt(page, rect.x + 2, rect.y + 2);
    const diff = compareLines('snapshot', empty, snapshot.text.split('\n'));
    expect(diff?.message).toContain('[redacted]');
    expect(JSON.stringify([snapshot, control, diff])).not.toMatch(/qzxj|wkvq/);
  });
  await fc.assert(property, { seed: 21, numRuns: 60 });
});

test('each of those places shows a value that nothing hides', async () => {
  for (const echo of ECHOES)
    expect(JSON.stringify(await show([echo('qzxjwkvq')]))).toContain('qzxj');
});

test('a password stays hidden once the page reveals it, and masked text is never read', async () => {
  await show([
    '<input type="password" value="qzxjwkvq">',
    '<p style="-webkit-text-security:disc">qzxj</p>',
  ]);
  await page.evaluate("document.querySelector('input').type = 'text'");
  expect(JSON.stringify(await snapshotPage(page))).not.toContain('qzxj');
});
