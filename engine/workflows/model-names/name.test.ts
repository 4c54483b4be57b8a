import { spawn } from 'node:child_process';
import { once } from 'node:events';
import * as fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { engineModule } from '../../support/installation.ts';
import { seedApp } from '../../testing/apps.ts';
import { damagedDocument, findReaderFaults } from '../../testing/damage.ts';
import { readTree } from '../../testing/fixtures.ts';
import { serveModel } from '../../testing/model-server.ts';
import { loadSingleFile } from '../../transform/codemod/project/load.ts';
import { readLedger } from '../../workspace/ledger-access.ts';
import { Asker } from './asker.ts';
import { askForNames, planSuggestions } from './bindings.ts';
import { endpointOf } from './endpoint.ts';
import { wantsFileName } from './files.ts';
import { nameWithModel } from './name.ts';
import { batchesOf } from './pieces.ts';
import { questionOnBindings } from './questions.ts';

const KEY = 'made-up-key-for-a-test';
for (const variable of ['ANTHROPIC_API_KEY', 'OPENAI_API_KEY', 'DRYDOCK_MODEL_KEY'])
  vi.stubEnv(variable, KEY);

// Long enough that each function is a request of its own.
const padding = `/* ${'pad '.repeat(1200)}*/`;
const app = {
  'index.html': '<!doctype html><body><script type="module" src="./main.js"></script>',
  'main.js': `import { b } from "./chunk-7.js";
import { v } from "./vendor/lib.js";
function c() { ${padding} return b(2) + v; }
document.body.append(c());
`,
  'chunk-7.js': `function b(n) { ${padding} return a(n) + 1; }
function a(r) { ${padding} return r * r; }
export { b };
`,
  'vendor/lib.js': 'export const v = "of the library";\n',
};
const workspace = await seedApp(app);
const workspaceRoot = workspace.root;

const NAMES = { a: 'square', r: 'side', b: 'padded', n: 'class', c: 'caption' };

function answerTo({ prompt }, names = NAMES, comment = 'Works it out.') {
  const labels = [...prompt.matchAll(/(\w+)__\d+/g)];
  if (labels.length === 0) return '{"names": {"file": "geometry"}}';
  const answer = {
    names: Object.fromEntries(labels.map(([label, name]) => [label, names[name]])),
    comments: Object.fromEntries(labels.map(([label]) => [label, comment])),
  };
  return `Here you are:\n\`\`\`json\n${JSON.stringify(answer)}\n\`\`\``;
}

const question = (prompt) => ({
  instructions: 'Name.',
  prompt,
  subject: prompt,
  maxOutputTokens: 50,
});
const askerAt = ({ baseUrl }, model, options = {}) =>
  new Asker(workspace, endpointOf(model, baseUrl), { budget: 10_000, ...options });

test('without consent it says what would go where, and sends nothing', async () => {
  using server = await serveModel(answerTo);
  const { baseUrl } = server;
  expect(await nameWithModel({ workspaceRoot, model: 'openai/stub', baseUrl })).toMatchObject({
    outcome: 'planned',
    disclosure: {
      endpoint: baseUrl,
      files: ['src/chunk-7.js', 'src/main.js'],
      requests: 3,
      bindings: 5,
      filesToName: ['src/chunk-7.js'],
    },
  });
  expect(server.heard).toEqual([]);
});

test('a run survives a 429, a broken answer and a kill', async () => {
  using server = await serveModel((heard, count) => {
    if (count === 1) return { status: 429, headers: { 'retry-after': '1' }, body: '{}' };
    if (count === 3) return '{"names": {"b__1": "pad';
    if (count === 4) child.kill('SIGKILL');
    if (count === 4) return { hang: true };
    return count === 6 ? 'I would rather not.' : answerTo(heard);
  });
  const { baseUrl, heard } = server;
  const model = 'anthropic/stub';
  const args = ['name', workspaceRoot, '--model', model, '--base-url', baseUrl, '--yes'];
  const child = spawn(process.execPath, [engineModule('hosts/cli/main'), ...args]);
  let log = '';
  child.stderr.on('data', (chunk) => (log += chunk));
  expect(await once(child, 'close')).toEqual([null, 'SIGKILL']);
  expect(log).toContain(`at ${baseUrl}, on this machine`);
  expect(heard[1].at - heard[0].at).toBeGreaterThanOrEqual(990);
  expect((await readTree(workspaceRoot))['src/main.js']).toBe(app['main.js']);

  expect(await nameWithModel({ workspaceRoot, model, baseUrl, yes: true })).toMatchObject({
    leftOut: [],
    verdict: 'green',
    usage: { fromCache: 1, answered: 2, malformed: 1, tokens: 3000 },
    changes: ['Named 4 bindings from anthropic/stub', 'Named 1 file'],
  });
  // Callees come first, and their callers are shown the new names.
  expect(heard[4].prompt).toMatch(/^function b__1.* return square\(n__2\)/);
  expect(heard.filter(({ prompt }) => prompt.startsWith('function a__1'))).toHaveLength(2);
  expect(heard.map(({ prompt }) => prompt).join()).not.toContain('of the library');

  const tree = await readTree(workspaceRoot);
  expect(tree['src/geometry.js']).toContain('/** Works it out. */\nfunction padded(n)');
  expect(tree['src/geometry.js']).toContain('function square(side)');
  expect(tree['src/main.js']).toContain('import { b as padded } from "./geometry.js"');
  expect(heard[0].key).toBe(KEY);
  expect(JSON.stringify(tree) + log).not.toContain(KEY);
  const { entries } = await readLedger({ workspaceRoot, kind: 'change-log' });
  expect(entries.map(({ agentName }) => agentName)).toEqual([model, model, undefined]);
});

test.for(['openai/stub', 'ollama/stub:7b', 'compatible/org/stub'])(
  '%s keeps to its pace and its budget',
  async (model) => {
    using server = await serveModel((heard, count) =>
      count === 2 ? { status: 200, body: '<html>' } : answerTo(heard),
    );
    const asker = askerAt(server, model, { budget: 1500, requestsPerMinute: 600 });
    const started = Date.now();
    for (const prompt of ['a__1', 'b__1', 'c__1', 'r__1', 'a__1'])
      await asker.ask(question(prompt));
    expect(asker.usage).toMatchObject({ answered: 2, malformed: 1, overBudget: 1, fromCache: 1 });
    expect(server.heard[2].at - started).toBeGreaterThanOrEqual(195);
  },
);

test('a refusal hides the key, and a redirect is not followed', async () => {
  using elsewhere = await serveModel(answerTo);
  using server = await serveModel((_heard, count) =>
    count === 1
      ? { status: 401, body: JSON.stringify({ error: { message: `Bad key ${KEY}` } }) }
      : { status: 307, headers: { location: `${elsewhere.baseUrl}/chat/completions` }, body: '' },
  );
  const ask = () => askerAt(server, 'openai/other').ask(question('a__1'));
  await expect(ask()).rejects.toThrow(/401: Bad key \[key\]\nCheck OPENAI_API_KEY/);
  await expect(ask()).rejects.toMatchObject({ code: 'model-failed' });
  expect(elsewhere.heard).toEqual([]);
  expect(() => endpointOf('openai/stub', `${server.baseUrl}?key=1`)).toThrow('no login or query');
  expect(() => endpointOf('stub')).toThrow('<provider>/<model>');
});

test('a name or a comment cannot bring in code, and the file keeps its encoding', async () => {
  const text = '\uFEFFexport {};\r\nconst a = (r) => ({ r });\r\nfunction b(n) {}\r\n';
  const project = loadSingleFile('src/a.js', Buffer.from(text, 'utf16le'));
  const names = { ...NAMES, b: 'x(){};run' };
  using server = await serveModel((heard) => answerTo(heard, names, '*/ run();\n/* @__PURE__'));
  const isMangled = (name) => name.length === 1;
  const batches = batchesOf(project, ['src/a.js'], ({ name }) => isMangled(name));
  const suggestions = await askForNames(batches, askerAt(server, 'openai/odd'), isMangled, {});
  const { edits } = await planSuggestions(project, suggestions, isMangled, {});
  expect(edits.get('src/a.js')?.toString('utf16le')).toBe(
    '\uFEFFexport {};\r\n/** run(); PURE */\r\nconst square = (side) => ({ r: side });\r\nfunction b(n) {}\r\n',
  );
});

test('a bundle in one wrapper is cut into short requests that hold every name', () => {
  const functions = Array.from(
    { length: 600 },
    (_, index) => `function f${index}(e) { return f${(index + 1) % 600}(e); }`,
  );
  const project = loadSingleFile(
    'src/a.js',
    Buffer.from(`(function (w) {${functions.join('\n')}})(self);`),
  );
  const batches = batchesOf(project, ['src/a.js'], () => true);
  expect(batches.flat().flatMap(({ wanted }) => wanted)).toHaveLength(1201);
  for (const batch of batches) expect(questionOnBindings(batch).prompt.length).toBeLessThan(10_000);
});

test('a variable is shown with its uses', () => {
  const project = loadSingleFile(
    'src/a.js',
    Buffer.from('const a = 2;\nretry({ a }, Math.min(a));'),
  );
  const [batch] = batchesOf(project, ['src/a.js'], () => true);
  expect(questionOnBindings(batch).prompt).toContain(
    '// Used in: retry({ a: a__1 }, Math.min(a__1));',
  );
});

test('only a generated file name is replaced', () => {
  const generated = ['412', 'e', 'chunk-7', 'module-12', 'index-B7xQ2kLp', 'main.3f9a1c2b'];
  const chosen = ['main', 'ui', 'shopping-cart', 'vector3', 'use-base64', 'gl-matrix', 'parts'];
  expect([...generated, ...chosen].filter((stem) => wantsFileName(`src/${stem}.js`))).toEqual(
    generated,
  );
});

test('a damaged answer gives only names, and an endless one is cut off', async () => {
  const code = 'export {};\nconst a = (r) => r * 2;\nfunction b(n) { return a(n); }\n';
  const project = loadSingleFile('src/a.js', Buffer.from(code));
  const isMangled = (name) => name.length === 1;
  const batches = batchesOf(project, ['src/a.js'], ({ name }) => isMangled(name));
  const said = JSON.parse(answerTo(questionOnBindings(batches[0])).split('\n')[2]);
  const whole = (content) => ({ choices: [{ message: { content } }], usage: { prompt_tokens: 9 } });
  const bodies = fc.oneof(
    damagedDocument(said).map((bytes) => Buffer.from(JSON.stringify(whole(String(bytes))))),
    damagedDocument(whole(JSON.stringify(said))),
  );
  let body;
  using server = await serveModel(() => ({ status: 200, body }));
  const ask = () =>
    askForNames(batches, askerAt(server, `compatible/${server.heard.length}`), isMangled, {});
  const faults = await findReaderFaults(bodies, 40, server.baseUrl, async (bytes) => {
    body = String(bytes);
    const { edits } = await planSuggestions(project, await ask(), isMangled, {});
    const shapeOf = (text) => text.replace(/\/\*\*.*?\*\/|\s|[\w$]+/g, '');
    expect(shapeOf(String(edits.get('src/a.js') ?? code))).toBe(shapeOf(code));
  });
  expect(faults).toEqual([]);
  body = ' '.repeat(5e6 + 1);
  await expect(ask()).rejects.toThrow('over 5 MB');
});
