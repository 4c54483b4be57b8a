// npm run bench -- merge-flips [app] [gated]: returns that rename a real app and flip one comparison.
import fs from 'node:fs/promises';
import path from 'node:path';
import { mergeReturnedCleanupWork } from '../../engine/workflows/merge/merge.ts';
import { readSiteMap, routeOfSource } from '../../engine/workspace/build/site-map.ts';
import { defaultAllowlist } from '../../engine/inspect/progress/allowlist.ts';
import { studyFile } from '../../engine/workflows/cleanup/cut-briefs.ts';
import { packForAgent } from '../../engine/workflows/cleanup/packs.ts';
import { analyzeBundleProgress } from '../../engine/inspect/progress/progress.ts';
import { renameBindings } from '../../engine/transform/codemod/rename/batch.ts';
import { initWorkspace } from '../../engine/workflows/restore/intake/intake.ts';
import { compareScripts } from '../../engine/workflows/merge/compare/scripts.ts';
import { packReturn } from '../../engine/workflows/merge/pack-return.ts';
import { withBrowser } from '../../engine/browser/page/browser.ts';
import { withPageSession } from '../../engine/browser/page/session.ts';
import { donorSite, withFiles } from '../../engine/workspace/site.ts';
import { playScenario } from '../../engine/browser/scenario/play.ts';
import { FIRST_SCREEN } from '../../engine/browser/scenario/store.ts';
import { planSeed } from '../../engine/workflows/restore/seed/seed.ts';
import { seededRandom, shuffled } from '../../engine/support/random.ts';
import { type TextEdit, applyTextEdits } from '../../engine/code/edit.ts';
import { type ParsedSource, parse } from '../../engine/code/parse.ts';
import { walk } from '../../engine/code/walk.ts';
import type { Workspace } from '../../engine/workspace/layout.ts';
import { openWorkspace } from '../../engine/workspace/open.ts';
import { applyChange } from '../../engine/workspace/transaction.ts';
import { hashCandidate } from '../../engine/workspace/tree.ts';
import { corpusApp } from '../support/corpus.ts';
import { withTemporaryFolder } from '../support/side-by-side.ts';

const OPPOSITES: Readonly<Record<string, string>> = {
  '<': '>=',
  '>': '<=',
  '<=': '>',
  '>=': '<',
  '===': '!==',
  '!==': '===',
};
const LABELLED_FLIPS = 25;

interface Comparison {
  readonly start: number;
  readonly end: number;
  readonly flip: TextEdit;
}

function comparisonsOf({ program, text }: ParsedSource): Comparison[] {
  const found: Comparison[] = [];
  walk(program, (node) => {
    const opposite = node.type === 'BinaryExpression' && OPPOSITES[node.operator];
    if (!opposite) return;
    const start = text.indexOf(node.operator, node.left.end);
    found.push({
      start: node.start,
      end: node.end,
      flip: { start, end: start + node.operator.length, text: opposite },
    });
  });
  return found;
}

/** The comparisons that the first screen evaluates, found by running the app with a probe on each. */
async function findThoseThatRun(
  workspace: Workspace,
  source: ParsedSource,
  all: Comparison[],
): Promise<Comparison[]> {
  const probes = all.flatMap(({ start, end }, index) => [
    { start, end: start, text: ` ran(${index}, ` },
    { start: end, end, text: ')' },
  ]);
  const url = routeOfSource(await readSiteMap(workspace), source.file)?.url ?? '';
  const site = withFiles(
    await donorSite(workspace),
    new Map([[url, applyTextEdits(source.text, probes)]]),
  );
  const initScripts = [
    'globalThis.seen = new Set(); globalThis.ran = (index, value) => (seen.add(index), value);',
  ];
  const seen = await withBrowser({}, (browser) =>
    withPageSession(browser, site, { initScripts }, async (session) => {
      await playScenario(session, FIRST_SCREEN);
      return session.page.evaluate<number[]>('[...seen]');
    }),
  );
  return all.filter((_comparison, index) => seen.includes(index));
}

async function seed(name: string, workspaceRoot: string): Promise<Workspace> {
  const { folder, open } = await corpusApp(name);
  await initWorkspace({ input: folder, workspaceRoot, open });
  const workspace = await openWorkspace(workspaceRoot);
  await applyChange(workspace, {
    summary: 'Seed',
    phase: 'seed',
    edits: await planSeed(workspace),
  });
  return workspace;
}

export function run([name = 'speedscope', gated = '5']: string[]): Promise<void> {
  return withTemporaryFolder(async (scratch) => {
    const workspaceRoot = path.join(scratch, 'workspace');
    const workspace = await seed(name, workspaceRoot);
    const { file } = await analyzeBundleProgress({ workspaceRoot });
    const { source, declarations } = await studyFile(workspace, file, defaultAllowlist());
    const requests = declarations
      .filter(({ reason }) => reason)
      .map(({ start }, index) => ({ offset: start, to: `named${index}Thing` }));
    const { text, applied } = renameBindings(source, requests);
    const renamed = parse(file, text);
    const all = comparisonsOf(renamed);
    const running = await findThoseThatRun(workspace, renamed, all);
    console.log(
      `${name}: ${applied.length} bindings renamed; ${running.length} of ${all.length} comparisons run`,
    );

    const labelled = shuffled(all, seededRandom(1))
      .slice(0, LABELLED_FLIPS)
      .filter(
        ({ flip }) =>
          compareScripts(source, parse(file, applyTextEdits(text, [flip]))).differences.length ===
          1,
      );
    console.log(
      `Labelled "logic changed", with one difference: ${labelled.length} of ${LABELLED_FLIPS} flips`,
    );

    const { folder } = await packForAgent({ workspaceRoot, stripContextDeadcode: true });
    const before = await hashCandidate(workspace);
    const flips = shuffled(running, seededRandom(1)).slice(0, Number(gated));
    for (const comparison of [undefined, ...flips]) {
      await fs.writeFile(
        path.join(folder, 'candidate', file),
        applyTextEdits(text, comparison ? [comparison.flip] : []),
      );
      const returns = [(await packReturn({ folder })).zipPath];
      const {
        outcome,
        reason = '',
        plan,
      } = await mergeReturnedCleanupWork({ workspaceRoot, returns });
      const { label, differences } = plan.files[0] ?? {};
      console.log(`${outcome} ${reason} | ${label} | ${differences?.[0]?.message ?? 'no flip'}`);
    }
    if ((await hashCandidate(workspace)) !== before) throw new Error('The candidate changed.');
  });
}
