import { expect, test } from 'vitest';
import { writeToStrictDisk } from '../testing/strict-disk.ts';
import { portablePaths } from './portable-paths.ts';
import { seededRandom } from './random.ts';

const PARTS = [
  'a',
  'A',
  'a.js',
  'A.js',
  'A.JS',
  'caf\u00e9',
  'cafe\u0301',
  'CAF\u00c9',
  'ß',
  'ss',
  'con',
  'NUL.js',
  'com1.tar.gz',
  'a:b',
  'a_b',
  'a?v=1',
  'a*',
  'end.',
  'end ',
  '.env',
  '.ENV',
  'x'.repeat(140),
  `${'語'.repeat(120)}.png`,
  `a.${'y'.repeat(300)}`,
  '😀'.repeat(90),
];

test('any set of paths fits on a disk with the faults of Windows and macOS', () => {
  const random = seededRandom(7);
  const pick = () => PARTS[Math.floor(random() * PARTS.length)];
  const randomPath = () => Array.from({ length: 1 + Math.floor(random() * 3) }, pick).join('/');
  for (let round = 0; round < 100; round++) {
    const paths = [...new Set(Array.from({ length: 40 }, randomPath))];
    const stored = portablePaths(paths);
    expect(() => writeToStrictDisk(paths)).toThrow(/reserved|long|rename|replaces/);
    writeToStrictDisk(paths.map((file) => `asl/donor/${stored.get(file) ?? file}`));
    expect(portablePaths(paths.toReversed())).toEqual(stored);
  }
});

test('only what must change does, and a script keeps its map beside it', () => {
  const paths = ['index.html', 'INDEX.html', 'js/ab.js', 'js/Ab.js', 'js/Ab.js.map', 'js/c.js'];
  const stored = portablePaths([...paths, 'js/ab.js.map', 'JS/d.js']);
  expect(paths.filter((file) => !stored.has(file))).toEqual(['index.html', 'js/c.js']);
  expect(stored.get('js/Ab.js.map')).toBe(`${stored.get('js/Ab.js')}.map`);
});
