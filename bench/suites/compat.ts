// npm run bench -- compat: the scanner's precision and recall on model-labelled snippets,
// beside eslint-plugin-compat on the JavaScript ones.
import { createRequire } from 'node:module';
import path from 'node:path';
import {
  MAIN_BROWSERS,
  comesWith,
  featureOf,
  firstReleaseOf,
  parentKey,
} from '../../engine/inspect/compat/data/catalog.ts';
import { compareVersions } from '../../engine/inspect/compat/data/versions.ts';
import { scanFile } from '../../engine/inspect/compat/scan/file.ts';
import { collectFindings, listUses } from '../../engine/inspect/compat/scan/findings.ts';
import { readText } from '../../engine/support/files.ts';
import { PACKAGE_ROOT } from '../../engine/support/installation.ts';
import { formatTable } from '../../engine/support/text.ts';
import { installPackages } from '../support/packages.ts';

/** The browsers of late 2017. Only what one of them lacked is scored. */
const BASELINE = { chrome: '63', firefox: '57', safari: '11' };
const PLUGIN = ['eslint@9.39.1', 'eslint-plugin-compat@7.0.2'];

interface Snippet {
  readonly language: string;
  readonly name: string;
  readonly labels: readonly string[];
  readonly code: string;
}

interface Outcome {
  readonly expected: readonly string[];
  readonly found: readonly string[];
}

async function readSnippets(): Promise<Snippet[]> {
  const text = await readText(path.join(PACKAGE_ROOT, 'bench', 'data', 'compat-snippets.txt'));
  return text
    .split(/^=== /m)
    .slice(1)
    .map((block) => {
      const [heading = '', ...lines] = block.trimEnd().split('\n');
      const [language = '', ...words] = heading.split(' ');
      const labels = lines[0]?.startsWith('needs: ')
        ? (lines.shift() ?? '').split(' ').slice(1)
        : [];
      const unknown = labels.find((label) => !featureOf(label));
      if (unknown) throw new Error(`The label ${unknown} of "${heading}" is not in the data.`);
      return { language, name: words.join(' '), labels, code: lines.join('\n') };
    });
}

function isScored(key: string): boolean {
  return MAIN_BROWSERS.some(
    (browser) => compareVersions(firstReleaseOf(key, browser) ?? '9999', BASELINE[browser]) > 0,
  );
}

/** `ResizeObserver.observe` came with `ResizeObserver`, so the two count as one feature. */
function featureFor(key: string): string {
  const parent = parentKey(key);
  return featureOf(parent) && comesWith(key, parent) ? featureFor(parent) : key;
}

function scored(keys: readonly string[]): string[] {
  return [...new Set(keys.filter(isScored).map(featureFor))];
}

async function scan({ language, code }: Snippet): Promise<string[]> {
  const file = `snippet.${language}`;
  const scanned = { ...(await scanFile(file, Buffer.from(code))), path: file };
  return scored(collectFindings(listUses([scanned])).findings.map(({ key }) => key));
}

async function loadPlugin(): Promise<(snippet: Snippet) => boolean> {
  const require = createRequire(path.join(await installPackages(PLUGIN), 'package.json'));
  type Linter = { verify(code: string, config: object): { ruleId: string | null }[] };
  const linter = new (require('eslint') as { Linter: new () => Linter }).Linter();
  const { configs } = require('eslint-plugin-compat') as { configs: Record<string, object> };
  const browsers = Object.entries(BASELINE).map((entry) => entry.join(' '));
  const config = [configs['flat/recommended'], { settings: { browsers, lintAllEsApis: true } }];
  return ({ code }) => linter.verify(code, config).some(({ ruleId }) => ruleId === 'compat/compat');
}

function row(name: string, outcomes: readonly Outcome[]): string[] {
  const total = (count: (outcome: Outcome) => number): number =>
    outcomes.reduce((sum, outcome) => sum + count(outcome), 0);
  const right = total(
    ({ expected, found }) => found.filter((key) => expected.includes(key)).length,
  );
  const share = (all: number): string => `${((100 * right) / all).toFixed(1)}% (${right}/${all})`;
  const precision = share(total(({ found }) => found.length));
  return [
    name,
    String(outcomes.length),
    precision,
    share(total(({ expected }) => expected.length)),
  ];
}

export async function run(): Promise<void> {
  const results = await Promise.all(
    (await readSnippets()).map(async (snippet) => {
      return { ...snippet, expected: scored(snippet.labels), found: await scan(snippet) };
    }),
  );
  for (const { language, name, expected, found } of results) {
    const missed = expected.filter((key) => !found.includes(key)).map((key) => `missed ${key}`);
    const extra = found.filter((key) => !expected.includes(key)).map((key) => `extra ${key}`);
    for (const fault of [...missed, ...extra]) console.log(`${language} ${name}: ${fault}`);
  }

  // The plugin names no keys, so both tools are asked only whether a snippet needs anything.
  const pluginReports = await loadPlugin();
  type Result = (typeof results)[number];
  const asked = (snippets: Result[], reports: (result: Result) => boolean): Outcome[] =>
    snippets.map((result) => ({
      expected: result.expected.length > 0 ? ['needs'] : [],
      found: reports(result) ? ['needs'] : [],
    }));
  const drydockReports = ({ found }: Result): boolean => found.length > 0;
  const scripts = results.filter(({ language }) => language === 'js');
  const isSyntax = (key: string): boolean =>
    /^javascript\.(?!builtins)|\.RegExp\.|\.BigInt$/.test(key);
  const apis = scripts.filter(({ labels }) => !labels.some(isSyntax));
  console.log(
    formatTable([
      ['', 'Snippets', 'Precision', 'Recall'],
      row('By feature: Drydock, all languages', results),
      row('By snippet: Drydock, JavaScript', asked(scripts, drydockReports)),
      row('By snippet: eslint-plugin-compat, JavaScript', asked(scripts, pluginReports)),
      row('By snippet: Drydock, without syntax', asked(apis, drydockReports)),
      row('By snippet: eslint-plugin-compat, without syntax', asked(apis, pluginReports)),
    ]),
  );
}
