import { loadEffectiveAllowlist } from '../../inspect/progress/allowlist.ts';
import { isMangledName } from '../../inspect/progress/classify.ts';
import { listSourceFiles } from '../../inspect/progress/sources.ts';
import { withoutClashes } from './clashes.ts';
import { loadProject } from '../codemod/project/load.ts';
import { type ProjectRenameRequest, planProjectRenames } from '../codemod/project/rename.ts';
import type { Binding } from '../../code/bindings.ts';
import type { Scope } from '../../code/scope.ts';
import { signaturesFor } from '../../packages/learn.ts';
import type { Workspace } from '../../workspace/layout.ts';
import { isVendorFile } from '../vendor/change.ts';
import { type Proposal, inferNames } from './inference.ts';
import { findLibraryNames } from './library-names.ts';
import {
  type NamingOptions,
  type NamingPlan,
  SHORTENED,
  keepsItsName,
  toNamingPlan,
} from './plan.ts';
import { findShortNames } from './short-names.ts';

/** Where so many bindings of one scope want a name, it tells none of them apart. */
const CROWD = 4;
/** Rules whose longer name suits the first claimant too: `startTime` beside `endTime`. */
const QUALIFY_ALL = new Set(['member-read', 'constructed', 'call-result']);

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
  const libraryNames = findLibraryNames(project, await signaturesFor(workspace));
  const realNames = new Map(libraryNames.map(({ binding, request }) => [binding, request.to]));
  const ownFiles = options.librariesOnly ? [] : files.filter((file) => !isVendorFile(file));
  const { proposals, mangled } = await inferNames(project, ownFiles, allowlist, realNames, options);
  const fromLibraries = libraryNames.filter(
    ({ request, binding }) =>
      isMangledName(binding.name, allowlist) &&
      !keepsItsName(binding, options) &&
      (options.files?.includes(request.file) ?? true),
  );
  const named = new Set(fromLibraries.flatMap(({ binding, importers }) => [binding, ...importers]));
  const wanted = proposals.filter(
    ({ subject: { binding } }) => !keepsItsName(binding, options) && !named.has(binding),
  );
  const findings = new Map(proposals.map(({ subject, names }) => [subject.binding, names]));
  const shortNames = findShortNames(project, ownFiles, allowlist, (binding) =>
    findings.has(binding),
  );
  const asked = requestsFor(wanted);
  for (const [binding, { file, name }] of shortNames) {
    if (keepsItsName(binding, options)) continue;
    const request = asked.get(binding);
    const fallbacks = [...(request?.fallbacks ?? []), name];
    asked.set(
      binding,
      request ? { ...request, fallbacks } : { file, offset: binding.offset, to: name },
    );
  }
  const requests = withoutClashes(project, allowlist, [
    ...fromLibraries.map(({ request }) => request),
    ...asked.values(),
  ]);
  const plan = planProjectRenames(project, requests, {
    followsAlias: (alias) => isMangledName(alias, allowlist),
    keepDeployedExports: options.keepPublicNames,
  });
  return toNamingPlan(plan, mangled, ({ binding, to }) => {
    if (named.has(binding)) return 'library';
    if (isMangledName(to, allowlist)) return SHORTENED;
    const chosen = findings
      .get(binding)
      ?.find(({ name, qualified }) => name === to || qualified === to);
    return chosen?.rule ?? 'import';
  });
}

/** The surest come first, since the first to ask for a name gets it. */
function requestsFor(proposals: readonly Proposal[]): Map<Binding, ProjectRenameRequest> {
  const demand = new Map<Scope, Map<string, number>>();
  for (const { subject, names } of proposals) {
    const counts = demand.get(subject.binding.scope) ?? new Map<string, number>();
    const name = names[0]?.name ?? '';
    demand.set(subject.binding.scope, counts.set(name, (counts.get(name) ?? 0) + 1));
  }
  const weightOf = ({ names }: Proposal): number => names[0]?.weight ?? 0;
  const requests = new Map<Binding, ProjectRenameRequest>();
  for (const { subject, names } of proposals.toSorted((a, b) => weightOf(b) - weightOf(a))) {
    const { file, binding, isOutermost } = subject;
    const [to, ...fallbacks] = names.flatMap(({ name, qualified, rule }) => {
      const rivals = demand.get(binding.scope)?.get(name) ?? 0;
      const isCrowded = isOutermost && rule !== 'export-name' && rivals >= CROWD;
      const spellings = [...(isCrowded ? [] : [name]), ...(qualified ? [qualified] : [])];
      // The `var`s of one function often come from blocks that have nothing to do with each other.
      const areSiblings = rivals > 1 && (binding.kind !== 'var' || isOutermost);
      return areSiblings && QUALIFY_ALL.has(rule) ? spellings.reverse() : spellings;
    });
    if (to !== undefined && to !== binding.name) {
      requests.set(binding, { file, offset: binding.offset, to, fallbacks });
    }
  }
  return requests;
}
