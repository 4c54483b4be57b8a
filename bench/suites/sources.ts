// How many of an app's modules come back as authored, and how many stale sources the fit refuses.
// npm run bench -- sources [--seed=N] <folder of a deployed app with maps> …
import fs from 'node:fs/promises';
import os from 'node:os';
import path from 'node:path';
import { parseArgs } from 'node:util';
import { codeOf, messageOf } from '../../engine/support/errors.ts';
import { removeTree } from '../../engine/support/files.ts';
import { formatTable } from '../../engine/support/text.ts';
import { readMappedSite } from '../../engine/transform/rebuild/bundles.ts';
import { linksOf } from '../../engine/transform/rebuild/judge.ts';
import { link, planRebuild, surveyMaps } from '../../engine/transform/rebuild/plan.ts';
import { CANNOT_REBUILD, DOES_NOT_FIT } from '../../engine/transform/rebuild/refusal.ts';
import { initWorkspace } from '../../engine/workflows/restore/intake/intake.ts';
import { planSeed } from '../../engine/workflows/restore/seed/seed.ts';
import { openWorkspace } from '../../engine/workspace/open.ts';
import { applyChange } from '../../engine/workspace/transaction.ts';
import { plantEdits } from '../sources/plant.ts';
import { measureTableSources } from '../support/table-sources.ts';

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

  for (const { source, reason } of misfits) console.error(`refused: ${source}: ${reason}`);

  const { pool, judged } = survey;
  const authored = new Set(record.authored.map((file) => origins.get(file)));
  const scripts = pool.ownFiles.filter(
    (file) =>
      authored.has(file.path) && !pool.compiled.has(file.path) && !pool.angular.has(file.path),
  );
  const { linker } = link(survey, () => false);
  const { planted, passed } = plantEdits(linker, linksOf(linker), scripts, seed);
  for (const edit of passed) console.error(`passed: ${edit}`);
  return [
    input,
    `${record.authored.length} of ${own}`,
    `${misfits.length} of ${judged.size}`,
    `${planted - passed.length} of ${planted}`,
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
  const rows = [['App', 'Own modules as authored', 'True sources refused', 'Edits refused']];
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
