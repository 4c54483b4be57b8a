import fs from 'node:fs/promises';
import path from 'node:path';
import { OPTIONAL_STEPS } from '../engine/protocol/operations/restore.ts';
import { counterPage } from './support/apps.ts';
import { expect, expectAccessible, test } from './support/cockpit.ts';

const SCRIPT = `function qZ(quantity) {
  return "Total " + quantity * 3;
}
function allows(quantity) {
  return quantity > 10;
}
window.allows = allows;
[2].forEach((quantity) => {
  document.querySelector("h1").textContent = qZ(quantity);
});
`;

test('a restored app is read, renamed, edited wrongly and put right, by keyboard', async ({
  cockpit,
  page,
}) => {
  const donor = await cockpit.makeFolder({ 'index.html': counterPage('app.js'), 'app.js': SCRIPT });
  const workspace = path.join(await cockpit.makeFolder(), 'shop');
  await cockpit.drydock('restore', donor, workspace, `--skip=${OPTIONAL_STEPS.join()}`);
  await cockpit.open(workspace, 'source', { file: 'src/app.js', line: '1' });

  const { keyboard } = page;
  const read = (file = 'src/app.js') => fs.readFile(path.join(workspace, file), 'utf8');
  const ours = page.getByRole('region', { name: 'Candidate' });
  const theirs = page.getByRole('region', { name: 'Donor' });
  const editor = ours.getByRole('textbox', { name: 'src/app.js' });
  const standing = page.getByRole('region', { name: 'At the cursor' });
  const verdict = page.getByRole('status', { name: 'Verdict' });
  const lineAbove = (note) =>
    note.locator(
      'xpath=ancestor::*[@class="source-note"]/preceding-sibling::*[contains(@class,"cm-line")][1]',
    );
  const typeAtEndOf = async (line, text) => {
    await editor.press('ControlOrMeta+Home');
    for (let at = 1; at < line; at++) await keyboard.press('ArrowDown');
    await keyboard.press('End');
    await keyboard.press('ArrowLeft');
    await keyboard.type(text);
  };

  await test.step('each side shows the function that is chosen on the other', async () => {
    await page.getByRole('button', { name: 'Compare with the donor' }).press('Enter');
    await expect(standing).toHaveText('qZMatchedRan in a scenario');
    await expect(theirs.locator('.source-chosen').first()).toContainText('function qZ');
    await theirs.getByText('textContent').click();
    await expect(standing).toHaveText('(anonymous)MatchedRan in a scenario');
    await theirs.getByRole('textbox').getByText('10').click();
    await expect(standing).toHaveText('allowsMatchedNot seen to run');
  });

  await test.step('a mangled name is found, followed and renamed in place', async () => {
    await keyboard.press('F4');
    await expect(standing).toContainText('qZ');
    await keyboard.press('Shift+F12');
    await expect(page.getByText('2 references to qZ')).toBeVisible();
    await keyboard.press('F2');
    await expect(page.getByLabel('Rename qZ to')).toBeFocused();
    await keyboard.type('describeTotal');
    await keyboard.press('Enter');
    await expect(verdict).toContainText('Saved: the gate is green');
    await expect(lineAbove(verdict)).toContainText('function describeTotal');
  });
  const renamed = SCRIPT.replaceAll('qZ', 'describeTotal');
  expect(await read()).toBe(renamed);

  await test.step('a wrong edit that never runs is flagged at its line, and undone', async () => {
    await typeAtEndOf(5, '0');
    await keyboard.press('ControlOrMeta+s');
    await expect(verdict).toContainText('Saved: the gate is yellow');
    const flag = page.getByRole('note', { name: 'Line 5 differs from the donor' });
    await expect(flag).toContainText('100 stands where the donor has 10');
    await expect(lineAbove(flag)).toHaveText('  return quantity > 100;');
    await editor.press('ControlOrMeta+Home');
    await keyboard.press('F8');
    await expect(standing).toHaveText('allowsOpenNot seen to run');
    await expectAccessible(page);
    await verdict.getByRole('button', { name: 'Undo' }).press('Enter');
    await expect(flag).toBeHidden();
    await expect(standing).toContainText('Matched');
    expect(await read()).toBe(renamed);
  });

  await test.step('a wrong edit that shows on the screen is not applied', async () => {
    await typeAtEndOf(2, '0');
    await keyboard.press('ControlOrMeta+s');
    await expect(verdict).toContainText('Not applied: the gate is red');
    const fault = page.getByRole('alert').filter({ hasText: 'Line 2.' });
    await expect(lineAbove(fault)).toContainText('quantity * 30');
    expect(await read()).toBe(renamed);
  });

  await test.step('a change from another editor never overwrites an unsaved edit', async () => {
    await cockpit.writeFiles(workspace, { 'src/app.js': `${renamed}// From outside\n` });
    await expect(page.getByText('This file has changed on disk')).toBeVisible();
    await expect(editor).toContainText('quantity * 30');
    await expect(page.getByRole('button', { name: 'Save' })).toBeDisabled();
    await expectAccessible(page);
    await page.getByRole('button', { name: 'Take the disk’s' }).press('Enter');
    await expect(editor).toContainText('From outside');
    await cockpit.writeFiles(workspace, { 'src/app.js': renamed });
    await expect(editor).not.toContainText('From outside');
  });

  await test.step('a search leads to a function, which is split off into a new file', async () => {
    await keyboard.press('ControlOrMeta+Shift+f');
    await keyboard.type('> 10');
    await expect(page.getByText('1 result')).toBeVisible();
    await page.getByRole('listbox', { name: 'Results' }).press('Home');
    await keyboard.press('Enter');
    await expect(standing).toContainText('allows');
    await keyboard.press('F6');
    await page.getByLabel('To the file').fill('src/rules.js');
    await expectAccessible(page);
    await keyboard.press('Enter');
    await expect(verdict).toContainText('Saved: the gate is green');
    await expect(ours).toContainText('src/rules.js');
    expect(await read('src/rules.js')).toContain('quantity > 10');
  });
});
