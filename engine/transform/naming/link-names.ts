// Names what a bundler made to link the app with a package. The package itself has no name for it.
import { type Binding, bindingOf } from '../../code/bindings.ts';
import { parentOf } from '../../code/parents.ts';
import { type Node, propertyNameOf } from '../../code/walk.ts';
import type { Unit } from '../../packages/identify/outline.ts';
import type { Signature } from '../../packages/identify/signature-file.ts';

export interface Link {
  readonly unit: Unit;
  /** Of the file that holds it. */
  readonly text: string;
  readonly binding: Binding;
  readonly importers: readonly Binding[];
}

/** By the folder of `src/vendor/` that holds them. */
const HELPERS: Record<string, readonly (readonly [name: string, code: RegExp])[]> = {
  bundler: [
    ['__commonJS', /\{\s*exports: \{\}/],
    ['getDefaultExportFromCjs', /hasOwnProperty\.call\(\w+, .default.\)/],
    ['__toESM', /\.__esModule\b[^]*["'`]default["'`]/],
    ['__toCommonJS', /["'`]__esModule["'`]/],
  ],
  vite: [['__vitePreload', /Unable to preload CSS for/]],
};

const codeOf = (text: string, { start, end }: Unit): string => text.slice(start, end);

export function hasHelpers(folder: string): boolean {
  return Object.hasOwn(HELPERS, folder);
}

export function nameHelpers<One extends Link>(
  links: readonly One[],
  folder: string,
): Map<One, string> {
  const names = new Map<One, string>();
  for (const link of links) {
    const [name] =
      HELPERS[folder]?.find(([, code]) => code.test(codeOf(link.text, link.unit))) ?? [];
    if (name) names.set(link, name);
  }
  return names;
}

/** `load()`, `toEsm(load(), 1)` or `defaultOf(loaded)`. */
function isLoad(node: Node | null | undefined): boolean {
  if (node?.type !== 'CallExpression' || node.callee.type !== 'Identifier') return false;
  const [first] = node.arguments;
  return !first || isLoad(first.type === 'Identifier' ? valueOf(bindingOf(first), node) : first);
}

/** What a variable starts with, if it is declared before `user`. */
function valueOf(binding: Binding | undefined, user?: Node): Node | null | undefined {
  const node = binding?.defs[0]?.node;
  const isEarlier = node?.type === 'VariableDeclarator' && node.end <= (user?.start ?? Infinity);
  return isEarlier ? node.init : undefined;
}

function isJsxRuntime({ unit, text, importers }: Link): boolean {
  const members = importers.flatMap(({ references }) =>
    references.map(({ identifier }) => propertyNameOf(parentOf(identifier) as Node)),
  );
  return (
    members.some((member) => /^jsxs?$/.test(member ?? '')) ||
    [unit, ...unit.uses].some((one) => /\.jsxs?\s*=[^=]/.test(codeOf(text, one)))
  );
}

function camelCase(packageName: string): string {
  return packageName
    .replace(/^@.*\//, '')
    .replaceAll(/\W+(.?)/g, (_all, letter: string) => letter.toUpperCase());
}

/** `React` for what a CommonJS package exports, and `requireReact` for the function that loads it. */
export function nameCommonJs<One extends Link>(
  links: readonly One[],
  { name, globals, isOneModule }: Signature,
): Map<One, string> {
  const names = new Map<One, string>();
  if (!isOneModule) return names;
  const loaders = links.filter(({ unit }) => unit.setsExports && unit.functions > 0);
  for (const kind of [links.filter(({ binding }) => isLoad(valueOf(binding))), loaders]) {
    for (const link of kind) {
      // Of several modules of a package, it is not known which is the main one.
      const main =
        globals?.find(({ length }) => length > 2) ?? (kind.length === 1 && camelCase(name));
      const stem = isJsxRuntime(link) ? 'jsxRuntime' : main;
      if (!stem) continue;
      names.set(link, kind === loaders ? `require${stem[0]?.toUpperCase()}${stem.slice(1)}` : stem);
    }
  }
  return names;
}
