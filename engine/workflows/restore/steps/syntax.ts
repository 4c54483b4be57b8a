import { formatSource } from '../../../code/format.ts';
import { messageOf } from '../../../support/errors.ts';
import { countOf } from '../../../support/text.ts';
import { loadProject, storedForm } from '../../../transform/codemod/project/load.ts';
import { findEarlyExports } from '../../../transform/lift/early-exports.ts';
import { liftScript } from '../../../transform/lift/lift-script.ts';
import { listAuthoredFiles } from '../../../transform/rebuild/authored.ts';
import { findWakaru, liftWithWakaru } from '../../../transform/unminify/wakaru.ts';
import { isVendorFile } from '../../../transform/vendor/change.ts';
import type { Part } from '../sift.ts';
import { type StepResult, type Transform, type TransformInput, combineResults } from '../step.ts';

type Failures = { name: string; reason: string }[];

/** The gain is in looks alone, so a failure here is not searched for at length. */
const MAX_TRIALS = 6;

/** Goes past the exact rewrites. Lifts propose, and each function keeps what matches. */
export const syntax: Transform = {
  name: 'syntax',
  phase: 'cleanup',
  async run(input): Promise<StepResult> {
    const failures: Failures = [];
    const result = await input.keep(await liftFiles(input, failures), {
      maxTrials: MAX_TRIALS,
      summarise: (kept) => `Modernised the syntax of ${countOf(kept.length, 'file')}`,
    });
    return combineResults([result], failures, 'There was nothing to change.');
  },
};

async function liftFiles(input: TransformInput, failures: Failures): Promise<Part[]> {
  const { syntax: level = 'proved', signal, onProgress } = input.options;
  const wakaru = level === 'proved' ? undefined : findWakaru();
  if (level !== 'proved' && !wakaru) {
    const reason = `It has no binary for ${process.platform} on ${process.arch}.`;
    failures.push({ name: 'wakaru', reason });
  }
  const project = await loadProject(input.workspace, { signal });
  const early = findEarlyExports(project);
  const authored = await listAuthoredFiles(input.workspace);
  const files = [...project.files].filter(
    ([file]) => /\.[cm]?js$/.test(file) && !isVendorFile(file) && !authored.has(file),
  );
  const parts: Part[] = [];
  for (const [done, [file, script]] of files.entries()) {
    onProgress?.({ step: input.name, message: file, done, total: files.length });
    const fail = (name: string, error: unknown): undefined => {
      signal?.throwIfAborted();
      failures.push({ name: `${file} (${name})`, reason: messageOf(error) });
    };
    const format = async (text: string): Promise<string | undefined> =>
      text === script.source.text
        ? text
        : formatSource(file, text).catch((error: unknown) => fail('format', error));
    const partOf = (text: string): Part => {
      return { name: file, edits: new Map([[file, storedForm(script, text)]]) };
    };
    const lifted = await liftScript(script.source, {
      earlyExports: early.get(file) ?? new Set(),
      signal,
      onFailure: ({ name }, error) => fail(name, error),
    }).then(format);
    if (lifted === undefined) continue;
    const bolder =
      wakaru && level !== 'proved'
        ? await liftWithWakaru(wakaru, file, lifted, level, signal).then(format, (error: unknown) =>
            fail('wakaru', error),
          )
        : undefined;
    if (bolder === undefined || bolder === lifted) parts.push(partOf(lifted));
    else parts.push({ ...partOf(bolder), fallback: async () => partOf(lifted) });
  }
  return parts;
}
