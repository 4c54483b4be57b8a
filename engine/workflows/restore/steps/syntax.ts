import { loadReport } from '../../../prove/parity/store.ts';
import { listAuthoredFiles } from '../../../transform/rebuild/authored.ts';
import { countOf } from '../../../support/text.ts';
import {
  WAKARU_LEVELS,
  findWakaru,
  rewriteWithWakaru,
} from '../../../transform/unminify/wakaru.ts';
import { isVendorFile } from '../../../transform/vendor/change.ts';
import { type Transform, skipped } from '../step.ts';
import { treatFiles } from '../treat-files.ts';

/** The gain is in looks alone, so a failure here is not searched for at length. */
const MAX_TRIALS = 6;

/** Goes past the exact rewrites, where the gate can see the result or the user takes the risk. */
export const syntax: Transform = {
  name: 'syntax',
  phase: 'cleanup',
  async run(input) {
    const { syntax: asked = 'proved', signal } = input.options;
    const wakaru = findWakaru();
    if (!wakaru) return skipped(`wakaru has no binary for ${process.platform} on ${process.arch}.`);

    const report = await loadReport(input.workspace, input.gate.parityRunId);
    const authored = await listAuthoredFiles(input.workspace);
    const files = (report?.coverage?.files ?? [])
      .filter(({ file }) => !isVendorFile(file) && !authored.has(file) && /\.[cm]?js$/.test(file))
      // A file with no function gives no sign of whether it ran.
      .filter(
        (file) =>
          asked !== 'proved' ||
          (file.ranFunctions > 0 && file.ranFunctions === file.totalFunctions),
      )
      .map(({ file }) => file);
    if (files.length === 0) return skipped('No file had all of its functions run. See --syntax.');

    const levels = WAKARU_LEVELS.slice(
      WAKARU_LEVELS.indexOf(asked === 'proved' ? 'standard' : asked),
    );
    return treatFiles(input, files, {
      maxTrials: MAX_TRIALS,
      treatmentsFor: (file, text) =>
        levels.map((level) => ({
          name: level,
          apply: () => rewriteWithWakaru(wakaru, file, text, level, signal),
        })),
      summarise: (kept) => `Modernised the syntax of ${countOf(kept.length, 'file')} with wakaru`,
    });
  },
};
