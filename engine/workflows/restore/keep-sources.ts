import { codeOf, messageOf } from '../../support/errors.ts';
import { shorten } from '../../support/text.ts';
import { CANNOT_REBUILD } from '../../transform/rebuild/refusal.ts';
import { type StepInput, type StepResult, skipped } from './step.ts';

/** Each is a build and a run in the page. */
const MAX_ATTEMPTS = 3;

interface Attempt {
  readonly result: StepResult;
  /** The path among the sources of each file that was tried, by its place in the project. */
  readonly origins: ReadonlyMap<string, string>;
}

/** Maps that do not hold enough, and a registry that fails, are no faults of the engine. */
export function skipIfExpected(error: unknown): StepResult {
  if (![CANNOT_REBUILD, 'npm-failed', 'no-npm'].includes(codeOf(error) ?? '')) throw error;
  return skipped(messageOf(error));
}

/** The sources that the gate names in an objection join `fallen`, and the rest are tried again. */
export async function keepSources(
  { name, options }: StepInput,
  fallen: Map<string, string>,
  attempt: () => Promise<Attempt>,
): Promise<StepResult> {
  let last: StepResult | undefined;
  try {
    for (let count = 1; ; count++) {
      const { result, origins } = await attempt();
      const { outcome, reason = '' } = result;
      const named = [...origins].filter(([file]) => reason.includes(file));
      if (outcome === 'kept' || named.length === 0 || count === MAX_ATTEMPTS) return result;
      last = result;
      options.onProgress?.({ step: name, message: `Trying again: ${reason}` });
      for (const [, source] of named)
        fallen.set(source, `The gate objects to it: ${shorten(reason, 200).replace(/\.$/, '')}`);
    }
  } catch (error) {
    const refused = skipIfExpected(error);
    return last ?? refused;
  }
}
