import { expect, test } from 'vitest';
import { parse } from '../parse.ts';
import { exportNamesOf, exportOf } from './graph.ts';

test('export * passes on destructured names and no default, and a circle ends', () => {
  const imports = new Map();
  const link = (name, text) => imports.set(name, { source: parse(`${name}.js`, text), imports });
  link('a', 'export * from "b"; export { loop } from "b"');
  link('b', 'export const { x, y: [z] } = o; export default x; export { loop } from "a"');
  expect(exportNamesOf(imports.get('a'))).toEqual(['loop', 'x', 'z']);
  const targets = ['z', 'default', 'loop'].map((name) => exportOf(imports.get('a'), name));
  expect(targets).toMatchObject([{ name: 'z', kind: 'const' }, undefined, undefined]);
});
