import { listAuthoredFiles } from '../../../transform/rebuild/authored.ts';
import { countOf } from '../../../support/text.ts';
import { treatmentsFor } from '../../../transform/unminify/unminify.ts';
import { listCandidateFiles } from '../../../workspace/tree.ts';
import type { Step } from '../step.ts';
import { treatFiles } from '../treat-files.ts';

export const unminify: Step = {
  name: 'unminify',
  phase: 'seed',
  async run(run, step) {
    const all = await listCandidateFiles(run.workspace);
    const authored = await listAuthoredFiles(run.workspace);
    const files = all.filter(
      (file) => /^src\/.*\.([cm]?js|css)$/i.test(file) && !authored.has(file),
    );
    return treatFiles(run, step, files, {
      treatmentsFor: (file, text) => treatmentsFor(file, text, run.options.signal),
      summarise: (kept) =>
        `Unminified and formatted ${kept.length} of ${countOf(files.length, 'file')}`,
    });
  },
};
