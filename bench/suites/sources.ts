// How many of an app's modules come back as authored, and how many stale sources the fit refuses.
// npm run bench -- sources [--seed=N] <folder of a deployed app with maps> …
import fs from 'node:fs/promises';
import os from 'node:os';
import path from 'node:path';
import { parseArgs } from 'node:util';
import { minifySync, transformSync } from 'rolldown/utils';
import { bindingOf } from '../../engine/code/bindings.ts';
import { type TextEdit, applyTextEdits } from '../../engine/code/edit.ts';
import { parentOf } from '../../engine/code/parents.ts';
import { type Node, walk } from '../../engine/code/walk.ts';
import { codeOf, messageOf } from '../../engine/support/errors.ts';
import { removeTree } from '../../engine/support/files.ts';
import { seededRandom, shuffled } from '../../engine/support/random.ts';
import { formatTable, shorten } from '../../engine/support/text.ts';
import { type MappedSource, readMappedSite } from '../../engine/transform/rebuild/bundles.ts';
import { deployedOf } from '../../engine/transform/rebuild/deployed/deployed.ts';
import { readSegments, segmentAt } from '../../engine/transform/rebuild/deployed/segments.ts';
import { Constants } from '../../engine/transform/rebuild/fit/constant.ts';
import { findMisfit } from '../../engine/transform/rebuild/fit/fit.ts';
import { isType, leafOf } from '../../engine/transform/rebuild/fit/leaves.ts';
import { isLive } from '../../engine/transform/rebuild/fit/live.ts';
import { Pairing } from '../../engine/transform/rebuild/fit/pairing.ts';
import { readModuleFacts } from '../../engine/transform/rebuild/module-facts.ts';
import { planRebuild, surveyMaps } from '../../engine/transform/rebuild/plan.ts';
import { CANNOT_REBUILD, DOES_NOT_FIT } from '../../engine/transform/rebuild/refusal.ts';
import { initWorkspace } from '../../engine/workflows/restore/intake/intake.ts';
import { planSeed } from '../../engine/workflows/restore/seed/seed.ts';
import { openWorkspace } from '../../engine/workspace/open.ts';
import { applyChange } from '../../engine/workspace/transaction.ts';
import { measureTableSources } from '../support/table-sources.ts';

const PER_KIND = 25;
const MAX_FILES = 120;

interface Stale extends TextEdit {
  readonly kind: string;
  readonly source: MappedSource;
}

const OTHER_OPERATOR: Record<string, string> = {
  '+': '-',
  '-': '+',
  '*': '/',
  '/': '*',
  '<': '<=',
  '>': '<',
  '<=': '>=',
  '>=': '>',
  '===': '!==',
  '!==': '===',
  '&&': '||',
  '||': '&&',
  '+=': '-=',
};

/** Where it can, an edit keeps its length: a shift of the text would give it away. */
function editAt(node: Node, text: string): (TextEdit & { kind: string }) | undefined {
  const { start, end } = node;
  const written = text.slice(start, end);
  const other = 'operator' in node && 'left' in node && OTHER_OPERATOR[node.operator];
  if (other) {
    const at = text.indexOf(node.operator, node.left.end);
    return { kind: 'operator', start: at, end: at + node.operator.length, text: other };
  }
  if (node.type === 'UnaryExpression' && node.operator === '!')
    return { kind: 'dropped !', start, end: start + 1, text: ' ' };
  if (node.type === 'ExpressionStatement' && !node.directive)
    return {
      kind: 'dropped statement',
      start,
      end,
      text: written.replace(/./g, ' ').replace(' ', ';'),
    };
  if (node.type === 'CallExpression') {
    const [a = '', b = ''] = node.arguments.map((one) => text.slice(one.start, one.end));
    const [first, second] = node.arguments;
    if (!first || !second || a === b) return undefined;
    const swapped = b + text.slice(first.end, second.start) + a;
    return { kind: 'swapped arguments', start: first.start, end: second.end, text: swapped };
  }
  const { kind, value } = leafOf(node) ?? {};
  const changed = (at: number, usual: string, spare: string): string =>
    written.slice(0, at) + (written[at] === usual ? spare : usual) + written.slice(at + 1);
  if (kind === 'property' && parentOf(node)?.type === 'MemberExpression')
    return { kind: 'property name', start, end, text: changed(written.length - 1, 'q', 'z') };
  if (node.type !== 'Literal' || 'regex' in node) return undefined;
  if (typeof value === 'number')
    return { kind: 'number', start, end, text: changed(written.length - 1, '7', '3') };
  const isPlain = typeof value === 'string' && /^\w/.test(value);
  return isPlain ? { kind: 'string', start, end, text: changed(1, 'q', 'z') } : undefined;
}

/** The edits that need a neighbour: the next statement, or another variable of the same scope. */
function movesAt(node: Node, text: string): (TextEdit & { kind: string })[] {
  const { start, end } = node;
  const parent = parentOf(node);
  if (node.type === 'ExpressionStatement' && !node.directive && parent?.type === 'BlockStatement') {
    const written = text.slice(start, end);
    const added = { kind: 'added statement', start, end, text: `${written};report();` };
    const next = parent.body[parent.body.indexOf(node) + 1];
    if (!next) return [added];
    const swapped = text.slice(next.start, next.end) + text.slice(end, next.start) + written;
    return [added, { kind: 'moved statement', start, end: next.end, text: swapped }];
  }
  const binding = node.type === 'Identifier' ? bindingOf(node) : undefined;
  const isRead = binding?.defs.every(({ name }) => name !== node);
  if (!binding || !isRead || binding.kind === 'import' || parent?.type === 'Property') return [];
  const other = binding.scope.variables.find(
    ({ name, defs }) =>
      name !== binding.name &&
      name.length === binding.name.length &&
      defs.some(({ type }) => type === 'Variable' || type === 'Parameter'),
  );
  return other ? [{ kind: 'swapped variable', start, end, text: other.name }] : [];
}

/** Decided by a compiler and a minifier, and not by the fit. */
function changesProgram({ source, ...edit }: Stale): boolean {
  const file = source.path.replace(/\.js$/, '.jsx');
  const compile = (text: string): string =>
    minifySync('module.js', transformSync(file, text).code, { module: true }).code;
  const built = compile(source.content);
  return built === '' || built !== compile(applyTextEdits(source.content, [edit]));
}

/** Only in code that was deployed: nothing can be known of the rest. */
function listEdits(source: MappedSource, pairing: Pairing): Stale[] {
  const edits: Stale[] = [];
  walk(pairing.parsed.program, (node) => {
    if (isType(node) || /^(Import|ExportAll)/.test(node.type) || ('source' in node && node.source))
      return false;
    for (const edit of [editAt(node, source.content), ...movesAt(node, source.content)])
      if (edit && isLive(pairing, node)) edits.push({ ...edit, source });
    return true;
  });
  return edits;
}

/** Undefined if the edit does not parse. It judges the file alone, without what it imports. */
function isRefused(edit: Stale): boolean | undefined {
  const { source } = edit;
  const content = applyTextEdits(source.content, [edit]);
  const parsed = readModuleFacts(source.path, content)?.parsed;
  if (!parsed) return undefined;
  const stale = { ...source, content };
  const segments = readSegments({ ...source.bundle, sources: [stale] }).filter((one) => one.source);
  const landings = (deployedOf(source.bundle).landings.get(source) ?? []).map((landing) => ({
    ...landing,
    offset: segmentAt(segments, landing.leaf.node.start)?.offset ?? -1,
  }));
  const reached = segments.map(({ offset }) => offset).sort((a, b) => a - b);
  return (
    findMisfit(new Pairing(parsed, landings, reached), new Constants(() => undefined)) !== undefined
  );
}

async function measure(input: string, workspaceRoot: string, seed: number): Promise<string[]> {
  await initWorkspace({ input, workspaceRoot });
  const workspace = await openWorkspace(workspaceRoot);
  await applyChange(workspace, {
    summary: 'Seed',
    phase: 'seed',
    edits: await planSeed(workspace),
  });
  const site = await readMappedSite(workspace, {});
  if (!site) return [input, 'No site.json'];
  const survey = await surveyMaps(workspace, site);
  const { record, origins } = await planRebuild(workspace, survey, {});
  const own = record.authored.length + record.fallback.filter(({ isVendor }) => !isVendor).length;
  const misfits = record.fallback.filter(({ reason }) => reason.startsWith(DOES_NOT_FIT));

  const random = seededRandom(seed);
  const { pool, judged } = survey;
  const authored = new Set(record.authored.map((file) => origins.get(file)));
  const scripts = pool.ownFiles.filter(
    (file) =>
      authored.has(file.path) && !pool.compiled.has(file.path) && !pool.angular.has(file.path),
  );
  const edits = shuffled(scripts, random)
    .slice(0, MAX_FILES)
    .flatMap((source) =>
      pool
        .pairingsOf(source)
        .slice(0, 1)
        .flatMap((pairing) => listEdits(source, pairing)),
    );
  const planted = [...Map.groupBy(shuffled(edits, random), ({ kind }) => kind).values()]
    .flatMap((ofKind) => ofKind.slice(0, PER_KIND))
    .map((edit) => ({ edit, refused: isRefused(edit) }))
    .filter(({ refused }) => refused !== undefined);
  const changing = planted.filter(({ edit }) => changesProgram(edit));
  const passed = changing.filter(({ refused }) => !refused);
  for (const { kind, source, start, end } of passed.map(({ edit }) => edit)) {
    const around = `${source.content.slice(Math.max(0, start - 40), start)}»${source.content.slice(start, end + 30)}`;
    console.error(
      `passed: ${kind} in ${source.path}: ${shorten(around.replace(/\s+/g, ' '), 120)}`,
    );
  }
  return [
    input,
    `${record.authored.length} of ${own}`,
    `${misfits.length} of ${judged.size}`,
    `${planted.filter(({ refused }) => refused).length} of ${planted.length}`,
    `${changing.length - passed.length} of ${changing.length}`,
  ];
}

export async function run(args: string[]): Promise<void> {
  const { values, positionals: folders } = parseArgs({
    args,
    allowPositionals: true,
    options: { seed: { type: 'string', default: '1' } },
  });
  if (folders.length === 0) throw new Error('Name the folders of some apps that have source maps.');
  const scratch = await fs.mkdtemp(path.join(os.tmpdir(), 'drydock-sources-'));
  const rows = [
    [
      'App',
      'Own modules as authored',
      'True sources refused',
      'Edits refused',
      'Of those that change the program',
    ],
  ];
  for (const [at, folder] of folders.entries()) {
    const row = measure(folder, path.join(scratch, String(at)), Number(values.seed));
    const orInTables = async (error: unknown): Promise<string[]> => {
      const isRefused = codeOf(error) === CANNOT_REBUILD;
      const figures = isRefused && (await measureTableSources(path.join(scratch, String(at))));
      return [folder, ...(figures || [messageOf(error)])];
    };
    rows.push(await row.catch(orInTables));
    console.error(rows.at(-1)?.join(', '));
  }
  await removeTree(scratch);
  console.log(formatTable(rows));
}
