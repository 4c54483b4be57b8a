import { unpackTables } from '../../engine/transform/modules/tables/unpack.ts';
import { DOES_NOT_FIT } from '../../engine/transform/rebuild/refusal.ts';
import { planTableSources, surveyTables } from '../../engine/transform/rebuild/tables/plan.ts';
import { openWorkspace } from '../../engine/workspace/open.ts';
import { applyChange } from '../../engine/workspace/transaction.ts';

/** The figures of a seeded app that is not rebuilt as a whole. Undefined if it has no mapped table. */
export async function measureTableSources(workspaceRoot: string): Promise<string[] | undefined> {
  const workspace = await openWorkspace(workspaceRoot);
  const { edits } = await unpackTables(workspace);
  if (edits.size > 0) await applyChange(workspace, { summary: 'Unpack', phase: 'cleanup', edits });
  const survey = await surveyTables(workspace, {});
  if (!survey) return undefined;
  const { authored, fallback } = (await planTableSources(workspace, survey)).record;
  const misfits = fallback.filter(({ reason }) => reason.startsWith(DOES_NOT_FIT));
  for (const { source, reason } of misfits) console.error(`refused: ${source}: ${reason}`);
  return [
    `${authored.length} of ${authored.length + fallback.length}`,
    `${misfits.length} of ${survey.judged.size}`,
  ];
}
