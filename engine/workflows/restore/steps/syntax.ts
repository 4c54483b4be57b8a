import { formatSource } from '../../../code/format.ts';
import { readRefusals } from '../../../prove/match/refusals.ts';
import { mapLimit } from '../../../support/concurrency.ts';
import { messageOf } from '../../../support/errors.ts';
import { countOf } from '../../../support/text.ts';
import {
  type Project,
  loadProject,
  storedForm,
  withEdits,
} from '../../../transform/codemod/project/load.ts';
import { findConstructedKeys } from '../../../transform/lift/constructed-keys.ts';
import { findEarlyExports } from '../../../transform/lift/early-exports.ts';
import { type Lifted, liftAcrossFiles } from '../../../transform/lift/helpers/across-files.ts';
import { Neighbourhood } from '../../../transform/lift/helpers/neighbours.ts';
import { filesInFactories } from '../../../transform/modules/tables/joined.ts';
import { type JsxPlan, planJsx } from '../../../transform/lift/jsx/plan.ts';
import { liftScript } from '../../../transform/lift/lift-script.ts';
import { listAuthoredFiles } from '../../../transform/rebuild/authored.ts';
import { findWakaru, liftWithWakaru } from '../../../transform/unminify/wakaru.ts';
import { isVendorFile } from '../../../transform/vendor/change.ts';
import { readPackings } from '../../../workspace/build/module-map.ts';
import { type Part, joinParts } from '../sift.ts';
import { type StepResult, type Transform, type TransformInput, combineResults } from '../step.ts';

type Failures = { name: string; reason: string }[];

/** The gain is in looks alone, so a failure here is not searched for at length. */
const MAX_TRIALS = 6;
const MAX_JSX_TRIALS = 3;
/** This process proposes for some while a worker matches others. */
const FILES_AT_ONCE = 4;
const NOTHING = 'There was nothing to change.';

/** Goes past the exact rewrites. Lifts propose, and each function keeps what matches. */
export const syntax: Transform = {
  name: 'syntax',
  phase: 'cleanup',
  async run(input) {
    const failures: Failures = [];
    const project = await loadProject(input.workspace, { signal: input.options.signal });
    const authored = await listAuthoredFiles(input.workspace);
    const files = [...project.files.keys()].filter(
      (file) => /\.[cm]?js$/.test(file) && !isVendorFile(file) && !authored.has(file),
    );
    const parts = await liftFiles(input, project, files, failures);
    const summarise = (kept: readonly Part[]): string =>
      `Modernised the syntax of ${countOf(kept.length, 'file')}`;

    // JSX renames files, and so touches their importers. It is one part, tried on top of the rest.
    const plain = joinParts(parts).edits;
    const jsx = await jsxFor(input, withEdits(project, plain), files, failures);
    if (jsx.lifted.length > 0) {
      const whole = { ...jsx, name: 'JSX', edits: new Map([...plain, ...jsx.edits]) };
      const result = await input.keep([whole], {
        summarise: () => `${summarise(parts)}, and wrote JSX in ${jsx.lifted.length}`,
      });
      if (result.outcome === 'kept') return combineResults([result], failures, NOTHING);
    }
    const results = [await input.keep(parts, { maxTrials: MAX_TRIALS, summarise })];
    if (jsx.lifted.length > 0) results.push(...(await retryJsx(input, files)));
    return combineResults(results, failures, NOTHING);
  },
};

function summariseJsx({ lifted }: JsxPlan): string {
  return `Wrote JSX in ${countOf(lifted.length, 'file')}`;
}

function jsxFor(
  { workspace, options: { signal } }: TransformInput,
  project: Project,
  files: readonly string[],
  failures: Failures,
): Promise<JsxPlan> {
  const onFailure = (file: string, error: unknown): void =>
    void failures.push({ name: `${file} (JSX)`, reason: messageOf(error) });
  return planJsx(workspace, project, { files, signal, onFailure }).catch((error: unknown) => {
    signal?.throwIfAborted();
    onFailure('src', error);
    return { edits: new Map(), renames: [], lifted: [] };
  });
}

/** Tries JSX by itself, and then again without the files that the gate names. */
async function retryJsx(
  input: TransformInput,
  candidates: readonly string[],
): Promise<StepResult[]> {
  const project = await loadProject(input.workspace, { signal: input.options.signal });
  const results: StepResult[] = [];
  for (let files = candidates; results.length < MAX_JSX_TRIALS;) {
    const jsx = await jsxFor(input, project, files, []);
    const result = await input.keep([{ ...jsx, name: 'JSX' }], {
      summarise: () => summariseJsx(jsx),
    });
    results.push(result);
    const blamed = jsx.lifted.filter((file) => result.reason?.includes(file));
    if (result.outcome !== 'rolled-back' || blamed.length === 0) break;
    files = files.filter((file) => !blamed.includes(file));
  }
  return results;
}

/** One part for each file that changes. */
async function liftFiles(
  input: TransformInput,
  project: Project,
  paths: readonly string[],
  failures: Failures,
): Promise<Part[]> {
  const { syntax: level = 'proved', signal, onProgress } = input.options;
  const wakaru = level === 'proved' ? undefined : findWakaru();
  if (level !== 'proved' && !wakaru) {
    const reason = `It has no binary for ${process.platform} on ${process.arch}.`;
    failures.push({ name: 'wakaru', reason });
  }
  const early = findEarlyExports(project);
  const inFactories = filesInFactories(project);
  const refused = await readRefusals(input.workspace);
  const constructedKeys = findConstructedKeys(
    [...project.files.values()].map(({ source }) => source.text),
  );
  const wanted = new Set(paths);
  const files = [...project.files].filter(([file]) => wanted.has(file));
  const around = new Neighbourhood(project, await readPackings(input.workspace));
  const failureIn =
    (file: string) =>
    (name: string, error: unknown): undefined => {
      signal?.throwIfAborted();
      failures.push({ name: `${file} (${name})`, reason: messageOf(error) });
    };
  const formatterOf =
    (file: string, original: string) =>
    async (text: string): Promise<string | undefined> =>
      text === original
        ? text
        : formatSource(file, text).catch((error: unknown) => failureIn(file)('format', error));
  const lift: Lifted['lift'] = (file, source, neighbours) =>
    liftScript(source, {
      earlyExports: early.get(file) ?? new Set(),
      isInFunction: inFactories.has(file),
      refused,
      constructedKeys,
      neighbours,
      signal,
      onFailure: ({ name }, error) => failureIn(file)(name, error),
    }).then(formatterOf(file, source.text));
  const liftFile = async (
    [file, script]: (typeof files)[number],
    done: number,
  ): Promise<Part[]> => {
    onProgress?.({ step: input.name, message: file, done, total: files.length });
    const [fail, format] = [failureIn(file), formatterOf(file, script.source.text)];
    const partOf = (text: string): Part => {
      return { name: file, edits: new Map([[file, storedForm(script, text)]]) };
    };
    const lifted = await lift(file, script.source, around.of(file));
    if (lifted === undefined) return [];
    const bolder =
      wakaru && level !== 'proved'
        ? await liftWithWakaru(wakaru, file, lifted, level, signal, refused).then(
            format,
            (error: unknown) => fail('wakaru', error),
          )
        : undefined;
    if ((bolder ?? lifted) === script.source.text) return [];
    if (bolder === undefined || bolder === lifted) return [partOf(lifted)];
    return [{ ...partOf(bolder), fallback: async () => partOf(lifted) }];
  };
  const parts = (await mapLimit(files, FILES_AT_ONCE, liftFile)).flat();
  const lifted = { before: around, edits: joinParts(parts).edits, files: wanted, lift };
  const tied = await liftAcrossFiles(lifted).catch((error: unknown) =>
    failureIn('src')('helpers', error),
  );
  if (!tied?.size) return parts;
  const name = [...tied.keys()].join(', ');
  return [...parts.filter((part) => !tied.has(part.name)), { name, edits: tied }];
}
