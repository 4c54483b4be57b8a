// The files that the tables were cut into, and the ids that the loader knows them by.
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { type Load, loadsOf } from '../../../code/modules/syntax.ts';
import { type ParsedSource, isScriptFile, tryParse } from '../../../code/parse.ts';
import type { Packings } from '../../../workspace/build/module-map.ts';

const NAMED = /\$module\(\s*("(?:[^"\\]|\\.)*")/g;

export class Lifted {
  readonly packings: Packings;
  /** All files of the candidate. */
  readonly files: ReadonlySet<string>;
  private readonly root: string;
  private readonly byId: Map<string, string[]>;
  private readonly parsed = new Map<string, ParsedSource | undefined>();

  constructor(root: string, files: readonly string[], packings: Packings) {
    this.root = root;
    this.files = new Set(files);
    this.packings = packings;
    this.byId = Map.groupBy(Object.keys(packings), (file) => String(packings[file]?.id));
  }

  read(file: string): string {
    return readFileSync(path.join(this.root, file), 'utf8');
  }

  parse(file: string): ParsedSource | undefined {
    if (!this.parsed.has(file)) {
      const outcome = isScriptFile(file) ? tryParse(file, this.read(file)) : undefined;
      this.parsed.set(file, outcome?.ok ? outcome.source : undefined);
    }
    return this.parsed.get(file);
  }

  /** The files that a script has in its tables. */
  rootsIn(script: string): Set<string> {
    const text = this.files.has(script) ? this.read(script) : '';
    return new Set([...text.matchAll(NAMED)].map(([, name = '']) => JSON.parse(name) as string));
  }

  /** Two loaders on one site may give an id to two modules. `near` are the asker's neighbours. */
  withId(id: string, near: ReadonlySet<string>): string | undefined {
    const all = this.byId.get(id) ?? [];
    const own = all.find((file) => near.has(this.packings[file]?.partOf ?? file));
    return own ?? (all.length === 1 ? all[0] : undefined);
  }

  /** Each import of a file, with the file that it leads to. */
  loadsIn(file: string): { load: Load; target: string }[] {
    const parsed = this.parse(file);
    return (parsed ? loadsOf(parsed) : [])
      .map((load) => ({ load, target: path.posix.join(file, '..', load.specifier) }))
      .filter(({ target }) => this.files.has(target));
  }

  /** The files of one factory, and the other modules that it runs, in their order. */
  factoryOf(root: string): { parts: Set<string>; imported: Set<string> } {
    const [parts, imported] = [new Set<string>(), new Set<string>()];
    const enter = (file: string): void => {
      parts.add(file);
      for (const { load, target } of this.loadsIn(file)) {
        if (parts.has(target) || load.kind === 'dynamic' || load.kind === 'require') continue;
        const packing = this.packings[target];
        if (!packing || packing.partOf === root) enter(target);
        else imported.add(target);
      }
    };
    enter(root);
    return { parts, imported };
  }

  /** The name under which a file exports what the loader has under `key`. */
  nameOf(file: string, key: string): string | undefined {
    const { exports } = this.packings[file] ?? {};
    return exports ? Object.keys(exports).find((name) => exports[name] === key) : key;
  }
}
