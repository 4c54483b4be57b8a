// A module's exports can be used before it has run only through a cycle of imports.
import { isBare } from '../../code/modules/specifiers.ts';
import { loadOf } from '../../code/modules/syntax.ts';
import { routeOfSource } from '../../workspace/build/site-map.ts';
import type { Project } from '../codemod/project/load.ts';
import { withJoined } from '../modules/tables/joined.ts';
import { findEarlyReads } from './early-reads.ts';

/** Stands for a module outside the project, which may import any route. */
const UNKNOWN = '\0';

interface Link {
  readonly target: string;
  readonly names: readonly string[];
}

function linksOf({ files, resolver }: Project, file: string): Link[] {
  return (files.get(file)?.source.program.body ?? []).flatMap((statement) => {
    const load = loadOf(statement);
    const found = load && resolver?.import(file, load.specifier);
    if (!load || found?.kind === 'package' || found?.kind === 'uninstalled') return [];
    const isKnown = found?.kind === 'file' && !found.file.startsWith('public/');
    const names = load.kind === 'export-all' ? ['*'] : load.takes.map(({ name }) => name);
    const link = { target: isKnown ? found.file : UNKNOWN, names };
    // Match does not follow an import map.
    return isKnown && isBare(load.specifier) ? [link, { target: UNKNOWN, names }] : link;
  });
}

/** By file, the exports that can be used before it has run. `*` stands for all of them. */
export function findEarlyExports(project: Project): Map<string, Set<string>> {
  const links = new Map([...project.files.keys()].map((file) => [file, linksOf(project, file)]));
  const targetsOf = (file: string): string[] => links.get(file)?.map(({ target }) => target) ?? [];
  const reach = new Map(
    [...links.keys()].map((file) => {
      const reached = new Set(targetsOf(file));
      for (const one of reached) for (const next of targetsOf(one)) reached.add(next);
      return [file, reached];
    }),
  );
  const hasCycle = [...reach].some(([file, reached]) => reached.has(file));
  const isReadEarly = hasCycle ? findEarlyReads(project, targetsOf) : undefined;
  const early = new Map([...links.keys()].map((file) => [file, new Set<string>()]));
  for (const [file, reached] of reach) {
    for (const { target, names } of links.get(file) ?? []) {
      // A cycle can call a hoisted function before its module has loaded what lies outside the cycle.
      const isInCycle = reach.get(target)?.has(file);
      for (const name of names) {
        if (isReadEarly?.(target, name) ?? isInCycle) early.get(target)?.add(name);
      }
    }
    // A route in a cycle offers early whatever it is bundled with.
    if (routeOfSource(project.siteMap, file)?.type !== 'module') continue;
    if (!reached.has(file) && !reached.has(UNKNOWN)) continue;
    const bundled = new Set([file]);
    for (const one of bundled) {
      early.get(one)?.add('*');
      for (const next of targetsOf(one))
        if (!routeOfSource(project.siteMap, next)) bundled.add(next);
    }
  }
  for (const file of packedEarly(project)) early.get(file)?.add('*');
  return early;
}

/**
 * The files of factories that hand their loader getters before they run. Match cannot know that
 * none is called at once. A factory whose variables are all built as `var` needs no such care.
 */
function packedEarly(project: Project): Set<string> {
  const { packings = {} } = project;
  const early = Object.entries(packings).filter(
    ([file, { start = [], afterImports = {}, partOf = file }]) => {
      const hasGetters = [start, ...Object.values(afterImports)]
        .flat()
        .some((code) => code.includes('<%'));
      return hasGetters && !packings[partOf]?.var;
    },
  );
  return withJoined(
    project,
    early.map(([file]) => file),
  );
}
