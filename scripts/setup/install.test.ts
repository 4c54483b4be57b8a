import path from 'node:path';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { fetchMissingParts, listMissing } from '../../bin/native-parts.js';
import { exists, readText } from '../../engine/support/files.ts';
import { makeFolder, writeFiles } from '../../engine/testing/fixtures.ts';
import { install } from './install.js';

const PART = `parser-${process.platform}-${process.arch}`;

/** A project whose parser lacks its native part, as an older Node's npm leaves it. */
function makeProject() {
  return makeFolder({
    'package.json': '{ "dependencies": { "parser": "1" } }',
    'package-lock.json': '{}',
    'node_modules/parser/package.json': JSON.stringify({
      optionalDependencies: { [PART]: '1.2.3', 'parser-other-cpu': '1.2.3' },
    }),
  });
}

/** Stands in for npm. If it `delivers`, it installs the part, which holds npm's arguments. */
async function useNpm({ delivers }: { delivers: boolean }) {
  const script = `const fs = require('node:fs');
    fs.mkdirSync('node_modules/${PART}', { recursive: true });
    fs.writeFileSync('node_modules/${PART}/package.json', JSON.stringify(process.argv));`;
  const folder = await makeFolder({ 'node_modules/npm/bin/npm-cli.js': delivers ? script : '' });
  vi.stubEnv('npm_execpath', path.join(folder, 'node_modules/npm/bin/npm-cli.js'));
  return folder;
}

beforeEach(() => void vi.spyOn(console, 'error').mockImplementation(() => undefined));
afterEach(() => {
  vi.restoreAllMocks();
  vi.unstubAllEnvs();
});

test('an install that silently lacks a part fails, and is tried again', async () => {
  const root = await makeProject();
  await useNpm({ delivers: false });
  expect(() => install(root, { npmHasInstalled: true })).toThrow(`npm did not install ${PART}.`);

  await useNpm({ delivers: true });
  expect(install(root, { npmHasInstalled: false })).toBe(process.execPath);
  expect(listMissing(root)).toEqual([]);

  vi.stubEnv('npm_execpath', '/missing/npm-cli.js');
  expect(install(root, { npmHasInstalled: false })).toBe(process.execPath);
});

test('an installed package fetches the exact part into the package that needs it', async () => {
  const root = await makeProject();
  await useNpm({ delivers: false });
  expect(() => fetchMissingParts(root, process.execPath)).toThrow(`Drydock lacks ${PART}`);

  await useNpm({ delivers: true });
  fetchMissingParts(root, process.execPath);
  const fetched = path.join(root, 'node_modules/parser/node_modules', PART, 'package.json');
  expect(JSON.parse(await readText(fetched))).toContain(`${PART}@1.2.3`);
});

test('on Windows the set-up runs the script behind npm.cmd', async () => {
  const root = await makeProject();
  await writeFiles(root, { 'node_modules/parser/package.json': '{}' });
  vi.stubEnv('PATH', `C:\\Windows;"${await useNpm({ delivers: true })}"`);
  vi.stubEnv('npm_execpath', 'pnpm.cjs');
  vi.spyOn(process, 'platform', 'get').mockReturnValue('win32');
  install(root, { npmHasInstalled: false });
  expect(await exists(path.join(root, 'node_modules', PART))).toBe(true);
});
