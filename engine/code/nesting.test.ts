import path from 'node:path';
import { expect, test } from 'vitest';
import { dispatch } from '../hosts/operations/dispatch.ts';
import { DrydockError } from '../support/errors.ts';
import { seedApp, tinyApp } from '../testing/apps.ts';
import { writeFiles } from '../testing/fixtures.ts';
import { makeZip } from '../testing/returns.ts';
import { formatSource } from './format.ts';
import { mayNestDeeperThan } from './nesting-estimate.ts';
import { tryParse } from './parse.ts';

const nest =
  (open: string, middle: string, close = '') =>
  (levels: number) =>
    open.repeat(levels) + middle + close.repeat(levels);

const SHAPES = {
  arrays: nest('["]",', '1', ']'),
  functions: nest('(function(){/*})*/', '', '})()'),
  templates: nest('`}${', '1', '}`'),
  patterns: nest('f(/[)"]/,', '1', ')'),
  negations: nest('!', 'a'),
  arrows: nest('a=>', '1'),
  conditions: nest('if(a)', 'b'),
  elses: nest('if(a)b,c;else ', 'd'),
  sums: nest('a+', '1'),
  calls: nest('', 'a', '.b()'),
};

test.each(Object.entries(SHAPES))(
  '%s are refused when deep, and read when not',
  async (_name, shape) => {
    expect(tryParse('a.js', shape(20_000))).toMatchObject({
      fault: { message: expect.stringContaining('nests too deeply') },
    });
    await expect(formatSource('a.js', shape(20_000))).rejects.toThrow(/^a\.js .* nests too deeply/);
    expect(tryParse('a.js', shape(200)).ok).toBe(true);
  },
);

test('chains as long as real bundles have are still read and formatted', async () => {
  for (const code of [
    SHAPES.sums(3900),
    SHAPES.elses(1900),
    SHAPES.conditions(1900),
    SHAPES.arrays(990),
  ]) {
    expect(tryParse('a.js', code).ok).toBe(true);
    expect((await formatSource('a.js', code)).length).toBeGreaterThan(code.length);
  }
});

test('flat code raises no suspicion, whatever its strings hold', () => {
  const code = 'function a(){return"(["+`${b}{`+/[(]/.test(c)} // (\n'.repeat(5000);
  expect(mayNestDeeperThan(code, 50)).toBe(false);
});

test.each(['a{', 'a{content:"}";', 'a{/*}*/'])(
  'styles that nest %s without end are not formatted',
  async (open) => {
    await expect(formatSource('a.css', nest(open, '', '}')(20_000))).rejects.toThrow('too deeply');
  },
);

test('brackets in a style’s strings and escapes are no nesting', async () => {
  const flat = '.w-\\({content:"{("}'.repeat(200);
  expect(await formatSource('a.css', flat)).toContain('content: "{(";');
});

test('no operation takes this process down on deep code, and no check is green on it', async () => {
  const deep = (name: string) => `function ${name}(){}\n${name}(${nest('[', '', ']')(200_000)});`;
  const { root: workspace } = await seedApp(tinyApp(deep('deployed')));
  await writeFiles(workspace, { 'src/fine.js': 'export function b() {}' });
  const run = (name: string, input: object = {}) =>
    dispatch(name, { workspace, ...input }, {}).then(
      ({ result }) => JSON.stringify(result),
      (error) => {
        if (error instanceof DrydockError) return error.message;
        throw error;
      },
    );
  const returns = [await makeZip({ 'src/fine.js': deep('returned') })];
  expect(await run('merge.returns', { returns, mode: 'overlay', parity: false })).toMatch(
    /"outcome":"rejected".*too deeply/,
  );

  await writeFiles(workspace, { 'src/deep.js': deep('a') });
  const operations: [string, object?][] = [
    ['verify'],
    ['rename', { from: 'a', to: 'first', dryRun: true }],
    ['vendor.treeShake', { bundle: 'src/deep.js', dryRun: true }],
    ['progress.workspace'],
    ['briefs.subdivide', { bundle: 'src/deep.js' }],
    ['vendor.identify'],
    ['compat.scan', { folder: path.join(workspace, 'src') }],
    ['equiv'],
  ];
  for (const [name, input] of operations) {
    const output = await run(name, input);
    expect.soft(output, name).toContain('too deeply');
    expect.soft(output.match(/"verdict":"(\w+)"/)?.[1], name).not.toBe('green');
  }
});
