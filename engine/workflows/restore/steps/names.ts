import { countOf } from '../../../support/text.ts';
import { planEvidenceNames } from '../../../transform/naming/evidence-names.ts';
import { type NamingOptions, type NamingPlan } from '../../../transform/naming/plan.ts';
import { planSourceMapNames } from '../../../transform/naming/source-map-names.ts';
import type { Workspace } from '../../../workspace/layout.ts';
import { formatEdits } from '../format-edits.ts';
import { type Part, joinParts } from '../sift.ts';
import { type StepResult, type Transform, type TransformInput, skipped } from '../step.ts';

type Planner = (workspace: Workspace, options: NamingOptions) => Promise<NamingPlan>;

interface Naming {
  readonly plan: Planner;
  readonly from: string;
  /** Longer names push lines past their width. Not for code that is still minified. */
  readonly reformat: boolean;
  /** The plan names libraries' exports too, which can be kept by themselves. */
  readonly hasLibraries?: boolean;
}

export async function applyNames(
  input: TransformInput,
  { plan, from, reformat, hasLibraries }: Naming,
): Promise<StepResult> {
  const { workspace, options } = input;
  const job = { signal: options.signal, onProgress: options.onProgress, keepPublicNames: true };
  const { parts, notes } = await plan(workspace, job);
  if (parts.length === 0) return skipped(notes[0] ?? `No name could be taken from ${from}.`);

  const renamed = new Map<Part, number>();
  const finish = async (part: Part, count: number): Promise<Part> => {
    const finished = reformat ? { ...part, edits: await formatEdits(part.edits) } : part;
    renamed.set(finished, count);
    return finished;
  };
  const proposed: Part[] = [];
  for (const { name, edits, renames, renamed: count } of parts) {
    const librariesOnly = async (): Promise<Part | undefined> => {
      const { parts: some, counts } = await plan(workspace, {
        ...job,
        files: [...edits.keys()],
        librariesOnly: true,
      });
      const part = { ...joinParts(some), name: `the libraries’ names in ${name}` };
      return some.length > 0 ? finish(part, counts.renamed) : undefined;
    };
    // An app may read a function's name in a way that no analysis sees.
    const fallback = async (): Promise<Part> => {
      const milder = await plan(workspace, {
        ...job,
        files: [...edits.keys()],
        keepFunctionNames: true,
      });
      const last = hasLibraries ? librariesOnly : undefined;
      return finish(
        { ...joinParts(milder.parts), name: `${name}, but for functions`, fallback: last },
        milder.counts.renamed,
      );
    };
    proposed.push(await finish({ name, edits, renames, fallback }, count));
  }
  return input.keep(proposed, {
    summarise: (kept) => {
      const total = kept.reduce((sum, part) => sum + (renamed.get(part) ?? 0), 0);
      return `Named ${countOf(total, 'binding')} from ${from}`;
    },
  });
}

export const mapNames: Transform = {
  name: 'map-names',
  phase: 'recover',
  run: (input) =>
    applyNames(input, { plan: planSourceMapNames, from: 'source maps', reformat: false }),
};

export const evidenceNames: Transform = {
  name: 'names',
  phase: 'cleanup',
  run: (input) =>
    applyNames(input, {
      plan: planEvidenceNames,
      from: 'their use',
      reformat: true,
      hasLibraries: true,
    }),
};
