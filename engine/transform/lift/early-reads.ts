// Follows the modules of a project in the order in which they run, to see what a cycle really reads early.
import { type Binding, bindingsOf } from '../../code/bindings.ts';
import { loadsOf } from '../../code/modules/syntax.ts';
import { routeOfSource } from '../../workspace/build/site-map.ts';
import type { Project } from '../codemod/project/load.ts';
import { moduleGraphOf } from '../codemod/project/module-graph.ts';
import { mentionsOf } from './variables/holders.ts';

type TargetsOf = (file: string) => readonly string[];

function orderFrom(root: string, targetsOf: TargetsOf): string[] {
  const order: string[] = [];
  const entered = new Set([root]);
  const path = [{ file: root, rest: targetsOf(root).toReversed() }];
  for (let step = path.at(-1); step; step = path.at(-1)) {
    const next = step.rest.pop();
    if (next === undefined) {
      order.push(step.file);
      path.pop();
    } else if (!entered.has(next)) {
      entered.add(next);
      path.push({ file: next, rest: targetsOf(next).toReversed() });
    }
  }
  return order;
}

function rootsOf({ files, resolver, siteMap }: Project, targetsOf: TargetsOf): Set<string> {
  const imported = new Set([...files.keys()].flatMap(targetsOf));
  const roots = [...files.keys()].filter(
    (file) => !imported.has(file) || routeOfSource(siteMap, file),
  );
  for (const [file, { source }] of files) {
    if (!source.text.includes('import(')) continue;
    for (const { kind, specifier } of loadsOf(source)) {
      const found = kind === 'dynamic' ? resolver?.import(file, specifier) : undefined;
      if (found?.kind === 'file') roots.push(found.file);
    }
  }
  return new Set(roots);
}

/** Tells whether another module can read an export before its own has finished, if that is known. */
export function findEarlyReads(
  project: Project,
  targetsOf: TargetsOf,
): (file: string, name: string) => boolean | undefined {
  const graph = moduleGraphOf(project);
  /** What a file's statements name, and what the code that a variable holds does. */
  const named = new Map<string | Binding, Binding[]>();
  for (const [file, { source }] of project.files) {
    if (source.sourceType !== 'module') continue;
    const mentions = bindingsOf(source)
      .all.filter(({ scope }) => scope.type === 'module')
      .flatMap(mentionsOf);
    for (const [holder, own] of Map.groupBy(mentions, (one) => one.holder ?? file)) {
      named.set(holder, [...new Set(own.map(({ binding }) => binding))]);
    }
  }

  const early = new Set<Binding | undefined>();
  const followed = new Set<string>();
  for (const root of rootsOf(project, targetsOf)) {
    const finished = new Set<string>();
    const reached = new Set<Binding>();
    for (const file of orderFrom(root, targetsOf)) {
      const pending = [...(named.get(file) ?? [])];
      for (let next = pending.pop(); next; next = pending.pop()) {
        if (reached.has(next)) continue;
        reached.add(next);
        const origin = graph.originOf(next);
        if (origin && !finished.has(origin.file)) early.add(origin.binding);
        for (const binding of origin ? [origin.binding] : (named.get(next) ?? []))
          pending.push(binding);
      }
      finished.add(file);
      followed.add(file);
    }
  }
  return (file, name) => {
    const { exports, escapesTo } = graph.of(file);
    const binding = exports.get(name)?.binding;
    if (binding && early.has(binding)) return true;
    return binding && !escapesTo && followed.has(file) ? false : undefined;
  };
}
