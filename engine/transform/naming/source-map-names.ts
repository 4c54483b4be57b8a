import type { SectionedSourceMapInput } from '@jridgewell/trace-mapping';
import { isMangledName } from '../../inspect/progress/classify.ts';
import { type Binding, bindingsOf } from '../../code/bindings.ts';
import { type Project, loadProject } from '../codemod/project/load.ts';
import { type ProjectRenameRequest, planProjectRenames } from '../codemod/project/rename.ts';
import { isOutermost } from '../../code/values.ts';
import { readDonorFile, scanDonor } from '../../inspect/recover/donor.ts';
import { discoverMaps } from '../../inspect/recover/maps/discover.ts';
import { decodeText } from '../../support/text.ts';
import { type Workspace, donorRoot } from '../../workspace/layout.ts';
import { type OriginalName, readOriginalNames } from './original-names.ts';
import { type NamingOptions, type NamingPlan, keepsItsName, toNamingPlan } from './plan.ts';
import { camelCase, constantCase, pascalCase, stemOf } from './words.ts';

/**
 * Plans giving each bundle the names in its source map. A map speaks of exact places, so a file
 * counts only while it still has the donor's text.
 */
export async function planSourceMapNames(
  workspace: Pick<Workspace, 'root' | 'candidateRoot'>,
  options: NamingOptions = {},
): Promise<NamingPlan> {
  const donor = await scanDonor(donorRoot(workspace), options);
  const maps = (await discoverMaps(donor)).filter(({ status }) => status === 'valid');
  const project: Project =
    maps.length > 0
      ? await loadProject(workspace, options)
      : { files: new Map(), outsiders: new Map() };
  const requests: ProjectRenameRequest[][] = [];
  const notes: string[] = [];
  let considered = 0;
  for (const map of maps) {
    for (const bundle of map.bundles) {
      const file = project.siteMap?.routes[bundle]?.source ?? `src/${bundle}`;
      const source = project.files.get(file)?.source;
      if (!source || (options.files && !options.files.includes(file))) continue;
      if (decodeText(await readDonorFile(donor, bundle)).text !== source.text) {
        notes.push(`${file} differs from the donor's ${bundle}, so its map no longer fits.`);
        continue;
      }
      options.onProgress?.({ step: 'names', message: `Reading the names of ${bundle}` });
      const names = readOriginalNames(source, map.data as SectionedSourceMapInput);
      if (names.size === 0)
        notes.push(`${map.path} gives too few names for ${bundle} to be trusted.`);
      considered += bindingsOf(source).all.length;
      for (const binding of names.keys()) if (keepsItsName(binding, options)) names.delete(binding);
      requests.push(requestsFor(file, names));
    }
  }
  const plan = planProjectRenames(project, requests.flat(), {
    followsAlias: (alias) => isMangledName(alias),
    keepDeployedExports: options.keepPublicNames,
  });
  return toNamingPlan(
    { ...plan, notes: [...notes, ...plan.notes] },
    considered,
    () => 'source-map',
  );
}

function requestsFor(
  file: string,
  names: ReadonlyMap<Binding, OriginalName>,
): ProjectRenameRequest[] {
  // Locals go first. Hoisting put many modules in one scope, and it is their names that must give.
  return [...names]
    .filter(([binding, { name }]) => name !== binding.name)
    .sort(([a], [b]) => Number(isOutermost(a)) - Number(isOutermost(b)))
    .map(([{ offset }, original]) => {
      return { file, offset, to: original.name, fallbacks: qualifiedNames(original) };
    });
}

/** `create` of `math/vec3.ts` gives `vec3Create`, then `mathVec3Create`. */
function qualifiedNames({ name, source }: OriginalName): string[] {
  const recase = /^[A-Z\d_]{2,}$/.test(name)
    ? constantCase
    : /^[A-Z]/.test(name)
      ? pascalCase
      : camelCase;
  const stem = stemOf(source);
  const folder = stemOf(source.slice(0, source.lastIndexOf(stem)));
  const repeats = camelCase(name).toLowerCase().includes(camelCase(stem).toLowerCase());
  const names = repeats ? [recase(folder, name)] : [recase(stem, name), recase(folder, stem, name)];
  return [...names, `_${name}`, `${name}_`];
}
