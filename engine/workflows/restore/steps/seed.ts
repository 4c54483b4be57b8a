import { commitProved } from '../../../prove/gate/gated-change.ts';
import { planSeed } from '../seed/seed.ts';
import { exists } from '../../../support/files.ts';
import { countOf } from '../../../support/text.ts';
import { workspacePath } from '../../../workspace/layout.ts';
import { hashCandidate } from '../../../workspace/tree.ts';
import { type Step, skipped } from '../step.ts';

/** Kept whatever the gate will say, since without it there is no candidate to look at. */
export const seed: Step = {
  name: 'seed',
  phase: 'seed',
  isEssential: true,
  async run({ workspace, stamp }) {
    if (await exists(workspacePath(workspace, 'index.html')))
      return skipped('There is a candidate already.');
    const edits = await planSeed(workspace);
    const sources = [...edits.keys()].filter((file) => file.startsWith('src/'));
    const summary = `Made a Vite project with ${countOf(sources.length, 'source file')}`;
    await commitProved(workspace, { ...stamp, edits, summary }, await hashCandidate(workspace));
    return { outcome: 'kept', summary };
  },
};
