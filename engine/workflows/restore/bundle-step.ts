import type { BundlePlanner, Pieces } from '../../transform/modules/bundle.ts';
import { planBundles } from '../../transform/modules/plan.ts';
import { countOf } from '../../support/text.ts';
import { isVendorFile } from '../../transform/vendor/change.ts';
import { formatEdits } from './format-edits.ts';
import type { Part } from './sift.ts';
import { type StepResult, type TransformInput, combineResults } from './step.ts';

interface BundleStep {
  readonly planner: BundlePlanner;
  readonly verb: string;
  readonly ifNone: string;
}

async function partOf(name: string, { files, renames }: Pieces): Promise<Part> {
  return { name, edits: await formatEdits(files), renames };
}

/** Offers the gate each bundle's pieces, and failing that, only its libraries. */
export async function takeBundlesApart(
  input: TransformInput,
  { planner, verb, ifNone }: BundleStep,
): Promise<StepResult> {
  const { workspace, options } = input;
  const job = { signal: options.signal, onProgress: options.onProgress };
  const { pieces, leftIn } = await planBundles(workspace, planner, job);
  const reserved = [...pieces.values()].flatMap(({ files }) => [...files.keys()]);
  const parts: Part[] = [];
  for (const [file, planned] of pieces) {
    const fallback = async (): Promise<Part | undefined> => {
      const others = reserved.filter((path) => !planned.files.has(path));
      const settings = { ...job, files: [file], librariesOnly: true, reserved: others };
      const milder = (await planBundles(workspace, planner, settings)).pieces.get(file);
      reserved.push(...(milder?.files.keys() ?? []));
      return milder && partOf(`the libraries of ${file}`, milder);
    };
    parts.push({ ...(await partOf(file, planned)), fallback });
  }
  const result = await input.keep(parts, {
    summarise: (kept) => {
      const made = kept
        .flatMap(({ edits }) => [...edits.keys()])
        .filter((file) => !pieces.has(file));
      const libraries = made.filter(isVendorFile).length;
      const own = countOf(made.length - libraries, 'own file');
      return `${verb} ${countOf(kept.length, 'bundle')} into ${own} and ${countOf(libraries, 'library file')}`;
    },
  });
  return combineResults([result], [...leftIn], ifNone);
}
