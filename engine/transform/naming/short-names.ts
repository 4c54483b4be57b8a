// Gives an obfuscator's `_0x24fe54` a name that the eye can hold. It still counts as mangled.
import { type Binding, bindingsOf } from '../../code/bindings.ts';
import { type Scope, scopesOf } from '../../code/scope.ts';
import type { Allowlist } from '../../inspect/progress/allowlist.ts';
import { isMangledName, isObfuscatedName } from '../../inspect/progress/classify.ts';
import type { Project } from '../codemod/project/load.ts';
import { moduleGraphOf } from '../codemod/project/module-graph.ts';
import { isReservedName } from '../codemod/rename/identifier.ts';
import { isJsxTag } from '../codemod/rename/spelling.ts';
import { upperFirst } from './words.ts';

export interface ShortName {
  readonly file: string;
  readonly name: string;
}

/** `a` to `z`, then `aa`. */
function lettersAt(place: number): string {
  const letter = String.fromCharCode(97 + (place % 26));
  return place < 26 ? letter : lettersAt(Math.floor(place / 26) - 1) + letter;
}

/** Hands out short names in order, less those that are taken or that mean something. */
class Alphabet {
  readonly #names: string[] = [];
  readonly #spell: (letters: string) => string;
  readonly #isFree: (name: string) => boolean;
  #tried = 0;

  constructor(spell: (letters: string) => string, isFree: (name: string) => boolean) {
    this.#spell = spell;
    this.#isFree = isFree;
  }

  at(place: number): string {
    while (this.#names.length <= place) {
      const letters = lettersAt(this.#tried++);
      // Four letters would pass for a word.
      const name = this.#spell(letters.length > 3 ? `a${this.#tried}` : letters);
      if (this.#isFree(name)) this.#names.push(name);
    }
    return this.#names[place] as string;
  }
}

/**
 * A scope's letters go on from those of the scope around it, so none hides another. Exports and
 * JSX tags take capitals that are unique in the project, so that an importer can keep them.
 * Bindings that `hasBetter` come last in their scope, since few of them will need their letter.
 */
export function findShortNames(
  project: Project,
  files: readonly string[],
  allowlist: Allowlist,
  hasBetter: (binding: Binding) => boolean,
): Map<Binding, ShortName> {
  const graph = moduleGraphOf(project);
  const sources = files.flatMap((file) => project.files.get(file)?.source ?? []);
  const isWanted = (binding: Binding): boolean =>
    isObfuscatedName(binding.name) && !graph.originOf(binding);
  const found = new Map<Binding, ShortName>();
  if (!sources.some((source) => bindingsOf(source).all.some(isWanted))) return found;

  const taken = sources.map((source) => {
    const globals = scopesOf(source).global.through.map(({ identifier }) => identifier);
    return new Set([...bindingsOf(source).all, ...globals].map(({ name }) => name));
  });
  const isShort = (name: string): boolean =>
    isMangledName(name, allowlist) && !isReservedName(name);
  const capitals = new Alphabet(
    upperFirst,
    (name) => isShort(name) && taken.every((names) => !names.has(name)),
  );
  let capitalCount = 0;
  for (const [index, source] of sources.entries()) {
    const { file } = source;
    const letters = new Alphabet(String, (name) => isShort(name) && !taken[index]?.has(name));
    const exported = new Set([...graph.of(file).exports.values()].map(({ binding }) => binding));
    const byScope = Map.groupBy(bindingsOf(source).all.filter(isWanted), ({ scope }) => scope);
    const counts = new Map<Scope | null, number>();
    for (const scope of scopesOf(source).all) {
      let count = counts.get(scope.upper) ?? 0;
      const bindings = byScope.get(scope) ?? [];
      bindings.sort((a, b) => Number(hasBetter(a)) - Number(hasBetter(b)));
      for (const binding of bindings) {
        const isCapital = exported.has(binding) || isJsxTag(binding);
        const name = isCapital ? capitals.at(capitalCount++) : letters.at(count++);
        found.set(binding, { file, name });
      }
      counts.set(scope, count);
    }
  }
  return found;
}
