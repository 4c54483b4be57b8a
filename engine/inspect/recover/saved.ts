import { z } from 'zod';
import { type SavedRecovery, promotionTargetOf } from '../../protocol/recover.ts';
import { readJson, readJsonIfExists } from '../../support/json.ts';
import { type Workspace, workspacePath } from '../../workspace/layout.ts';
import { listCandidateFiles } from '../../workspace/tree.ts';
import { REPORT_FILES } from './output.ts';

const ADVICE = 'Run `drydock recover` again.';

/** The reports of the latest recovery. Null when none has finished. */
export async function readSavedRecovery(workspace: Workspace): Promise<SavedRecovery | null> {
  const manifest = await readJsonIfExists(
    workspacePath(workspace, REPORT_FILES.manifest),
    z.looseObject({ generatedAt: z.string() }),
    ADVICE,
  );
  if (!manifest) return null;
  const read = async <Name extends 'sourceMapReport' | 'plan' | 'inline'>(
    name: Name,
    version: SavedRecovery[Name]['schemaVersion'],
  ): Promise<SavedRecovery[Name]> => {
    const schema = z.looseObject({ schemaVersion: z.literal<string>(version) });
    const report: unknown = await readJson(
      workspacePath(workspace, REPORT_FILES[name]),
      schema,
      ADVICE,
    );
    return report as SavedRecovery[Name];
  };
  const plan = await read('plan', 'drydock-recovery-plan/v1');
  const candidate = new Set(await listCandidateFiles(workspace));
  return {
    generatedAt: manifest.generatedAt,
    plan,
    sourceMapReport: await read('sourceMapReport', 'drydock-sourcemap-report/v1'),
    inline: await read('inline', 'drydock-inline-report/v1'),
    promoted: plan.recoverableFiles
      .map(({ relativePath }) => relativePath)
      .filter((file) => candidate.has(promotionTargetOf(file))),
  };
}
