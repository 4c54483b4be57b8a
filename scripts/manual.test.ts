// Holds the manual to the product: its links lead somewhere, and its commands work as printed.
import path from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { shareBrowser } from '../engine/browser/page/browser.ts';
import { findCommand } from '../engine/hosts/cli/commands.ts';
import { buildCommand } from '../engine/hosts/cli/flags.ts';
import { runCli } from '../engine/hosts/cli/run.ts';
import { exists, listFiles, readText } from '../engine/support/files.ts';
import { sha256 } from '../engine/support/hash.ts';
import { PACKAGE_ROOT } from '../engine/support/installation.ts';
import { tinyApp } from '../engine/testing/apps.ts';
import { makeFolder, writeFiles } from '../engine/testing/fixtures.ts';
import { triangleLibrary } from '../engine/testing/gl-apps.ts';
import { harEntry } from '../engine/testing/har.ts';
import { DONOR, GAME, pageLoading } from '../engine/testing/older-workspace.ts';
import { under } from '../engine/testing/vendor-apps.ts';

const DOCS = path.join(PACKAGE_ROOT, 'docs');
const PAGES = ['../README.md', '../CONTRIBUTING.md', ...(await listFiles(DOCS))]
  .filter((file) => file.endsWith('.md'))
  .map((file) => path.join(DOCS, file));
const GUIDES = ['restore', 'login', 'agents', 'merge', 'capture', 'migrating'];

/** These lines need a live site or a model, so only their flags are checked. */
const NEEDS_A_SERVER = /https:|--model/;

async function commandsIn(page) {
  const blocks = (await readText(page)).match(/^```sh\n[^]*?^```/gm) ?? [];
  const lines = blocks.flatMap((block) => block.match(/^drydock .*/gm) ?? []);
  return lines.map((line) => line.replace(/ +#.*/, ''));
}

function argumentsOf(line) {
  const words = line.match(/(?:[^\s"']|"[^"]*"|'[^']*')+/g);
  return words.slice(1).map((word) => word.replace(/["']/g, ''));
}

async function anchorsOf(page) {
  const headings = (await readText(page)).match(/(?<=^#+ ).*/gm);
  return headings.map((heading) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );
}

test('every link leads to a file, and to a heading in it', async () => {
  const broken = [];
  for (const page of PAGES) {
    const links = (await readText(page)).matchAll(/\]\((?!https:)([^)#\s]*)(?:#([^)]+))?\)/g);
    for (const [link, file, anchor] of links) {
      const target = file ? path.resolve(path.dirname(page), file) : page;
      const leads =
        (await exists(target)) && (!anchor || (await anchorsOf(target)).includes(anchor));
      if (!leads) broken.push(`${path.basename(page)}: ${link}`);
    }
  }
  expect(broken).toEqual([]);
});

test('the manual has at most 15,000 words, its examples and the reference aside', async () => {
  const written = PAGES.filter((page) => !page.startsWith(path.join(DOCS, 'reference')));
  const text = (await Promise.all(written.map((page) => readText(page)))).join('\n');
  const pieces = text.replace(/^```[^]*?^```/gm, '').split(/\s+/);
  // The rules of a table and the marks of a list are no words.
  const words = pieces.filter((piece) => /[\p{L}\p{N}]/u.test(piece));
  expect(words.length).toBeLessThanOrEqual(15_000);
});

test('every command that the manual shows exists, with those flags', async () => {
  const lines = (await Promise.all(PAGES.map(commandsIn))).flat();
  expect(lines.length).toBeGreaterThan(GUIDES.length);
  for (const line of lines) {
    const args = argumentsOf(line.replace('<hash>', sha256('')));
    const { words, operation } = findCommand(args);
    const parser = buildCommand('drydock', operation).exitOverride();
    expect(() => parser.parse(args.slice(words.length), { from: 'user' }), line).not.toThrow();
  }
});

const APP = tinyApp(
  `${triangleLibrary()}(()=>{const qz=setUp(canvas);qz.draw()})()`,
  '<h1>Triangle</h1><canvas id="canvas" width="96" height="64"></canvas>',
);
const PORTAL = tinyApp(
  'fetch("/api/self").then(e=>e.json()).then(e=>document.body.append(e.name))',
  '<h1>Your berths</h1>',
);
const VISIT = [
  harEntry('https://app.example/', 'text/html', PORTAL['index.html']),
  harEntry('https://app.example/app.js', 'text/javascript', PORTAL['app.js']),
  harEntry('https://app.example/api/self', 'application/json', '{"name":"Petrel"}'),
];
const OLDER = {
  '.lab/lab.json': '{ "schemaVersion": "ushman-lab/v4.0" }',
  ...under('asl/donor', DONOR),
  'index.html': pageLoading('/src/main.js'),
  'src/main.js': GAME,
};

/** Runs a line in this process, which spares each command the loading of the engine. */
async function type(line) {
  const printed = { stdout: '', stderr: '' };
  const spies = Object.keys(printed).map((stream) =>
    vi.spyOn(process[stream], 'write').mockImplementation((text) => (printed[stream] += text)),
  );
  const exitCode = await runCli('drydock', argumentsOf(line));
  for (const spy of spies) spy.mockRestore();
  expect(exitCode, `${line}\n${printed.stdout}${printed.stderr}`).toBe(0);
  return printed.stdout;
}

test('a reader can follow the guides, one after another', async () => {
  const folder = await makeFolder({
    ...under('dist', APP),
    ...under('old-app', OLDER),
    'visit.har': JSON.stringify({ log: { entries: VISIT } }),
  });
  const start = process.cwd();
  process.chdir(folder);
  onTestFinished(() => process.chdir(start));

  const printed = new Map();
  const outputOf = (words) => [...printed].find(([line]) => line.includes(words))[1];
  const runIds = async () =>
    (await listFiles('my-app/.lab/spector'))
      .filter((file) => file.endsWith('manifest.json'))
      .map(path.dirname);
  const blanks = {
    '<id>': () => /--plan=(\S+)/.exec(outputOf('--show-plan'))[1],
    '<hash>': () => outputOf('bundle-hash').trim(),
    '<donor-run>': async () => (await runIds())[0],
    '<candidate-run>': async () => (await runIds())[1],
  };
  const script = 'src/app.js';
  const whatTheReaderDoes = {
    'briefs pack': async () => {
      const text = await readText(`batch/candidate/${script}`);
      await writeFiles('batch/candidate', { [script]: text.replaceAll('qz', 'triangle') });
    },
    '--apply': async () => expect(await readText(`my-app/${script}`)).toContain('triangle.draw()'),
    undo: async () => expect(await readText(`my-app/${script}`)).toContain('qz.draw()'),
  };

  await shareBrowser({}, async () => {
    for (const guide of GUIDES) {
      const lines = await commandsIn(path.join(DOCS, `${guide}.md`));
      for (let line of lines.filter((one) => !NEEDS_A_SERVER.test(one))) {
        for (const blank of line.match(/<.*?>/g) ?? [])
          line = line.replace(blank, await blanks[blank]());
        printed.set(line, await type(line));
        for (const [words, act] of Object.entries(whatTheReaderDoes))
          if (line.includes(words)) await act();
      }
    }
  });

  expect(outputOf('restore dist')).toContain('is green');
  expect(outputOf('restore visit.har')).toContain('is green');
  expect(outputOf('recording portal')).toContain('/api/self');
  expect(outputOf('--show-plan')).toContain('names and formatting only');
  expect(outputOf('spector verify')).toContain('green');
});
