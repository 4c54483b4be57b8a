import path from 'node:path';
import { expect, test } from 'vitest';
import { listCommands } from '../../engine/hosts/cli/commands.ts';
import { readText } from '../../engine/support/files.ts';
import { renderReference } from './pages.ts';

const pages = [...(await renderReference())];
const page = (name) => pages.find(([file]) => path.basename(file) === name)[1];

test('docs/reference/ is current', async () => {
  for (const [file, text] of pages) expect(await readText(file), 'Run `npm run docs`.').toBe(text);
});

test('it names every command', () => {
  for (const { words } of listCommands())
    expect(page('cli.md')).toContain(`\`drydock ${words.join(' ')}`);
});
