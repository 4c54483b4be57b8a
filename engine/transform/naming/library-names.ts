// Names what the files in `src/vendor/` export, as their packages do. Their importers follow.
import { type Binding, bindingOf, bindingsOf } from '../../code/bindings.ts';
import { exportsOf } from '../../code/modules/syntax.ts';
import type { ParsedSource } from '../../code/parse.ts';
import { nameUnits } from '../../packages/identify/names.ts';
import { DEFAULT_EXPORT, type Unit, outlineOf } from '../../packages/identify/outline.ts';
import type { Signature } from '../../packages/identify/signature-file.ts';
import { signatureOf } from '../../packages/identify/signatures.ts';
import { familyOf } from '../codemod/project/export-moves.ts';
import type { Project } from '../codemod/project/load.ts';
import { moduleGraphOf } from '../codemod/project/module-graph.ts';
import type { ProjectRenameRequest } from '../codemod/project/rename.ts';
import { packageOfVendorFile } from '../vendor/change.ts';
import { type Link, hasHelpers, nameCommonJs, nameHelpers } from './link-names.ts';

interface Offered extends Link {
  readonly file: string;
  /** The app uses it, and not only other libraries. */
  readonly isForApp: boolean;
}

export interface LibraryName {
  readonly request: ProjectRenameRequest;
  readonly binding: Binding;
  /** The imports of it, which must take no other name. */
  readonly importers: readonly Binding[];
}

/** What a library's file exports to code outside its package. The rest may be private to it. */
function offeredBy(project: Project, source: ParsedSource): Offered[] {
  const { file, text } = source;
  return [...exportsOf(source).named].flatMap(([name, { local }]): Offered[] => {
    const unit = outlineOf(source).top.get(
      local?.type === 'Identifier' ? local.name : DEFAULT_EXPORT,
    );
    if (typeof unit !== 'object' || !unit.declares) return [];
    const binding = bindingsOf(source).at(unit.declares.start);
    const { uses } = familyOf(moduleGraphOf(project), file, name);
    const isOutside = uses.some(
      (use) => packageOfVendorFile(use.file) !== packageOfVendorFile(file),
    );
    if (!binding || !isOutside) return [];
    const importers = uses.flatMap(({ node }) => ('local' in node && bindingOf(node.local)) || []);
    const isForApp = uses.some((use) => !packageOfVendorFile(use.file));
    return [{ file, text, unit, binding, importers, isForApp }];
  });
}

function nameOffered(
  offered: readonly Offered[],
  units: readonly Unit[],
  signature: Signature,
): Map<Offered, string> {
  const exported = nameUnits(units, new Set(offered.map(({ unit }) => unit)), signature);
  const names = nameCommonJs(offered, signature);
  for (const one of offered) {
    const name = exported.get(one.unit);
    if (name) names.set(one, name);
  }
  return names;
}

export function findLibraryNames(
  project: Project,
  signatures: readonly Signature[],
): LibraryName[] {
  const byPackage = Map.groupBy(project.files, ([file]) => packageOfVendorFile(file));
  return [...byPackage].flatMap(([name, files]) => {
    if (!name) return [];
    const signature = hasHelpers(name) ? undefined : signatureOf(name, signatures);
    if (!signature && !hasHelpers(name)) return [];
    const all = files.flatMap(([, { source }]) => offeredBy(project, source));
    const offered = [...new Map(all.map((one) => [one.unit, one])).values()];
    if (offered.length === 0) return [];
    // A package may be linked several times, and the first to ask for a name gets it.
    offered.sort((a, b) => Number(b.isForApp) - Number(a.isForApp));
    const units = files.flatMap(([, { source }]) => outlineOf(source).units);
    const names = signature ? nameOffered(offered, units, signature) : nameHelpers(offered, name);
    return [...names].map(([{ file, binding, importers }, to]) => {
      const request = {
        file,
        offset: binding.offset,
        to,
        fallbacks: [1, 2, 3].map((copy) => `${to}$${copy}`),
      };
      return { request, binding, importers };
    });
  });
}
