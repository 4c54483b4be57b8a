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

interface Offered {
  readonly file: string;
  readonly unit: Unit;
  readonly binding: Binding;
  readonly importers: readonly Binding[];
}

export interface LibraryName {
  readonly request: ProjectRenameRequest;
  readonly binding: Binding;
  /** The imports of it, which must take no other name. */
  readonly importers: readonly Binding[];
}

/** What a library's file exports to code outside its package. The rest may be private to it. */
function offeredBy(project: Project, source: ParsedSource): Offered[] {
  const { file } = source;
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
    return [{ file, unit, binding, importers }];
  });
}

export function findLibraryNames(
  project: Project,
  signatures: readonly Signature[],
): LibraryName[] {
  const byPackage = Map.groupBy(project.files, ([file]) => packageOfVendorFile(file));
  return [...byPackage].flatMap(([name, files]) => {
    const signature = name ? signatureOf(name, signatures) : undefined;
    if (!signature?.exportNames) return [];
    const offered = new Map(
      files.flatMap(([, { source }]) => offeredBy(project, source)).map((one) => [one.unit, one]),
    );
    if (offered.size === 0) return [];
    const units = files.flatMap(([, { source }]) => outlineOf(source).units);
    return [...nameUnits(units, new Set(offered.keys()), signature)].map(([unit, to]) => {
      const { file, binding, importers } = offered.get(unit) as Offered;
      // `catch` and its like are names of exports, but cannot be a variable's.
      const request = { file, offset: binding.offset, to, fallbacks: [`${to}$1`] };
      return { request, binding, importers };
    });
  });
}
