// Times the batch renamer against Babel, and on ten times the input. Each case runs in a process
// of its own, from text to text. Usage: rename-speed [versus] [scale]
import { createRequire } from 'node:module';
import path from 'node:path';
import { z } from 'zod';
import { bindingsOf } from '../../engine/codemod/bindings.ts';
import { renameBindings } from '../../engine/codemod/rename/batch.ts';
import { isOutermost } from '../../engine/codemod/values.ts';
import { readText } from '../../engine/support/files.ts';
import { parseJson } from '../../engine/support/json.ts';
import { runProgram } from '../../engine/support/processes.ts';
import { formatTable } from '../../engine/support/text.ts';
import { parse } from '../../engine/syntax/parse.ts';
import { corpusApp } from '../support/corpus.ts';
import { installPackages } from '../support/packages.ts';

const BABEL = ['@babel/parser@7.28.4', '@babel/traverse@7.28.4', '@babel/generator@7.28.3'];
const BATCH = 5000;
/** Babel walks the whole scope for each name, so a sample is timed and the rest is extrapolated. */
const BABEL_SAMPLE = 50;

const timingSchema = z.object({
  renamed: z.number(),
  seconds: z.number(),
  peakMegabytes: z.number(),
});
type Timing = z.infer<typeof timingSchema>;
type Outcome = { renamed: number; extraSeconds?: number };

interface BabelScope {
  readonly bindings: Record<string, unknown>;
  rename(from: string, to: string): void;
}

const CASES: Record<string, (text: string, babel: NodeJS.Require) => Outcome> = {
  'drydock-batch': (text) => renameWithDrydock(text, BATCH),
  'babel-batch': renameWithBabel,
  'all-once': (text) => renameWithDrydock(text),
  'all-tenfold': (text) => renameWithDrydock(`${text}\n`.repeat(10)),
};

export async function run(args: string[]): Promise<void> {
  const [first, name = ''] = args;
  if (first === '--case') return console.log(JSON.stringify(await timeCase(name)));
  const wants = (part: string): boolean => args.length === 0 || args.includes(part);
  if (wants('versus')) await compare('drydock-batch', 'babel-batch');
  if (wants('scale')) await compare('all-once', 'all-tenfold');
}

async function compare(...names: [string, string]): Promise<void> {
  const timings: Timing[] = [];
  for (const name of names) {
    const args = [
      '--max-old-space-size=8192',
      process.argv[1] ?? '',
      'rename-speed',
      '--case',
      name,
    ];
    const { stdout, stderr } = await runProgram(process.execPath, args);
    timings.push(parseJson(stdout, timingSchema, `The output of ${name}`, stderr));
  }
  const rows = timings.map(({ renamed, seconds, peakMegabytes }, index) => [
    names[index] ?? '',
    `${renamed} renames`,
    `${seconds.toFixed(1)} s of CPU`,
    `${peakMegabytes} MB`,
    `×${(seconds / (timings[0]?.seconds ?? 1)).toFixed(1)}`,
  ]);
  console.log(formatTable(rows));
}

function cpuSeconds(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1e6;
}

async function timeCase(name: string): Promise<Timing> {
  const text = await readText(path.join((await corpusApp('molstar')).folder, 'molstar.js'));
  const folder = name.startsWith('babel') ? await installPackages(BABEL) : import.meta.dirname;
  const started = cpuSeconds();
  const outcome = CASES[name]?.(text, createRequire(path.join(folder, 'index.js')));
  const seconds = cpuSeconds() - started + (outcome?.extraSeconds ?? 0);
  const peakMegabytes = Math.round(process.resourceUsage().maxRSS / 1024);
  return { renamed: outcome?.renamed ?? 0, seconds, peakMegabytes };
}

function renameWithDrydock(text: string, limit?: number): Outcome {
  const source = parse('bundle.js', text);
  const { all } = bindingsOf(source);
  const chosen = limit ? all.filter(isOutermost).slice(0, limit) : all;
  const requests = chosen.map(({ offset }, index) => ({ offset, to: `renamed${index}` }));
  return { renamed: renameBindings(source, requests).applied.length };
}

function renameWithBabel(text: string, require: NodeJS.Require): Outcome {
  const tree: unknown = require('@babel/parser').parse(text);
  const scopes: BabelScope[] = [];
  require('@babel/traverse').default(tree, {
    Function(wrapper: { scope: BabelScope; skip(): void }) {
      scopes.push(wrapper.scope);
      wrapper.skip();
    },
  });
  const namesOf = (scope: BabelScope): string[] => Object.keys(scope.bindings);
  const [outermost] = scopes.sort((a, b) => namesOf(b).length - namesOf(a).length) as [BabelScope];
  const names = namesOf(outermost).slice(0, BATCH);
  const sample = names.filter((_, index) => index % (BATCH / BABEL_SAMPLE) === 0);
  const started = cpuSeconds();
  sample.forEach((name, index) => outermost.rename(name, `renamed${index}`));
  const extraSeconds = ((cpuSeconds() - started) / sample.length) * (names.length - sample.length);
  require('@babel/generator').default(tree, { compact: true });
  return { renamed: names.length, extraSeconds };
}
