// Gives each module of the site's tables a file. The build packs them into the same tables again.
import { tryParse } from '../../../code/parse.ts';
import { formatSource } from '../../../code/format.ts';
import type { Job } from '../../../protocol/operation.ts';
import type { LeftIn } from '../../../protocol/vendor.ts';
import { mapLimit } from '../../../support/concurrency.ts';
import { messageOf } from '../../../support/errors.ts';
import {
  MODULE_MAP_FILE,
  type Packings,
  formatPackings,
  readPackings,
} from '../../../workspace/build/module-map.ts';
import type { Workspace } from '../../../workspace/layout.ts';
import { listCandidateFiles } from '../../../workspace/tree.ts';
import { FileNamer } from '../file-namer.ts';
import { planBundles } from '../plan.ts';
import { attribute } from './attribute.ts';
import { differenceOf, packerFor } from './check.ts';
import { type Script, collect } from './collect.ts';
import { familiesOf } from './families.ts';
import { nameFiles } from './files.ts';
import { Linker, orCommon } from './linker.ts';
import { planLoaderFiles } from './loaders.ts';
import { type TableModule, isAtLeast, labelOf, lower, lowerByOne } from './model.ts';
import { type Names, nameExports, shortNames } from './names.ts';
import { type Printed, type Site, printCommon } from './print-common.ts';
import { ModulePrinter } from './print-module.ts';

export interface UnpackOptions extends Job {
  /** Only these scripts. */
  readonly files?: readonly string[];
  /** The milder plan: every module is written as CommonJS, and entries stay with their loaders. */
  readonly isMild?: boolean;
}

export interface Unpacked {
  /** Formatted. Empty where there is no table. */
  readonly edits: ReadonlyMap<string, string | Buffer | null>;
  /** The scripts that had tables, by their paths before and after. */
  readonly scripts: ReadonlyMap<string, string>;
  /** The files of modules. */
  readonly files: readonly string[];
  readonly leftIn: readonly LeftIn[];
}

interface Draft {
  readonly site: Site;
  readonly printed: ReadonlyMap<TableModule, Printed>;
}

/** Undefined if a module turned out not to be an ES module, since that changes its importers. */
function draftAll(
  families: readonly TableModule[][],
  linker: Linker,
  existing: readonly string[],
): Draft | undefined {
  const modules = families.flat();
  const linked = linker.link();
  const taken = new Set(existing);
  const files = new Map<TableModule, string[]>();
  const names = new Map<TableModule, Names>();
  const largest = families.toSorted((a, b) => b.length - a.length)[0];
  for (const family of families) {
    const namer = new FileNamer(family === largest ? 'index.js' : (family[0]?.script ?? ''), taken);
    for (const [module, paths] of nameFiles(family, linked, namer)) files.set(module, paths);
    const fresh = shortNames(family);
    for (const module of family) {
      const shape = linked.shapes.get(module);
      const named =
        shape && orCommon(module, () => nameExports(module, shape, linked.open.has(module), fresh));
      if (named) names.set(module, named);
    }
  }
  if (names.size < linked.shapes.size) return undefined;
  const site = { ...linked, files, names };
  const printed = new Map<TableModule, Printed>();
  for (const module of modules.filter((one) => files.has(one))) {
    const one = names.has(module)
      ? orCommon(module, () => new ModulePrinter(site, module).print(), files.get(module)?.length)
      : printCommon(site, module);
    if (one) printed.set(module, one);
  }
  return printed.size === files.size ? { site, printed } : undefined;
}

/** Lowers each module whose files do not pack into its factory. True if all do. */
async function keepsMeaning(
  { site, printed }: Draft,
  packings: Packings,
  proved: Set<TableModule>,
): Promise<boolean> {
  const texts = new Map([...printed.values()].flatMap((one) => [...one.texts]));
  const packer = await packerFor(packings, texts);
  let isSound = true;
  for (const module of printed.keys()) {
    const pieces = site.files.get(module) ?? [];
    // What differs in a file that was only moved is left for the gate.
    if (proved.has(module) || !(module.named || isAtLeast(module, 'module'))) continue;
    let difference: string | undefined;
    try {
      difference = differenceOf(
        module.named?.donor ?? module.expression,
        packer.factoryOf(pieces.at(-1) ?? ''),
        module.inStrictCode,
      );
    } catch (error) {
      difference = messageOf(error);
    }
    if (difference === undefined) proved.add(module);
    else {
      module.named = undefined;
      lowerByOne(module, pieces.length, 'it would not match as an ES module');
      isSound = false;
    }
  }
  for (const [file, packing] of isSound ? Object.entries(packings) : []) {
    const { exports } = packing;
    if (exports)
      packing.exports = Object.fromEntries(
        packer.namesOf(file).map((name) => [name, exports[name] ?? '']),
      );
  }
  return isSound;
}

function notesOn(modules: readonly TableModule[]): LeftIn[] {
  return modules
    .filter(
      ({ level, origin, named }) =>
        level === 'stays' || (level === 'exported' && !origin.packageName && !named),
    )
    .map((module) => {
      const outcome = module.level === 'stays' ? 'It stays' : 'Its file exports its factory';
      return { name: labelOf(module), reason: `${outcome}, as ${module.reason}.` };
    });
}

export async function unpackTables(
  workspace: Workspace,
  options: UnpackOptions = {},
): Promise<Unpacked> {
  const { isMild = false, signal } = options;
  const scripts: Script[] = [];
  const { leftIn } = await planBundles(
    workspace,
    async (bundle) => {
      const script = await collect(bundle, isMild);
      if (script) scripts.push(script);
      return undefined;
    },
    options,
  );
  const families = familiesOf(scripts);
  const modules = families.flat();
  attribute(modules);
  for (const module of modules) {
    if (isMild) lower(module, 'common', 'its table did not match as ES modules');
    if (module.level === 'exported' && !canBeExported(module))
      lower(module, 'stays', 'it has syntax that no ES module allows');
  }
  const existing = await listCandidateFiles(workspace);
  const linker = new Linker(modules);
  const proved = new Set<TableModule>();
  for (;;) {
    signal?.throwIfAborted();
    const draft = draftAll(families, linker, existing);
    const printed = [...(draft?.printed.values() ?? [])];
    const packings: Packings = Object.assign({}, ...printed.map((one) => one.packings));
    if (!draft || !(await keepsMeaning(draft, packings, proved))) continue;

    const notes = [...leftIn, ...notesOn(modules)];
    const texts = printed.flatMap((one) => [...one.texts]);
    if (texts.length === 0)
      return { edits: new Map(), scripts: new Map(), files: [], leftIn: notes };
    const files = texts.map(([file]) => file);
    const loaders = await planLoaderFiles(
      workspace,
      scripts,
      draft.site.files,
      new Set([...existing, ...files]),
    );
    const formatted = await mapLimit([...texts, ...loaders.texts], 2, async ([file, text]) => {
      signal?.throwIfAborted();
      return [file, await formatSource(file, text).catch(() => text)] as const;
    });
    const map = formatPackings({ ...(await readPackings(workspace)), ...packings });
    const edits = new Map<string, string | Buffer | null>([
      ...loaders.edits,
      ...formatted,
      [MODULE_MAP_FILE, map],
    ]);
    return { edits, scripts: loaders.paths, files, leftIn: notes };
  }
}

function canBeExported({ expression }: TableModule): boolean {
  return tryParse('factory.js', `export default ${expression};`, { sourceType: 'module' }).ok;
}
