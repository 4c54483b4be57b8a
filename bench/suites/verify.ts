// npm run bench -- verify [cold | warm | scale | json | scopes]: verify's speed and memory as
// ratios, and its scope analysis against eslint-scope on the corpus.
import fs from 'node:fs/promises';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { listFiles, readText, writeAtomic } from '../../engine/support/files.ts';
import { formatTable } from '../../engine/support/text.ts';
import { findFreeNames } from '../../engine/syntax/free-names.ts';
import { isScriptFile, parse } from '../../engine/syntax/parse.ts';
import { scopesOf } from '../../engine/syntax/scope.ts';
import type * as Verify from '../../engine/verify/index.ts';
import { corpusApp, listCorpus } from '../support/corpus.ts';
import { installPackages } from '../support/packages.ts';
import {
  alternate,
  builtModule,
  median,
  timeDrydock,
  timeNode,
  withTemporaryFolder,
} from '../support/side-by-side.ts';

const BABEL = ['@babel/parser@7.28.5', '@babel/traverse@7.28.5'];
const ROUNDS = 5;

const BABEL_PROGRAM = `
  const [folder, file] = process.argv.slice(1);
  const load = require('node:module').createRequire(folder + '/');
  const tree = load('@babel/parser').parse(fs.readFileSync(file, 'utf8'), { sourceType: 'unambiguous' });
  load('@babel/traverse').default(tree, {
    Program(program) {
      console.log(Object.keys(program.scope.globals).length);
      program.stop();
    },
  });
  console.error('pid=1 peakRss=' + process.resourceUsage().maxRSS / 1024);
`;

interface Cost {
  readonly milliseconds: number;
  readonly megabytes: number;
}

type Rows = string[][];

/** The peaks of all processes are added, though they need not fall at the same moment. */
function costOf({ milliseconds, stderr }: { milliseconds: number; stderr: string }): Cost {
  const peaks = new Map(
    Array.from(stderr.matchAll(/pid=(\d+) .*?peakRss=([\d.]+)/g), ([, pid, peak]) => [
      pid,
      Number(peak),
    ]),
  );
  return { milliseconds, megabytes: [...peaks.values()].reduce((sum, peak) => sum + peak, 0) };
}

async function coldVerify(workspace: string): Promise<Cost> {
  return costOf(await timeDrydock(['verify', workspace], { USHMAN_VERIFY_TRACE_MEMORY: '1' }));
}

function compare(samples: Record<string, Cost[]>, what: string): Rows {
  const costs = Object.entries(samples).map(([name, runs]) => ({
    name,
    time: median(runs.map(({ milliseconds }) => milliseconds)),
    memory: median(runs.map(({ megabytes }) => megabytes)),
  }));
  const [first, second] = costs as [(typeof costs)[0], (typeof costs)[0]];
  return [
    ...costs.map(({ name, time, memory }) => [
      name,
      `${time.toFixed(0)} ms`,
      `${memory.toFixed(0)} MB`,
    ]),
    [what, (first.time / second.time).toFixed(2), (first.memory / second.memory).toFixed(2)],
  ];
}

async function molstarBundle(): Promise<string> {
  return path.join((await corpusApp('molstar')).folder, 'molstar.js');
}

/** A workspace whose donor and candidate hold one script. */
async function workspaceOf(folder: string, code: string): Promise<string> {
  await writeAtomic(path.join(folder, 'app', 'index.html'), '<script src="app.js"></script>');
  await writeAtomic(path.join(folder, 'app', 'app.js'), code);
  const workspace = path.join(folder, 'workspace');
  await timeDrydock(['init', path.join(folder, 'app'), workspace]);
  await writeAtomic(path.join(workspace, 'src', 'app.js'), code);
  return workspace;
}

async function cold(folder: string): Promise<Rows> {
  const [babel, bundle] = [await installPackages(BABEL), await molstarBundle()];
  const workspace = await workspaceOf(folder, await readText(bundle));
  const samples = await alternate(ROUNDS, {
    'cold verify': () => coldVerify(workspace),
    'Babel parse and scope': async () =>
      costOf(await timeNode(['-e', BABEL_PROGRAM, babel, bundle])),
  });
  return compare(samples, 'verify ÷ Babel');
}

async function warm(folder: string): Promise<Rows> {
  const workspaceRoot = await workspaceOf(folder, await readText(await molstarBundle()));
  const library = pathToFileURL(await builtModule('verify/index')).href;
  const { runVerify } = (await import(library)) as typeof Verify;
  await runVerify({ workspaceRoot });
  let edit = 0;
  const { fresh, running } = await alternate(ROUNDS, {
    fresh: async () => (await coldVerify(workspaceRoot)).milliseconds,
    running: async () => {
      await writeAtomic(path.join(workspaceRoot, 'src', 'small.js'), `export const n = ${edit++};`);
      const started = performance.now();
      await runVerify({ workspaceRoot });
      return performance.now() - started;
    },
  });
  return [
    ['cold verify', `${median(fresh).toFixed(0)} ms`],
    ['after a small edit', `${median(running).toFixed(0)} ms`],
    ['cold ÷ after an edit', (median(fresh) / median(running)).toFixed(1)],
  ];
}

async function scale(folder: string): Promise<Rows> {
  const code = `{${await readText(await molstarBundle())}\n}\n`;
  const large = await workspaceOf(path.join(folder, 'large'), code.repeat(10));
  const small = await workspaceOf(path.join(folder, 'small'), code);
  const samples = await alternate(3, {
    'one 50 MB script': () => coldVerify(large),
    'one 5 MB script': () => coldVerify(small),
  });
  return compare(samples, '50 MB ÷ 5 MB');
}

async function json(folder: string): Promise<Rows> {
  const workspace = await workspaceOf(folder, 'console.log(1);');
  const rows = `${JSON.stringify({ name: 'x'.repeat(73), offsets: [1, 2] })},`.repeat(10_000);
  const pieces = ['{"rows":[', ...Array<string>(200).fill(rows), '0],"schemaName":"map",'];
  const file = path.join(workspace, '.lab', 'cleanup-map.json');
  await fs.writeFile(file, [...pieces, '"schemaVersion":"ushman-cleanup-map/v1"}']);
  const { milliseconds, megabytes } = await coldVerify(workspace);
  const size = ((await fs.stat(file)).size / 1e6).toFixed(0);
  return [
    [`${size} MB of JSON in .lab/`, `${milliseconds.toFixed(0)} ms`, `${megabytes.toFixed(0)} MB`],
  ];
}

async function scopes(): Promise<Rows> {
  const rows: Rows = [];
  for (const { name } of await listCorpus()) {
    const { folder } = await corpusApp(name);
    const counts = { both: 0, ours: 0, theirs: 0 };
    for (const file of (await listFiles(folder)).filter(isScriptFile)) {
      const source = parse(file, await readText(path.join(folder, file)));
      const { global } = scopesOf(source);
      const free = global.through.filter(({ identifier }) => !global.set.has(identifier.name));
      const theirs = new Set(free.map(({ identifier }) => identifier.start));
      for (const { start } of findFreeNames(source).references)
        counts[theirs.delete(start) ? 'both' : 'ours']++;
      counts.theirs += theirs.size;
    }
    rows.push([
      name,
      `${counts.both} free uses agree`,
      `${counts.ours} only here, ${counts.theirs} only in eslint-scope`,
    ]);
  }
  return rows;
}

const PARTS: Record<string, (folder: string) => Promise<Rows>> = {
  cold,
  warm,
  scale,
  json,
  scopes,
};

export async function run(args: string[]): Promise<void> {
  for (const name of args.length > 0 ? args : Object.keys(PARTS)) {
    const part = PARTS[name];
    if (!part) throw new Error(`Choose from ${Object.keys(PARTS).join(', ')}.`);
    console.log(`${formatTable(await withTemporaryFolder(part))}\n`);
  }
}
