import path from 'node:path';
import { rolldown } from 'rolldown';
import { expect, test } from 'vitest';
import { makeFolder, makeWorkspace } from '../../testing/fixtures.ts';
import { planSourceMapNames } from './source-map-names.ts';

const folder = await makeFolder({
  'circle.js': 'export function create(radius) { return { size: radius * 2 } }',
  'square.js': 'export function create(side) { return { size: side * side } }',
  'main.js': `import * as circle from './circle.js'; import * as square from './square.js';
    const emoji = '😀', shapes = [circle.create, square.create]; go(emoji, shapes, shapes, circle.create, square.create);`,
});
const bundle = await rolldown({ input: path.join(folder, 'main.js') });
const [{ code, map }] = (
  await bundle.generate({ format: 'iife', minify: true, sourcemap: 'hidden' })
).output;

async function plan(sourceMap, candidate = code) {
  const donor = { 'app.js': code, 'app.js.map': JSON.stringify(sourceMap) };
  return planSourceMapNames(await makeWorkspace({ donor, files: { 'src/app.js': candidate } }));
}

test('gives a bundle its original names, and tells namesakes apart by their file', async () => {
  const { applied, edits } = await plan(map);
  expect(applied.map(({ to }) => to).sort()).toEqual([
    'create',
    'radius',
    'shapes',
    'side',
    'squareCreate',
  ]);
  expect(edits.get('src/app.js')).toContain('function create(radius)');
});

test('reads names from the sources where the map lists none', async () => {
  const code = 'go((a)=>a)';
  const map = {
    version: 3,
    sources: ['a.js'],
    sourcesContent: ['go((total) => total)'],
    mappings: 'AAAA,IAAI',
  };
  const donor = { 'app.js': code, 'app.js.map': JSON.stringify(map) };
  const { edits } = await planSourceMapNames(
    await makeWorkspace({ donor, files: { 'src/app.js': code } }),
  );
  expect(edits.get('src/app.js')).toBe('go((total)=>total)');
});

test('leaves a file alone once it has changed, or where the map is for other code', async () => {
  const changed = await plan(map, `;${code}`);
  expect([changed.edits.size, changed.notes[0]]).toEqual([
    0,
    expect.stringContaining('no longer fits'),
  ]);
  const foreign = await plan({ ...map, mappings: 'AAAA' });
  expect([foreign.edits.size, foreign.notes[0]]).toEqual([
    0,
    expect.stringContaining('too few names'),
  ]);
});
