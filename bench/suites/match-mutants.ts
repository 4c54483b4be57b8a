// Plants seeded mistakes anywhere in restored apps, run or not, and lists those that match passes.
// npm run bench -- match-mutants [<restored workspace> …]
import path from 'node:path';
import { type Span, applyTextEdits } from '../../engine/code/edit.ts';
import { isScriptFile, tryParse } from '../../engine/code/parse.ts';
import { lineIndexOf } from '../../engine/code/positions.ts';
import { isFunction, walk } from '../../engine/code/walk.ts';
import { withBuildMatch } from '../../engine/prove/match/run.ts';
import type { Finding } from '../../engine/prove/match/site/compare-build.ts';
import { readText } from '../../engine/support/files.ts';
import { seededRandom, shuffled } from '../../engine/support/random.ts';
import { formatTable, shorten } from '../../engine/support/text.ts';
import { type Workspace, workspacePath } from '../../engine/workspace/layout.ts';
import { openWorkspace } from '../../engine/workspace/open.ts';
import { withStagedCandidate } from '../../engine/workspace/staging.ts';
import { listCandidateFiles } from '../../engine/workspace/tree.ts';
import {
  type Mutant,
  listPageMutants,
  listQuietMutants,
  listStyleMutants,
} from '../mutants/names-and-order.ts';
import { listFaults } from '../mutants/plant.ts';
import { listCorpus } from '../support/corpus.ts';
import { BENCH_CACHE } from '../support/packages.ts';

/** A build is slow, so mutants that lie apart share one. Each must be reported at its own place. */
const BUILDS = 2;
const PER_BUILD = 50;
const MAX_FILES = 40;

interface Planted extends Mutant {
  readonly file: string;
  /** Its function, or failing that its own lines. */
  readonly lines: Span;
}

type Texts = ReadonlyMap<string, string>;

function mutantsOf(file: string, text: string, random: () => number): Planted[] {
  const source = isScriptFile(file) ? tryParse(file, text) : undefined;
  const functions: Span[] = [];
  let all = file === 'index.html' ? listPageMutants(text) : listStyleMutants(text);
  if (source?.ok) {
    all = [...listFaults(source.source, () => true), ...listQuietMutants(source.source)];
    walk(source.source.program, (node) => void (isFunction(node) && functions.push(node)));
  }
  const index = lineIndexOf(text);
  const byKind = [...Map.groupBy(shuffled(all, random), ({ kind }) => kind).values()];
  return byKind
    .flatMap((mutants) => mutants.slice(0, PER_BUILD))
    .map((mutant) => {
      const holds = ({ start, end }: Span): boolean => start <= mutant.start && mutant.end <= end;
      const { start, end } =
        file === 'index.html'
          ? { start: 0, end: text.length }
          : (functions.findLast(holds) ?? mutant);
      // A dropped line is reported at the next one.
      const lines = { start: index.positionAt(start).line, end: index.positionAt(end).line + 1 };
      const lost =
        text.slice(mutant.start, mutant.end).split('\n').length - mutant.text.split('\n').length;
      return { ...mutant, text: mutant.text + '\n'.repeat(Math.max(0, lost)), file, lines };
    });
}

/** Takes the kinds in turn, and no two mutants from the same lines. */
function takeBatch(byKind: readonly Planted[][]): Planted[] {
  const batch: Planted[] = [];
  const isApart = ({ file, lines }: Planted): boolean =>
    batch.every(
      (one) => one.file !== file || one.lines.end < lines.start || lines.end < one.lines.start,
    );
  for (let turn = 0; batch.length < PER_BUILD && turn < 20 * PER_BUILD; turn++) {
    const pool = byKind[turn % byKind.length] ?? [];
    const next = pool.findIndex(isApart);
    if (next >= 0) batch.push(...pool.splice(next, 1));
  }
  return batch;
}

function findingsWith(
  workspace: Workspace,
  texts: Texts,
  mutants: readonly Planted[],
): Promise<Finding[]> {
  const edits = [...Map.groupBy(mutants, ({ file }) => file)].map(
    ([file, own]) => [file, applyTextEdits(texts.get(file) ?? '', own)] as const,
  );
  return withStagedCandidate(workspace, new Map(edits), (staged) =>
    withBuildMatch(staged, {}, async ({ files }) => files.flatMap(({ findings }) => findings)),
  );
}

function isReported({ file, lines }: Planted, findings: readonly Finding[]): boolean {
  return findings.some(
    ({ place }) => place?.file === file && place.line >= lines.start && place.line <= lines.end,
  );
}

async function tryApp(root: string): Promise<[Planted, 'at its place' | 'elsewhere' | 'green'][]> {
  const workspace = await openWorkspace(root);
  const random = seededRandom(1);
  if ((await findingsWith(workspace, new Map(), [])).length > 0)
    throw new Error(`${root} does not match.`);
  const sources = (await listCandidateFiles(workspace)).filter((file) =>
    /^src\/.*\.([cm]?[jt]sx?|css)$/.test(file),
  );
  const styles = sources.filter((file) => file.endsWith('.css')).slice(0, 2);
  const texts = new Map<string, string>();
  for (const file of ['index.html', ...styles, ...shuffled(sources, random).slice(0, MAX_FILES)]) {
    texts.set(file, await readText(workspacePath(workspace, file)));
  }
  const all = [...texts].flatMap(([file, text]) => mutantsOf(file, text, random));
  const byKind = [...Map.groupBy(shuffled(all, random), ({ kind }) => kind).values()];
  const fates: Awaited<ReturnType<typeof tryApp>> = [];
  for (let build = 0; build < BUILDS; build++) {
    const batch = takeBatch(byKind);
    const findings = await findingsWith(workspace, texts, batch);
    for (const mutant of batch) {
      const isSeen = isReported(mutant, findings);
      const isGreen = !isSeen && (await findingsWith(workspace, texts, [mutant])).length === 0;
      fates.push([mutant, isSeen ? 'at its place' : isGreen ? 'green' : 'elsewhere']);
      const before = shorten(texts.get(mutant.file)?.slice(mutant.start, mutant.end) ?? '', 80);
      const change = `${JSON.stringify(before)} to ${JSON.stringify(shorten(mutant.text, 80))}`;
      if (!isSeen)
        console.log(
          `${fates.at(-1)?.[1]}: ${root} ${mutant.file}:${mutant.lines.start} ${mutant.kind}, ${change}`,
        );
    }
  }
  return fates;
}

export async function run(args: string[]): Promise<void> {
  const restored = (await listCorpus()).map(({ name }) => path.join(BENCH_CACHE, 'restored', name));
  const fates: Awaited<ReturnType<typeof tryApp>> = [];
  for (const root of args.length > 0 ? args : restored) fates.push(...(await tryApp(root)));
  const rows = [...Map.groupBy(fates, ([{ kind }]) => kind), ['all', fates] as const].map(
    ([kind, own]) => {
      const count = (wanted: string): string =>
        String(own.filter(([, fate]) => fate === wanted).length);
      return [kind, String(own.length), count('at its place'), count('elsewhere'), count('green')];
    },
  );
  console.log(
    formatTable([['Kind', 'Planted', 'Seen at its place', 'Seen elsewhere', 'Green'], ...rows]),
  );
}
