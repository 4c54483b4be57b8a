import { expect, test } from 'vitest';
import { guardHeap } from './heap-guard.ts';
import { analyseInWorker } from './pool.ts';

const analyse = (content: string, signal?: AbortSignal) =>
  analyseInWorker<{ topLevel: string[] }>(
    { analyser: 'prove/verify/facts/analyse', file: 'a.js', content },
    signal,
  );

test('a file that crashes the parser gets a result, and so do those sent with it', async () => {
  const nested = `${'['.repeat(200_000)}${']'.repeat(200_000)}`;
  const [first, before, deep, after] = await Promise.all(
    ['var a', 'var b', nested, 'var c'].map((code) => analyse(code)),
  );
  expect(deep?.fault).toMatchObject({
    kind: 'limit',
    message: expect.stringContaining('nests too deeply'),
  });
  expect([first, before, after].map((result) => result?.facts?.topLevel)).toEqual([
    ['a'],
    ['b'],
    ['c'],
  ]);
});

test('a long chain, which browsers run, is analysed on a larger stack', async () => {
  expect((await analyse(`var sum = ${'a+'.repeat(50_000)}1`)).facts?.topLevel).toEqual(['sum']);
});

test('a cancel spares other callers', async () => {
  const controller = new AbortController();
  const [cancelled, other] = [analyse('var a', controller.signal), analyse('var b')];
  controller.abort(new Error('stop'));
  await expect(cancelled).rejects.toThrow('stop');
  expect((await other).facts?.topLevel).toEqual(['b']);
});

test('the heap guard gives way to a chosen size, and never applies twice', () => {
  const guarded = guardHeap({}, []);
  expect(guarded).toEqual({
    execArgv: ['--max-old-space-size=8192'],
    env: { USHMAN_VERIFY_HEAP_GUARD: '1' },
  });
  expect(guardHeap(guarded.env, []).execArgv).toEqual([]);
  expect(guardHeap({ USHMAN_VERIFY_NO_HEAP_GUARD: '1' }, []).execArgv).toEqual([]);
  expect(guardHeap({ NODE_OPTIONS: '--max-old-space-size=99' }, []).execArgv).toEqual([]);
  expect(guardHeap({}, ['--inspect', '--max-old-space-size=99']).execArgv).toEqual([
    '--max-old-space-size=99',
  ]);
});
