// What the lifts of helpers need to know of a project's other files.
import { bindingOf, bindingsOf } from '../../../code/bindings.ts';
import { functionUsesOf } from '../../../code/function-uses.ts';
import { exportsOf, loadOf } from '../../../code/modules/syntax.ts';
import type { HelperKind } from '../../../prove/match/script/helpers/kinds.ts';
import { helpersOf } from '../../../prove/match/script/normal-form.ts';
import type { Packings } from '../../../workspace/build/module-map.ts';
import { routeOfSource } from '../../../workspace/build/site-map.ts';
import type { Project } from '../../codemod/project/load.ts';
import { isVendorFile } from '../../vendor/change.ts';
import type { Neighbours } from '../lift.ts';

const MAY_USE_A_BASE = /\.(call|apply)\(\s*this\b|\.prototype\b/;

export class Neighbourhood {
  readonly project: Project;
  readonly packings: Packings;
  private readonly watchesPromises: boolean;
  private bases: Map<string, ReadonlySet<string>> | undefined;

  constructor(project: Project, packings: Packings) {
    this.project = project;
    this.packings = packings;
    const texts = [...project.files.values()].map(({ source }) => source.text);
    this.watchesPromises = [...texts, ...project.outsiders.values()].some((text) =>
      text.includes('__zone_symbol__'),
    );
  }

  /** By file, the names under which it takes base classes that it calls as functions. */
  get calledBases(): ReadonlyMap<string, ReadonlySet<string>> {
    this.bases ??= new Map(
      [...this.project.files]
        .filter(([file, { source }]) => !isVendorFile(file) && MAY_USE_A_BASE.test(source.text))
        .map(([file, { source }]) => [file, functionUsesOf(source).keys]),
    );
    return this.bases;
  }

  /** The project's file that a specifier names. */
  targetOf(file: string, specifier: string): string | undefined {
    const found = this.project.resolver?.import(file, specifier);
    return found?.kind === 'file' ? found.file : undefined;
  }

  /** Match can check a helper only where the build puts it in one scope with its callers. */
  private sharesScope(file: string, target: string): boolean {
    const factoryOf = (one: string): string | undefined =>
      this.packings[one] && (this.packings[one].partOf ?? one);
    return factoryOf(file) === factoryOf(target) && !routeOfSource(this.project.siteMap, target);
  }

  private importedHelpers(file: string): Map<string, HelperKind> {
    const found = new Map<string, HelperKind>();
    for (const statement of this.project.files.get(file)?.source.program.body ?? []) {
      const load = loadOf(statement);
      const target = load && this.targetOf(file, load.specifier);
      const source =
        target && this.sharesScope(file, target) && this.project.files.get(target)?.source;
      if (!source || helpersOf(source).size === 0) continue;
      bindingsOf(source);
      for (const { name, node } of load.takes) {
        const binding = bindingOf(exportsOf(source).named.get(name)?.local);
        const kind = binding && helpersOf(source).get(binding)?.kind;
        if (kind && node.type === 'ImportSpecifier') found.set(node.local.name, kind);
      }
    }
    return found;
  }

  of(file: string): Neighbours {
    return {
      importedHelpers: this.importedHelpers(file),
      isPacked: file in this.packings,
      watchesPromises: this.watchesPromises,
      calledBases: () =>
        [...this.calledBases].flatMap(([other, keys]) => (other === file ? [] : [...keys])),
    };
  }
}
