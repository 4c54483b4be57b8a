import type { ParsedSource } from '../../../code/parse.ts';
import type { Origin } from '../file-namer.ts';
import type { Origins } from '../origins.ts';
import type { Body } from './extract.ts';
import type { Bundler, Id } from './find.ts';
import type { Link } from './links.ts';
import type { NamedModule } from './named.ts';

/**
 * How far a factory is taken apart. Where one does not match, the next is tried.
 * `cut` leaves a `require` inside an expression where it is, and `module` makes one file.
 */
const LEVELS = ['split', 'cut', 'module', 'common', 'exported', 'stays'] as const;

export type Level = (typeof LEVELS)[number];

/** One factory of a table, or an entry that stands beside its loader. */
export interface TableModule {
  /** The script that holds it. */
  readonly script: string;
  readonly bundler: Bundler;
  /** None for an entry. */
  readonly ids: readonly Id[];
  readonly expression: string;
  /** The code around it is strict. */
  readonly inStrictCode: boolean;
  readonly body?: Body;
  readonly links: readonly Link[];
  /** By id, what it calls the modules that it asks for. */
  readonly specifiers: ReadonlyMap<string, string>;
  readonly mapped?: Origins;
  /** The modules that its ids mean. */
  neighbours: ReadonlyMap<string, TableModule>;
  /** The same module in another chunk, whose file it shares. */
  twin?: TableModule;
  /** What an AMD or SystemJS module is as an ES module, as long as that matches. */
  named?: NamedModule;
  origin: Origin;
  level: Level;
  /** Why it is no ES module. */
  reason?: string;
}

export function isAtLeast({ level }: TableModule, least: Level): boolean {
  return LEVELS.indexOf(level) <= LEVELS.indexOf(least);
}

/** Lowers a module to a level, unless it is lower already. */
export function lower(module: TableModule, level: Level, reason: string): void {
  if (!isAtLeast(module, level) || module.level === level) return;
  module.level = level;
  module.reason = reason;
}

/** Lowers an ES module of some files by one level. */
export function lowerByOne(module: TableModule, files: number, reason: string): void {
  const next =
    module.level === 'split' ? 'cut' : module.level === 'cut' && files > 1 ? 'module' : 'common';
  lower(module, next, reason);
}

/** The code of a module that has been found to have a body. */
export function sourceOf({ body }: TableModule): ParsedSource {
  return (body as Body).source;
}

export function labelOf({ ids, script }: TableModule): string {
  return ids.length > 0 ? `module ${ids.join(', ')} of ${script}` : `the entry of ${script}`;
}

/** The module behind an id, if it has a file that can be imported. */
export function targetOf(importer: TableModule, id: Id): TableModule | undefined {
  const module = importer.neighbours.get(String(id));
  if (!module || module === importer) return undefined;
  // A CommonJS file has one id.
  const isFirst = String(module.ids[0]) === String(id);
  return isAtLeast(module, isFirst ? 'common' : 'module') ? module : undefined;
}
