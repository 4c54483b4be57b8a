import { measureProgress } from '../../../inspect/progress/progress.ts';
import { generateCleanupRound } from '../../cleanup/rounds.ts';
import { writeWorkspaceLock } from '../../../inspect/compat/workspace-lock.ts';
import { collectWorkspaceState } from '../../../inspect/recover/state/collect.ts';
import { exists } from '../../../support/files.ts';
import { countOf } from '../../../support/text.ts';
import { recordSetApart } from '../../../transform/vendor/set-apart.ts';
import { workspacePath } from '../../../workspace/layout.ts';
import { applyChange } from '../../../workspace/transaction.ts';
import { projectReadme } from '../project-readme.ts';
import type { Step } from '../step.ts';

/** Enough for a first round. The next one is cut from the code as it is then. */
const FIRST_ROUND_BRIEFS = 50;

export const handOver: Step = {
  name: 'hand-over',
  phase: 'ship',
  async run({ workspace, options, stamp }) {
    const job = { signal: options.signal, onProgress: options.onProgress };
    await recordSetApart(workspace);
    const floors = await writeWorkspaceLock(workspace, job);
    const { briefs } = await generateCleanupRound({
      workspaceRoot: workspace.root,
      maxBriefs: FIRST_ROUND_BRIEFS,
    });
    if (!(await exists(workspacePath(workspace, 'README.md')))) {
      const readme = await projectReadme(
        workspace,
        await measureProgress(workspace),
        floors.summary,
      );
      const edits = new Map([['README.md', readme]]);
      await applyChange(workspace, { ...stamp, summary: 'Wrote the README', edits });
    }
    await collectWorkspaceState(workspace, { ...job, write: true });
    const summary = `Wrote a README, ${countOf(briefs.length, 'brief')}, the state report and the compat lock (${floors.summary})`;
    return { outcome: 'kept', summary };
  },
};
