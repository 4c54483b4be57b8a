import type { Scenario } from '../../protocol/scenario.ts';
import { pairUp } from '../match/pair-up.ts';
import type { Evidence } from './evidence.ts';

/** The candidate's name for a class of the donor. */
export type ClassRenames = ReadonlyMap<string, string>;

export const CLASS_ATTRIBUTE = /(?<= class=")[^"]*(?=")/;

function classesIn({ lines }: Evidence): string[] {
  const values = lines.snapshot.flatMap(
    (line) => (line.startsWith('<') && CLASS_ATTRIBUTE.exec(line)?.[0]) || [],
  );
  return [...new Set(values.flatMap((value) => value.match(/\S+/g) ?? []))];
}

/**
 * Classes whose old name is nowhere in the candidate, whose new name is nowhere in the donor, and
 * that the style sheets of both name as often and at the same place.
 */
export function findClassRenames(donor: Evidence, candidate: Evidence): ClassRenames {
  const [before, after] = [donor, candidate].map((evidence) => {
    const uses = new Map(evidence.styledClasses);
    const unstyled = classesIn(evidence).filter((name) => !uses.has(name));
    return {
      lists: [[...uses.keys()], unstyled],
      uses,
      all: new Set([...uses.keys(), ...unstyled]),
    };
  });
  const renames = new Map<string, string>();
  if (!before || !after) return renames;
  for (const [index, oldNames] of before.lists.entries()) {
    const newNames = after.lists[index] ?? [];
    for (const pairing of pairUp(oldNames, newNames, [(name) => name])) {
      const [from, to] = [oldNames[pairing.donor], newNames[pairing.candidate]];
      if (pairing.lacking || !from || !to || after.all.has(from) || before.all.has(to)) continue;
      if (before.uses.get(from) === after.uses.get(to)) renames.set(from, to);
    }
  }
  return renames;
}

export function renameInMarkup(lines: readonly string[], renames: ClassRenames): string[] {
  const rename = (value: string): string =>
    value.replace(/\S+/g, (name) => renames.get(name) ?? name);
  return lines.map((line) => (line.startsWith('<') ? line.replace(CLASS_ATTRIBUTE, rename) : line));
}

/** The same steps and masks, for a page with the new names. */
export function renameInScenario(scenario: Scenario, renames: ClassRenames): Scenario {
  const rename = (selector: string): string =>
    selector.replace(/"[^"]*"|'[^']*'|\.([\w-]+)/g, (whole, name: string) => {
      const renamed = renames.get(name);
      return renamed ? `[class~=${JSON.stringify(renamed)}]` : whole;
    });
  return {
    ...scenario,
    masks: scenario.masks.map((mask) => (typeof mask === 'string' ? rename(mask) : mask)),
    steps: scenario.steps.map((step) => {
      const places = ['target', 'from', 'to'].filter((field) => typeof step[field] === 'string');
      return {
        ...step,
        ...Object.fromEntries(places.map((field) => [field, rename(String(step[field]))])),
      };
    }),
  };
}
