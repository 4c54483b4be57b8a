import { loadEffectiveAllowlist } from '../../inspect/progress/allowlist.ts';
import { isMangledName } from '../../inspect/progress/classify.ts';
import { listSourceFiles } from '../../inspect/progress/sources.ts';
import { loadProject } from '../codemod/project/load.ts';
import { type ProjectRenameRequest, planProjectRenames } from '../codemod/project/rename.ts';
import type { Scope } from '../../code/scope.ts';
import { signaturesFor } from '../../packages/learn.ts';
import type { Workspace } from '../../workspace/layout.ts';
import { type Proposal, inferNames } from './inference.ts';
import { findLibraryNames } from './library-names.ts';
import { type NamingOptions, type NamingPlan, keepsItsName, toNamingPlan } from './plan.ts';

/** Where so many bindings of one scope want a name, it tells none of them apart. */
const CROWD = 4;

/**
 * Plans names for mangled bindings from what the code says about them. TypeScript files are taken
 * to be as their author wrote them, and keep their names. In `src/vendor/`, only exports are named.
 */
export async function planEvidenceNames(
  workspace: Pick<Workspace, 'root' | 'candidateRoot'>,
  options: NamingOptions = {},
): Promise<NamingPlan> {
  const allowlist = await loadEffectiveAllowlist({ workspaceRoot: workspace.root });
  const project = await loadProject(workspace, options);
  const { own } = await listSourceFiles(workspace);
  const files = options.files ?? own.filter((file) => !/\.[cm]?tsx?$/i.test(file));
  const { proposals, mangled } = await inferNames(
    project,
    options.librariesOnly ? [] : files,
    allowlist,
    options,
  );
  const fromLibraries = findLibraryNames(project, await signaturesFor(workspace)).filter(
    ({ request, binding }) =>
      isMangledName(binding.name, allowlist) &&
      !keepsItsName(binding, options) &&
      (options.files?.includes(request.file) ?? true),
  );
  const named = new Set(fromLibraries.flatMap(({ binding, importers }) => [binding, ...importers]));
  const wanted = proposals.filter(
    ({ subject: { binding } }) => !keepsItsName(binding, options) && !named.has(binding),
  );
  const requests = [...fromLibraries.map(({ request }) => request), ...requestsFor(wanted)];
  const plan = planProjectRenames(project, requests, {
    followsAlias: (alias) => isMangledName(alias, allowlist),
    keepDeployedExports: options.keepPublicNames,
  });
  const findings = new Map(proposals.map(({ subject, names }) => [subject.binding, names]));
  return toNamingPlan(plan, mangled, ({ binding, to }) => {
    if (named.has(binding)) return 'library';
    const chosen = findings
      .get(binding)
      ?.find(({ name, qualified }) => name === to || qualified === to);
    return chosen?.rule ?? 'import';
  });
}

/** The surest come first, since the first to ask for a name gets it. */
function requestsFor(proposals: readonly Proposal[]): ProjectRenameRequest[] {
  const demand = new Map<Scope, Map<string, number>>();
  for (const { subject, names } of proposals) {
    const counts = demand.get(subject.binding.scope) ?? new Map<string, number>();
    const name = names[0]?.name ?? '';
    demand.set(subject.binding.scope, counts.set(name, (counts.get(name) ?? 0) + 1));
  }
  const weightOf = ({ names }: Proposal): number => names[0]?.weight ?? 0;
  return proposals
    .toSorted((a, b) => weightOf(b) - weightOf(a))
    .flatMap(({ subject: { file, binding, isOutermost }, names }) => {
      const rivalsFor = (name: string): number => demand.get(binding.scope)?.get(name) ?? 0;
      const [to, ...fallbacks] = names.flatMap(({ name, qualified, rule }) => {
        const isCrowded = isOutermost && rule !== 'export-name' && rivalsFor(name) >= CROWD;
        return [...(isCrowded ? [] : [name]), ...(qualified ? [qualified] : [])];
      });
      return to === undefined || to === binding.name
        ? []
        : [{ file, offset: binding.offset, to, fallbacks }];
    });
}
