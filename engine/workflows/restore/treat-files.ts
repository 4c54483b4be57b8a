import { mapLimit } from '../../support/concurrency.ts';
import { messageOf } from '../../support/errors.ts';
import { readText } from '../../support/files.ts';
import type { Treatment } from '../../transform/unminify/unminify.ts';
import { workspacePath } from '../../workspace/layout.ts';
import type { Part } from './sift.ts';
import type { KeepOptions, StepResult, TransformInput } from './step.ts';

interface TreatOptions extends KeepOptions {
  /** Strongest first. */
  treatmentsFor(file: string, text: string): Treatment[];
}

/** Gives each file the strongest treatment that can be worked out and passes the gate. */
export async function treatFiles(
  input: TransformInput,
  files: readonly string[],
  options: TreatOptions,
): Promise<StepResult> {
  const { signal, onProgress } = input.options;
  const failures: { name: string; reason: string }[] = [];
  const strongest = async (file: string, treatments: Treatment[]): Promise<Part | undefined> => {
    const [treatment, ...milder] = treatments;
    if (!treatment) return undefined;
    const name = `${file} (${treatment.name})`;
    const fallback = (): Promise<Part | undefined> => strongest(file, milder);
    try {
      return { name, fallback, edits: new Map([[file, await treatment.apply()]]) };
    } catch (error) {
      signal?.throwIfAborted();
      failures.push({ name, reason: messageOf(error) });
      return fallback();
    }
  };

  const parts = await mapLimit(files, 2, async (file, done) => {
    onProgress?.({ step: input.name, message: file, done, total: files.length });
    const text = await readText(workspacePath(input.workspace, file));
    return strongest(file, options.treatmentsFor(file, text));
  });
  const result = await input.keep(
    parts.filter((part) => part !== undefined),
    options,
  );
  return { ...result, leftOut: [...(result.leftOut ?? []), ...failures] };
}
