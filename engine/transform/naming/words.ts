export function wordsOf(name: string): string[] {
  return name.match(/[A-Z]{2,}s?\d*(?![a-z])|[A-Z]?[a-z]+\d*(?:D(?![a-z]))?|[A-Z]\d*|\d+/g) ?? [];
}

export function upperFirst(name: string): string {
  return name.charAt(0).toUpperCase() + name.slice(1);
}

/** `URLParser`, `url-parser` and `URL_PARSER` all give `urlParser`. */
export function camelCase(...parts: string[]): string {
  const words = parts.flatMap((part) => wordsOf(/[a-z]/.test(part) ? part : part.toLowerCase()));
  return words.map((word, index) => (index === 0 ? word.toLowerCase() : upperFirst(word))).join('');
}

export function pascalCase(...parts: string[]): string {
  return upperFirst(camelCase(...parts));
}

export function constantCase(...parts: string[]): string {
  return parts.flatMap(wordsOf).join('_').toUpperCase();
}

const IRREGULAR: Readonly<Record<string, string>> = {
  children: 'child',
  vertices: 'vertex',
  matrices: 'matrix',
  indices: 'index',
  leaves: 'leaf',
  axes: 'axis',
  caches: 'cache',
};

/** One member of a list with this name, or undefined where the name is no plural. */
export function singularOf(name: string): string | undefined {
  const words = wordsOf(name);
  const last = words.pop()?.toLowerCase() ?? '';
  if (/^(list|array|queue|stack)$/.test(last) && words.length > 0) {
    return singularOf(camelCase(...words)) ?? camelCase(...words);
  }
  let one = Object.hasOwn(IRREGULAR, last) ? IRREGULAR[last] : undefined;
  if (/[^aeiou]ies$/.test(last) && last !== 'series') one ??= `${last.slice(0, -3)}y`;
  if (/(ss|sh|ch|x|ias)es$/.test(last)) one ??= last.slice(0, -2);
  if (/..[^siua]s$/.test(last) && !/^(series|props|bounds)$/.test(last)) one ??= last.slice(0, -1);
  if (last === 'ids') one = 'id';
  return one && camelCase(...words, one);
}

/** A list of things with this name, or undefined where the name is no countable noun. */
export function pluralOf(name: string): string | undefined {
  if (/^[A-Z]|^(item|result|self|json|is[A-Z].*)$|(s|ed|ing|[dD]ata|\d)$/.test(name))
    return undefined;
  const words = wordsOf(name);
  const last = words.pop()?.toLowerCase() ?? '';
  const irregular = Object.keys(IRREGULAR).find((plural) => IRREGULAR[plural] === last);
  const regular = /(sh|ch|x)$/.test(last)
    ? `${last}es`
    : `${last.replace(/(?<=[^aeiou])y$/, 'ie')}s`;
  return camelCase(...words, irregular ?? regular);
}

/** The words after a leading verb: `getWorldMatrix` gives `worldMatrix`. */
export function afterVerb(name: string | undefined, verbs: RegExp): string | undefined {
  const [verb = '', ...rest] = wordsOf(name ?? '');
  if (!verbs.test(verb)) return undefined;
  const end = rest.findIndex((word) => /^(By|From|For|At|Of|With|In|If|To|On|Or|And)$/.test(word));
  return camelCase(...(end < 0 ? rest : rest.slice(0, end))) || undefined;
}

/** `x` alone counts as mangled, so a coordinate takes its owner's name: `positionX`. */
export function coordinateOf(owner: string | undefined, key: string): string | undefined {
  return owner && /^[xyz]$/.test(key) ? camelCase(owner) + key.toUpperCase() : undefined;
}

/** A shader's uniform without its prefix: `uTime` and `u_time` give `time`. */
export function withoutUniformPrefix(name: string): string {
  return /^u[A-Z_]/.test(name) ? camelCase(name.slice(1)) : name;
}

/** The telling part of a path or a package name: `./shapes/circle/index.js` gives `circle`. */
export function stemOf(specifier: string): string {
  const parts = specifier.replace(/[?#].*$/, '').split(/[\\/]/);
  const stems = parts.map((part) => part.replace(/(\.(min|esm?|module))*\.[cm]?[jt]sx?$/, ''));
  return stems.findLast((stem) => !/^(\.*|index|dist|lib|src|build|esm|cjs)$/.test(stem)) ?? '';
}

/** A look-up table from lines of the form `name: key key key`. */
export function tableOf(lines: string): ReadonlyMap<string, string> {
  const entries = lines.split(/[\n;]/).flatMap((line) => {
    const [name = '', keys = ''] = line.split(':');
    return (keys.match(/\S+/g) ?? []).map((key) => [key, name.trim()] as const);
  });
  return new Map(entries);
}
