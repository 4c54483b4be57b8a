import fs from 'node:fs/promises';
import path from 'node:path';
import * as fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { readZip } from '../../support/zip.ts';
import { parse } from '../../code/parse.ts';
import { walk } from '../../code/walk.ts';
import { makeWorkspace, writeFiles } from '../../testing/fixtures.ts';
import { defaultAllowlist } from '../../inspect/progress/allowlist.ts';
import { cutBriefs, studyFile } from './cut-briefs.ts';
import { packForAgent } from './packs.ts';
import { analyzeWorkspaceProgress } from '../../inspect/progress/progress.ts';
import { listBriefs } from './queue.ts';
import { parseReply } from './responses.ts';
import { generateCleanupRound } from './rounds.ts';
import { briefHotspot, subdivideBriefs } from './subdivide.ts';

const body = (word: string) => `{ return "${word.repeat(30)}" + e; }`;
const CODE = [
  `function a(e) ${body('apple')}`,
  `function b(e) ${body('berry')}`,
  `function c(e) { a(e); ${body('citru')} }`,
  `function d(e) { b(e); ${body('dates')} }`,
  `function unused() { return "${'u'.repeat(200)}"; }`,
].join('\n');

const makeApp = () => makeWorkspace({ files: { 'src/a.js': CODE, '.env': 'TOKEN=1' } });

test('at any limit, briefs end on node bounds, fit, and claim each mangled name once', async () => {
  const code = `(function (e, t) { ${CODE}; var n = { k(r) { return (r, (i) => "é😀" + i) }, l: [(o) => o, class s { m(u) {} }] } })()`;
  const studied = await studyFile(
    await makeWorkspace({ files: { 'src/a.js': code } }),
    'src/a.js',
    defaultAllowlist(),
  );
  const [starts, ends] = [new Set<number>(), new Set<number>()];
  walk(parse('a.js', code).program, ({ start, end }) => void (starts.add(start), ends.add(end)));
  await fc.assert(
    fc.property(fc.integer({ min: 1, max: 1200 }), (limit) => {
      const briefs = cutBriefs(studied, limit);
      briefs.forEach(({ region: { start, end, bytes } }, index) => {
        expect(starts.has(start) && ends.has(end) && bytes <= limit).toBe(true);
        expect(start).toBeGreaterThanOrEqual(briefs[index - 1]?.region.end ?? 0);
      });
      expect(briefs.reduce((sum, { mangled = 0 }) => sum + mangled, 0)).toBe(16);
    }),
    { seed: 1 },
  );
});

test('the queue shows stale briefs, and prunes those whose names are done', async () => {
  const { root: workspaceRoot } = await makeApp();
  expect(await subdivideBriefs({ workspaceRoot, maxRegionBytes: 250 })).toMatchObject({
    emitted: 4,
    pruned: 0,
  });
  await writeFiles(workspaceRoot, { 'src/a.js': CODE.replace(/function d.*/, '') });
  expect((await listBriefs({ workspaceRoot, status: 'stale' })).briefs).toHaveLength(4);
  expect(await subdivideBriefs({ workspaceRoot, maxRegionBytes: 250 })).toMatchObject({
    emitted: 3,
    pruned: 1,
  });
  const round = await generateCleanupRound({ workspaceRoot, maxRegionBytes: 250, maxBriefs: 2 });
  expect([round.round, (await fs.readdir(round.folder)).length]).toEqual([1, 2]);
});

test('a hotspot becomes the first brief', async () => {
  const { root: workspaceRoot } = await makeApp();
  await subdivideBriefs({ workspaceRoot, maxRegionBytes: 250 });
  const hotspot = (await analyzeWorkspaceProgress({ workspaceRoot })).hotspots[2]!;
  await briefHotspot({ workspaceRoot, ...hotspot });
  expect((await listBriefs({ workspaceRoot })).briefs.map(({ title }) => title)).toEqual([
    'c',
    'a',
    'b',
    'd',
  ]);
});

test('a pack holds a batch by dependency, cards and stripped context, and no secrets', async () => {
  const { root: workspaceRoot } = await makeApp();
  const { briefs } = await subdivideBriefs({ workspaceRoot, maxRegionBytes: 250 });
  const [a, b, c, d] = briefs.map(({ id }) => id);
  const pack = (options: object) => packForAgent({ workspaceRoot, numBatches: 2, ...options });
  expect((await pack({ batch: 1 })).briefIds).toEqual([a, c]);
  expect((await pack({ batch: 2 })).briefIds).toEqual([b, d]);
  await expect(pack({ batch: 3 })).rejects.toThrow('no batch 3');

  const whole = await pack({ briefIds: [c] });
  expect(
    await fs.readFile(path.join(whole.folder, 'context/outlines/src/a.js.txt'), 'utf8'),
  ).toContain('unused');
  const { zipPath } = await pack({ briefIds: [c], stripContextDeadcode: true });
  const files = await readZip(zipPath, { maxEntries: 99, maxTotalBytes: 1e6, maxRatio: 99 });
  expect([...files.keys()].filter((name) => name.startsWith('candidate/'))).toEqual([
    'candidate/src/a.js',
  ]);
  expect(String(files.get('context/outlines/src/a.js.txt'))).toBe(
    '// line 1\nfunction a(e) { /* … */ }\n',
  );
  expect(String(files.get(`context/briefs/${c}.md`))).toContain(
    '`e` (param, line 3, column 12, 2 uses)',
  );
});

describe('replies as chat models write them', () => {
  const answer = '{"briefId": "b-1", "renames": [{"current": "e", "proposed": "x"}]}';
  test.each([
    [
      'prose and a fence',
      `Here's {my} take [1]:\n\n\`\`\`json\n{"responses": [${answer}]}\n\`\`\`\nDone {ok}.`,
    ],
    ['code before the JSON', `\`\`\`js\nf({ a: it's, b: [ })\n\`\`\`\n${answer}`],
    ['a bare list', `[${answer}]`],
    [
      'comments and trailing commas',
      '{"briefId": "b-1", // it\'s this }\n"renames": [{"current": "e", "proposed": "x",},],}',
    ],
    ['JavaScript spelling', "{ briefId: 'b-1', renames: [{ from: 'e', to: 'x' }] }"],
    ['curly quotes', answer.replace(/"(.*?)"/g, '“$1”')],
    ['keys by brief', '{"b-1": {"renames": {"e": "x"}}}'],
    ['a heading for the brief', '### Brief b-1\n```\n{"renames": {"e": "x"}}\n```'],
    ['fences and line breaks in a string', answer.replace('{', '{"summary": "a ``` }\nb", ')],
    ['a draft in its thoughts', `<think>${answer.replace('b-1', 'b-2')}</think>${answer}`],
    ['a correction', `${answer.replace('"x"', '"y"')}\nOn second thought:\n${answer}`],
    ['a reply that is cut off', `{"responses": [${answer}, {"briefId": "b-2", "renames": [{"curr`],
  ])('%s', (_name, reply) => {
    expect(parseReply(reply, ['b-1', 'b-2']).parsed).toMatchObject([
      { briefId: 'b-1', renames: [{ current: 'e', proposed: 'x' }] },
    ]);
  });

  test('what is cut off or foreign is reported', () => {
    expect(parseReply(`{"responses": [${answer}, {"brief`, ['b-2']).warnings).toEqual([
      expect.stringContaining('b-1 is not for this thread'),
      expect.stringContaining('cut off'),
    ]);
  });

  test('no text makes it throw', async () => {
    const unit = fc.constantFrom(
      '{',
      '}',
      '[',
      ']',
      '"',
      "'",
      '\\',
      ':',
      ',',
      '//',
      '\n',
      '"renames":',
      '"briefId":',
      'a',
      'null',
    );
    await fc.assert(
      fc.property(fc.string({ unit, maxLength: 40, size: 'max' }), (reply) => {
        expect(parseReply(reply).parsed).toBeInstanceOf(Array);
      }),
      { seed: 1, numRuns: 1000 },
    );
  });
});
