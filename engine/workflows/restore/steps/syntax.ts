import { formatSource } from '../../../code/format.ts';
import { parse } from '../../../code/parse.ts';
import { keepMatching, rewritesBetween } from '../../../prove/match/keep-matching.ts';
import { countOf } from '../../../support/text.ts';
import { listAuthoredFiles } from '../../../transform/rebuild/authored.ts';
import { findWakaru, rewriteWithWakaru } from '../../../transform/unminify/wakaru.ts';
import { isVendorFile } from '../../../transform/vendor/change.ts';
import { listCandidateFiles } from '../../../workspace/tree.ts';
import { type Transform, skipped } from '../step.ts';
import { treatFiles } from '../treat-files.ts';

/** The gain is in looks alone, so a failure here is not searched for at length. */
const MAX_TRIALS = 6;

/** Goes past the exact rewrites. wakaru proposes, and each function keeps what matches. */
export const syntax: Transform = {
  name: 'syntax',
  phase: 'cleanup',
  async run(input) {
    const { syntax: asked = 'proved', signal } = input.options;
    const wakaru = findWakaru();
    if (!wakaru) return skipped(`wakaru has no binary for ${process.platform} on ${process.arch}.`);

    const authored = await listAuthoredFiles(input.workspace);
    const files = (await listCandidateFiles(input.workspace)).filter(
      (file) => /^src\/.*\.[cm]?js$/.test(file) && !isVendorFile(file) && !authored.has(file),
    );
    const level = asked === 'proved' ? 'minimal' : asked;
    const modernise = async (file: string, text: string): Promise<string> => {
      const proposal = await rewriteWithWakaru(wakaru, file, text, level, signal);
      const isModule = parse(file, text).sourceType === 'module';
      const kept = await keepMatching(
        text,
        { isModule, rewrites: rewritesBetween(text, proposal) },
        signal,
      );
      return kept === text ? text : formatSource(file, kept);
    };
    return treatFiles(input, files, {
      maxTrials: MAX_TRIALS,
      treatmentsFor: (file, text) => [{ name: level, apply: () => modernise(file, text) }],
      summarise: (kept) => `Modernised the syntax of ${countOf(kept.length, 'file')} with wakaru`,
    });
  },
};
