// npm run bench -- limits [pattern]: input just past each stated limit, under a cap on time and memory.
import { mkdirSync, writeFileSync } from 'node:fs';
import fs from 'node:fs/promises';
import path from 'node:path';
import { gzipSync } from 'node:zlib';
import { serveModel } from '../../engine/testing/model-server.ts';
import { writeAtomic } from '../../engine/support/files.ts';
import { formatTable } from '../../engine/support/text.ts';
import { writeZip } from '../../engine/support/zip.ts';
import { workspaceOf } from '../support/one-script.ts';
import { type Cost, measureNode } from '../support/process-cost.ts';
import { builtModule, withTemporaryFolder } from '../support/side-by-side.ts';

const CAP: Cost = { milliseconds: 5000, megabytes: 512 };

interface Excess {
  readonly name: string;
  readonly refusal: RegExp;
  /** Makes the input in the current folder, beside `app/` and `workspace/`. */
  make?(): Promise<unknown>;
  /** `MODEL` stands for the address of a model that answers at great length. */
  readonly command: string;
  readonly stdin?: string;
}

/** A file of zeros that takes no room on the disk. */
async function sparse(file: string, bytes: number): Promise<void> {
  await writeAtomic(file, '');
  await fs.truncate(file, bytes);
}

function emptyFiles(count: number): [string, string][] {
  return Array.from({ length: count }, (_, index) => [`src/${index}.js`, '']);
}

function zipOfZeros(bytes: number): Promise<void> {
  return writeZip('input.zip', [['src/zeros.js', Buffer.alloc(bytes)]]);
}

function nestedMap(depth: number): object {
  if (depth === 0) return { version: 3, sources: [], mappings: '' };
  return { version: 3, sections: [{ offset: { line: 0, column: 0 }, map: nestedMap(depth - 1) }] };
}

const SCRIPT = 'workspace/src/app.js';
const MAP = 'workspace/asl/donor/app.js.map';
const MERGE = 'merge workspace input.zip --mode=overlay';
const RENAME = 'rename workspace a b --dry-run';
const NAME = 'name workspace --model=compatible/stub --base-url=MODEL';
const DEEP = `let a = ${'['.repeat(1_000_000)}${']'.repeat(1_000_000)}`;

const EXCESSES: Excess[] = [
  {
    name: 'A donor over 2 GB',
    make: () => sparse('app/film.mp4', 2e9 + 1),
    command: 'init app new',
    refusal: /2 GB/,
  },
  {
    name: 'A donor of over 100,000 files',
    async make() {
      mkdirSync('app/src');
      for (const [file] of emptyFiles(100_001)) writeFileSync(path.join('app', file), '');
    },
    command: 'init app new',
    refusal: /100,000 files/,
  },
  {
    name: 'A zipped donor packed over 1,000 to 1',
    make: () => zipOfZeros(3e8),
    command: 'init input.zip new',
    refusal: /over 1000 times/,
  },
  {
    name: 'A HAR over 500 MB',
    make: () => sparse('visit.har', 5e8 + 1),
    command: 'init visit.har new',
    refusal: /500 MB/,
  },
  {
    name: 'A script over 200 MB, verified',
    make: () => sparse(SCRIPT, 2e8 + 1),
    command: 'verify workspace',
    refusal: /over 200 MB/,
  },
  {
    name: 'A script over 200 MB, renamed',
    make: () => sparse(SCRIPT, 2e8 + 1),
    command: RENAME,
    refusal: /over 200 MB/,
  },
  {
    name: 'A script nested a million deep, verified',
    make: () => writeAtomic(SCRIPT, DEEP),
    command: 'verify workspace',
    refusal: /too deeply/,
  },
  {
    name: 'A script nested a million deep, renamed',
    make: () => writeAtomic(SCRIPT, DEEP),
    command: RENAME,
    refusal: /too deeply/,
  },
  {
    name: 'A file over 64 MB, scanned',
    make: () => sparse('app/app.js', 7e7),
    command: 'compat scan app',
    refusal: /64 MB/,
  },
  {
    name: 'A source map over 400 MB',
    make: () => sparse(MAP, 4e8 + 1),
    command: 'recover workspace',
    refusal: /over 400 MB/,
  },
  {
    name: 'A source map nested over 16 deep',
    make: () => writeAtomic(MAP, JSON.stringify(nestedMap(17))),
    command: 'recover workspace',
    refusal: /more than 16 deep/,
  },
  {
    name: 'A return of over 50,000 files',
    make: () => writeZip('input.zip', emptyFiles(50_001)),
    command: MERGE,
    refusal: /limit of 50000/,
  },
  {
    name: 'A return packed over 200 to 1',
    make: () => zipOfZeros(3e8),
    command: MERGE,
    refusal: /over 200 times/,
  },
  {
    name: 'A reply over 5 MB',
    make: () => sparse('thread/response.md', 5e6 + 1),
    command: 'briefs split --thread-dir=thread',
    refusal: /over 5 MB/,
  },
  {
    name: 'A scenario of over 1,000 steps',
    make: () =>
      writeAtomic(
        'workspace/.lab/scenarios/long.json',
        JSON.stringify({ steps: Array(1001).fill({ do: 'open' }) }),
      ),
    command: 'parity workspace',
    refusal: /long\.json.*1000/,
  },
  {
    name: 'An imported scenario over 10 MB',
    make: () => sparse('clicks.json', 1e7 + 1),
    command: 'import-scenario workspace clicks.json',
    refusal: /clicks\.json.*10 MB/,
  },
  {
    name: 'A host’s settings over 10 MB',
    make: () => sparse('app/_headers', 1e7 + 1),
    command: 'init app new',
    refusal: /_headers is over 10 MB/,
  },
  {
    name: 'Compressed code over 200 MB',
    make: () => writeAtomic('app/more.js.gz', gzipSync(Buffer.alloc(2e8 + 1), { level: 1 })),
    command: 'init app new',
    refusal: /more\.js\.gz.*over 200 MB/,
  },
  ...[
    ['.lab/recording/index.json', 'recording workspace'],
    ['site.json', RENAME],
    ['sources.json', NAME],
    ['site.modules.json', RENAME],
  ].map(([file = '', command = '']) => ({
    name: `${file} over 500 MB`,
    make: () => sparse(`workspace/${file}`, 5e8 + 1),
    command,
    refusal: new RegExp(`${file} is over 500 MB`),
  })),
  {
    name: 'A message to the MCP server over 10 MB',
    command: 'mcp workspace',
    stdin: ' '.repeat(1e7 + 1),
    refusal: /message of over 10 MB/,
  },
  {
    name: 'A model’s answer over 5 MB',
    make: () => writeAtomic(SCRIPT, 'export default function (e) { return e; }'),
    command: `${NAME} --yes`,
    refusal: /sent over 5 MB/,
  },
];

async function tryExcess(
  folder: string,
  { name, make, command, stdin, refusal }: Excess,
  model: string,
): Promise<string[]> {
  await workspaceOf(folder, 'let a;');
  process.chdir(folder);
  await make?.();
  const args = [await builtModule('hosts/cli/main'), ...command.replace('MODEL', model).split(' ')];
  const ran = await measureNode(args, CAP, process.execPath, stdin);
  process.chdir('..');
  const isRefused = ran.exitCode !== null && refusal.test(ran.stdout + ran.stderr);
  if (!isRefused) {
    console.error(`${name}: ${ran.stdout.slice(-400)}${ran.stderr.slice(-400)}`);
    process.exitCode = 1;
  }
  const cost = [`${(ran.milliseconds / 1000).toFixed(1)} s`, `${ran.megabytes.toFixed(0)} MB`];
  return [name, isRefused ? 'refused' : 'NOT REFUSED', ...cost];
}

export async function run([pattern = '']: string[]): Promise<void> {
  using model = await serveModel(() => 'a'.repeat(5e6));
  const rows: string[][] = [];
  for (const excess of EXCESSES.filter(({ name }) => new RegExp(pattern).test(name)))
    rows.push(await withTemporaryFolder((folder) => tryExcess(folder, excess, model.baseUrl)));
  console.log(formatTable(rows));
}
