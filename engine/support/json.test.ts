import path from 'node:path';
import { expect, test } from 'vitest';
import { z } from 'zod';
import { makeFolder } from '../testing/fixtures.ts';
import { readUnicodeJson } from './json.ts';

const TEXT = '{\r\n"plain": "a",\r\n"name": "Zoë"\r\n}';

async function read(bytes) {
  const folder = await makeFolder({ 'site.har': bytes });
  return readUnicodeJson(path.join(folder, 'site.har'), z.object({ name: z.string() }));
}

test.each([
  ['UTF-8', Buffer.from(TEXT)],
  ['UTF-8 with a mark', Buffer.from(`\uFEFF${TEXT}`)],
  ['UTF-16', Buffer.from(`\uFEFF${TEXT}`, 'utf16le')],
  ['big-endian UTF-16', Buffer.from(TEXT, 'utf16le').swap16()],
])('JSON in %s is read', async (_name, bytes) => {
  expect(await read(bytes)).toEqual({ name: 'Zoë' });
});

test('a code page or a stray byte is refused with its line, and never guessed at', async () => {
  await expect(read(Buffer.from(TEXT, 'latin1'))).rejects.toThrow(
    /site\.har .* line 3 .* as UTF-8/,
  );
  const damaged = Buffer.from(TEXT);
  damaged[TEXT.indexOf('"a"') + 1] = 0xe9;
  await expect(read(damaged)).rejects.toThrow('line 2');
});
