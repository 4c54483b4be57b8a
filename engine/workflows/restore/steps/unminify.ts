import { listAuthoredFiles } from '../../../transform/rebuild/authored.ts';
import { countOf } from '../../../support/text.ts';
import { treatmentsFor } from '../../../transform/unminify/unminify.ts';
import { listCandidateFiles } from '../../../workspace/tree.ts';
import type { Transform } from '../step.ts';
import { treatFiles } from '../treat-files.ts';

export const unminify: Transform = {
  name: 'unminify',
  phase: 'seed',
  async run(input) {
    const all = await listCandidateFiles(input.workspace);
    const authored = await listAuthoredFiles(input.workspace);
    const files = all.filter(
      (file) => /^src\/.*\.([cm]?js|css)$/i.test(file) && !authored.has(file),
    );
    return treatFiles(input, files, {
      treatmentsFor: (file, text) => treatmentsFor(file, text, input.options.signal),
      summarise: (kept) =>
        `Unminified and formatted ${kept.length} of ${countOf(files.length, 'file')}`,
    });
  },
};
