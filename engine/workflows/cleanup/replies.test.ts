import path from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { exists } from '../../support/files.ts';
import { findOmissions } from '../../support/omissions.ts';
import { makeFolder, readTree, writeFiles } from '../../testing/fixtures.ts';
import { GAME, NAMED_GAME, makeOlderWorkspace } from '../../testing/older-workspace.ts';
import { mergeReturnedCleanupWork } from '../merge/merge.ts';
import { readFileVersions } from '../merge/review.ts';
import { packMultiBriefThreads } from './packs.ts';
import { splitMultiBriefResponse } from './split-response.ts';

const OTHER = 'export const twice = (e) => e * 2;\n';
const fenced = (code = NAMED_GAME, info = 'ts', fence = '```') =>
  `${fence}${info}\n${code}${fence}\n`;
const indented = (text, by) => text.replace(/^/gm, by);

let workspaceRoot = '';
let thread = {};
let briefId = '';

beforeAll(async () => {
  workspaceRoot = await makeOlderWorkspace({ 'src/other.js': OTHER });
  const [{ threadDir }] = (await packMultiBriefThreads({ workspaceRoot })).variants;
  thread = await readTree(threadDir);
  const { packedBriefs } = JSON.parse(thread['HANDOFF.json']);
  briefId = packedBriefs.find(({ file }) => file === 'src/main.ts').id;
});

const threadWith = (reply) => makeFolder({ ...thread, 'response.md': reply });

/** The main script as a merge of the reply would leave it. */
async function mergedMain(reply) {
  const { returnPath } = await splitMultiBriefResponse({ threadDir: await threadWith(reply) });
  const { plan } = await mergeReturnedCleanupWork({
    workspaceRoot,
    returns: [returnPath],
    showPlan: true,
  });
  return (await readFileVersions(workspaceRoot, plan.id, 'src/main.ts')).after;
}

const renames = () => `{ "briefId": "${briefId}", "renames": { "s": "total" } }`;

test.each([
  ['a heading', () => `Sure!\n\n### src/main.ts\n\n${fenced()}\nAnything else?`],
  ['bold text', () => `**File: \`src/main.ts\`**\n${fenced()}`],
  ['a sentence', () => `Here is the new main.ts, with better names:\n${fenced()}`],
  [
    'prose under a heading',
    () => `## src/main.ts\nIt does not need src/other.js at all.\n${fenced()}`,
  ],
  ['a Windows path', () => `File: src\\main.ts\n${fenced()}`],
  ['a title on the fence', () => fenced(NAMED_GAME, 'ts title="src/main.ts"')],
  ['a path on the fence', () => fenced(NAMED_GAME, 'typescript:src/main.ts')],
  ['a path in a comment', () => fenced(`// src/main.ts\n${NAMED_GAME}`)],
  ['the brief’s id', () => `## Brief ${briefId}\n${fenced()}`],
  ['tildes', () => `src/main.ts\n${fenced(NAMED_GAME, '', '~~~')}`],
  ['a long fence', () => `src/main.ts\n${fenced(NAMED_GAME, 'js', '````')}`],
  ['a list item', () => `1. src/main.ts\n${indented(fenced(), '   ')}`],
  ['a quotation', () => indented(`src/main.ts\n${fenced()}`, '> ')],
  ['before and after', () => `main.ts before:\n${fenced(GAME)}main.ts after:\n${fenced()}`],
  ['an example after it', () => `src/main.ts\n${fenced()}Use it so:\n${fenced('clamp(1);\n')}`],
  [
    'UTF-16 and CRLF',
    () => Buffer.from(`\uFEFFsrc/main.ts\n${fenced()}`.replaceAll('\n', '\r\n'), 'utf16le'),
  ],
  ['a fence around it all', () => fenced(`src/main.ts\n${fenced()}`, 'markdown', '````')],
  ['fences on crowded lines', () => `Here is main.ts: ${fenced(NAMED_GAME.trim())}`],
  ['a banner and no fence', () => `=== src/main.ts ===\n${NAMED_GAME}=== END ===\nDone!`],
  ['a file tag', () => `Sure.\n<file path="src/main.ts">\n${NAMED_GAME}</file>\nDone!`],
  ['text selected on a page', () => `src/main.ts\n\ntypescript\nCopy code\n${NAMED_GAME}`],
  ['code in JSON', () => JSON.stringify({ briefId, code: NAMED_GAME })],
  ['JSON with an excerpt', () => `${renames()}\nsrc/main.ts\n${fenced('let total;\n// ...\n')}`],
  ['JSON after a note on a file', () => `src/notes.js:\nLeft as it is.\n${renames()}`],
  ['JSON in a quotation', () => indented(renames().replace(', ', ',\n'), '> ')],
  ['JSON with no-break spaces', () => renames().replaceAll(' ', '\u00a0')],
  ['JSON that opens with a comment', () => renames().replace('{', '{ /* mine */ # all\n')],
])('a reply is read: %s', async (_form, reply) => {
  expect(await mergedMain(reply())).toBe(NAMED_GAME);
});

test('a reply may give a whole file of which the model saw a part', async () => {
  const padding = 'console.log([1, 2, 3, 4, 5, 6, 7, 8, 9]);\n'.repeat(200);
  const root = await makeOlderWorkspace({ 'src/main.ts': padding + GAME });
  const [{ threadDir }] = (await packMultiBriefThreads({ workspaceRoot: root })).variants;
  await writeFiles(threadDir, { 'response.md': fenced(padding + NAMED_GAME) });
  expect((await splitMultiBriefResponse({ threadDir })).files).toEqual(['src/main.ts']);
});

test('a snippet never replaces a file that the model did not see', async () => {
  await writeFiles(workspaceRoot, { 'src/unseen.js': 'export const depth = 4;\n' });
  const threadDir = await threadWith(`${renames()}\nIn src/unseen.js:\n${fenced('clamp(1);\n')}`);
  const returns = [(await splitMultiBriefResponse({ threadDir })).returnPath];
  const { reason } = await mergeReturnedCleanupWork({ workspaceRoot, returns, parity: false });
  expect(reason).toBe('conflict');
});

test('a folder that we did not pack gets the files of its reply', async () => {
  const threadDir = await makeFolder({ 'response.md': `### src/a.js\n${fenced(OTHER)}` });
  await splitMultiBriefResponse({ threadDir });
  expect(await readTree(path.join(threadDir, 'split'))).toEqual({ 'src/a.js': OTHER });
});

const head = NAMED_GAME.slice(0, NAMED_GAME.indexOf('document'));

test.each([
  ['is cut short', `\`\`\`ts\n${head}`],
  ['does not parse', fenced(`${NAMED_GAME.slice(0, -9)}\n`)],
  ['the rest is unchanged', fenced(`${head}// the rest is unchanged\n`)],
  ['existing code', fenced(`${head}/* ... existing code ... */\n`)],
  ['“...”', fenced(`${head}...\n`)],
  ['% of what it replaces', fenced('function clamp(value) {}\n')],
  ['% of what it replaces', `${fenced(head)}The rest of the file stays the same.`],
])('an incomplete reply names its file and writes nothing: %s', async (message, block) => {
  const threadDir = await threadWith(`src/other.js\n${fenced(OTHER)}\n# src/main.ts\n${block}`);
  const refusal = await splitMultiBriefResponse({ threadDir }).catch((error) => error);
  expect(refusal.message).toContain('src/main.ts');
  expect(refusal.message).toContain(message);
  expect(Object.keys(await readTree(threadDir)).join()).not.toContain('.zip');
  expect(await exists(path.join(threadDir, 'split'))).toBe(false);
});

test('ordinary comments, strings and spreads stand in for nothing', () => {
  const code = `// The rest of the array is sorted.
    // Returns the value unchanged.
    /* Wait... this can be slow */
    //
    const text = '// the rest is unchanged';
    f(
      ...rest
    );`;
  expect(findOmissions(code)).toEqual([]);
});
