import { mapLimit } from '../../support/concurrency.ts';
import { messageOf } from '../../support/errors.ts';
import { readText } from '../../support/files.ts';
import { countOf } from '../../support/text.ts';
import { type Treatment, treatmentsFor } from '../../unminify/unminify.ts';
import { workspacePath } from '../../workspace/layout.ts';
import { listCandidateFiles } from '../../workspace/tree.ts';
import type { Part } from '../sift.ts';
import { type Step, keepWhatPasses } from '../step.ts';

export const unminify: Step = {
  name: 'unminify',
  phase: 'seed',
  async run(run, step) {
    const { workspace, options } = run;
    const failures: { name: string; reason: string }[] = [];
    const strongest = async (
      file: string,
      [treatment, ...milder]: Treatment[],
    ): Promise<Part | undefined> => {
      if (!treatment) return undefined;
      const name = `${file} (${treatment.name})`;
      const fallback = (): Promise<Part | undefined> => strongest(file, milder);
      try {
        return { name, fallback, edits: new Map([[file, await treatment.apply()]]) };
      } catch (error) {
        options.signal?.throwIfAborted();
        failures.push({ name, reason: messageOf(error) });
        return fallback();
      }
    };

    const files = (await listCandidateFiles(workspace)).filter((file) =>
      /^src\/.*\.([cm]?js|css)$/i.test(file),
    );
    const parts = await mapLimit(files, 2, async (file, done) => {
      options.onProgress?.({ step: step.name, message: file, done, total: files.length });
      const text = await readText(workspacePath(workspace, file));
      return strongest(file, treatmentsFor(file, text, options.signal));
    });
    const result = await keepWhatPasses(
      run,
      step,
      parts.filter((part) => part !== undefined),
      {
        summarise: (kept) =>
          `Unminified and formatted ${kept.length} of ${countOf(files.length, 'file')}`,
      },
    );
    return { ...result, leftOut: [...failures, ...(result.leftOut ?? [])] };
  },
};
