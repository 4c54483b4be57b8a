import { expect, test } from 'vitest';
import { makeFolder } from '../testing/fixtures.ts';
import { openImportResolver } from './imports.ts';

async function resolve(files, specifier) {
  const candidateRoot = await makeFolder({ 'src/lib/a.ts': '', ...files });
  const target = (await openImportResolver({ candidateRoot })).import('src/main.ts', specifier);
  return target.file ?? target.kind;
}

test.each([
  ['{ "@": "/src" }', 'src/lib/a.ts'],
  ['{ "@": path.resolve(__dirname, "src") }', 'src/lib/a.ts'],
  ['{ "@": fileURLToPath(new URL("./src", import.meta.url)) }', 'src/lib/a.ts'],
  ['{ "@/": `${import.meta.dirname}/src/` }', 'src/lib/a.ts'],
  ['[{ find: /^@\\/(.*)/, replacement: at("src") + "/$1" }]', 'src/lib/a.ts'],
  ['{ "@/li": "/src/li" }', 'missing'],
  ['{ "@": at("../other") }', 'outside'],
  ['{ "@": process.env.SOURCES }', 'computed'],
])('the alias %s leads to %s, and is never run', async (alias, expected) => {
  const config = `\uFEFFthrow 1; const at = (to) => path.join(__dirname, to), alias = ${alias};
    export default defineConfig(() => ({ resolve: { alias } }));`;
  expect(await resolve({ 'vite.config.ts': config }, '@/lib/a')).toBe(expected);
});

test.each([
  [
    '~/a.js',
    'tsconfig.json',
    '{ /* c */ "compilerOptions": { "paths": { "~/*": ["./src/lib/*"] } } }',
  ],
  ['./lib/a', 'tsconfig.json', '{ broken'],
  ['#a', 'package.json', '{ "imports": { "#a": "./src/lib/a.ts" } }'],
  ['a', 'index.html', '<script type="importmap">{ "imports": { "a": "/src/lib/a.ts" } }</script>'],
  [
    '/a.js?v=1',
    'site.json',
    '{ "routes": { "a.js": { "source": "src/lib/a.ts", "type": "module" } } }',
  ],
])('%s resolves with %s', async (specifier, file, text) => {
  expect(await resolve({ [file]: text }, specifier)).toBe('src/lib/a.ts');
});

test('endings are tried in the order of the build', async () => {
  expect(await resolve({ 'src/b.js': '', 'src/b.mjs': '' }, './b')).toBe('src/b.mjs');
});
