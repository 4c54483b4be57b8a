import { expect, test } from 'vitest';
import { listCommands } from '../engine/hosts/cli/commands.ts';
import { readText } from '../engine/support/files.ts';
import { CLI_REFERENCE, renderCliReference } from './cli-reference.ts';

test('docs/cli.md is current, and names every command', async () => {
  const page = await readText(CLI_REFERENCE);
  expect(page, 'Run `npm run docs`.').toBe(await renderCliReference());
  for (const { words } of listCommands()) expect(page).toContain(`\`drydock ${words.join(' ')}`);
});
