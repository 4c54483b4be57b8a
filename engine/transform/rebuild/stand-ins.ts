// Files that are written in place of what no map holds: those that gave a bundle no code, such as
// files of re-exports, and the deployed code of a module whose source cannot be used.
import path from 'node:path';
import type { Node } from '../../code/walk.ts';
import type { MappedSource } from './bundles.ts';
import type { Cut, Spell } from './cut.ts';
import type { SourcePool } from './pool.ts';
import type { Use } from './uses.ts';

export const STYLE_FILE = /\.(css|s[ac]ss|less|styl)$/i;
export const ASSET_FILE =
  /\.(png|jpe?g|gif|svg|webp|avif|ico|woff2?|[ot]tf|eot|mp[34]|ogg|wav|webm|wasm|glb|gltf|html|pdf)$/i;

export function isAssetFile(file: string): boolean {
  return ASSET_FILE.test(file) || STYLE_FILE.test(file);
}

export interface Forward {
  /** A path among the sources. */
  readonly from: string;
  /** The export that it is there, or `*` for the whole module. */
  readonly imported: string;
  readonly isType?: boolean;
}

/** An export: another module's, an expression of the deployed code, or code that is made up. */
export type Given =
  | Forward
  | { readonly node: Node }
  | { readonly code: string }
  | { readonly isLostType: true };

export interface StandIn {
  readonly path: string;
  readonly purpose: string;
  /** The source whose deployed code it holds. */
  readonly replaces?: MappedSource;
  readonly cut: Cut;
  /** The exports that other modules ask for, with their uses there. */
  readonly wanted: Map<string, Use[]>;
  readonly exports: Map<string, Given>;
  /** What the deployed code takes from other modules, by its name for it. */
  readonly imports: Map<string, Forward>;
  /** The CommonJS modules that it calls for, by its name for the function. */
  readonly loaders: Map<string, string>;
  /** Its name for webpack's `require`, and each module that it asks that for. */
  webpack?: { readonly name: string; readonly modules: Map<string, string> };
  /** Modules that it loads only so that they run. */
  readonly effects: Set<string>;
  /** The function that a CommonJS file calls for its exports. */
  loader?: string;
}

export const WEBPACK_RUNTIME_FILE = 'deployed/webpack-require.cjs';

function looseName(file: string): string {
  const stem = file.replace(/(\/index)?\.\w+$/, '');
  return path.posix.basename(stem).replace(/[-_]/g, '').toLowerCase();
}

/** Where a lost file of re-exports at `target` got `name` from, if only one file can be meant. */
export function findForward(pool: SourcePool, target: string, name: string): Forward | undefined {
  const stem = target.replace(/\.[cm]?[jt]sx?$/, '').replace(/\/index$/, '');
  const isVendor = stem.includes('node_modules/');
  const all =
    name === 'default' ? [] : pool.exportersOf(name).filter((file) => file.isVendor === isVendor);
  const home = pool.packageOf(`${stem}/`)?.folder;
  const scope = isVendor ? [`node_modules/@${path.posix.basename(stem)}`] : [];
  for (const folder of [stem, home ?? path.posix.dirname(stem), ...scope]) {
    const near = all.filter((file) => folder === '.' || file.path.startsWith(`${folder}/`));
    const namesakes = near.filter((file) => looseName(file.path) === looseName(name));
    const declarers = near.filter((file) => pool.factsOf(file)?.exported.includes(name));
    const [from, second] = [namesakes, declarers, near].find(({ length }) => length > 0) ?? [];
    if (from) return second ? undefined : { from: from.path, imported: name };
  }
  const [namesake, second] = (pool.packageOf(`${stem}/`)?.files ?? pool.ownFiles).filter(
    (file) => file.path.startsWith(`${stem}/`) && looseName(file.path) === looseName(name),
  );
  const hasDefault = namesake && !second && pool.factsOf(namesake)?.exported.includes('default');
  return hasDefault ? { from: namesake.path, imported: 'default' } : undefined;
}

function clause(from: string, to: string): string {
  const spelled = [from, to].map((name) => (/^[\w$]+$/.test(name) ? name : JSON.stringify(name)));
  return from === to ? `{ ${spelled[0]} }` : `{ ${spelled.join(' as ')} }`;
}

function formatExport({ cut }: StandIn, name: string, given: Given, spell: Spell): string {
  if ('from' in given) {
    const names = given.imported === '*' ? `* as ${name}` : clause(given.imported, name);
    return `export ${given.isType ? 'type ' : ''}${names} from ${spell(given.from)};`;
  }
  if ('isLostType' in given) return `export type ${name} = any;`;
  if ('node' in given && given.node.type === 'Identifier' && given.node.name !== 'undefined')
    return `export ${clause(given.node.name, name)};`;
  const code = 'code' in given ? given.code : cut.textOf(given.node, spell);
  if (name === 'default') return `export default ${code};`;
  // The deployed code may have a variable of that name.
  const local =
    cut.isEmpty && /^[A-Z]/.test(name) ? name : `${name.replace(/[^\w$]/g, '_')}$export`;
  if (local === name) return `export const ${name} = ${code};`;
  return `const ${local} = ${code};\nexport ${clause(local, name)};`;
}

/** `order` sorts the paths that it loads, since that decides which of them runs first. */
export function formatStandIn(standIn: StandIn, spell: Spell, order: readonly string[]): string {
  const { purpose, cut, exports, imports, loaders, webpack, effects, loader } = standIn;
  const isCommonJs = standIn.path.endsWith('.cjs');
  const loads = new Map(order.map((target) => [target, [] as string[]]));
  const rest: string[] = [];
  for (const [local, { from, imported }] of imports) {
    const names = imported === '*' ? `* as ${local}` : clause(imported, local);
    const required = `require(${spell(from)})${imported === '*' ? '' : `.${imported}`}`;
    const line = isCommonJs
      ? `const ${local} = ${required};`
      : `import ${names} from ${spell(from)};`;
    loads.get(from)?.push(line);
  }
  for (const [name, given] of exports) {
    const line = formatExport(standIn, name, given, spell);
    (('from' in given && loads.get(given.from)) || rest).push(line);
  }
  for (const target of effects) {
    if (loads.get(target)?.length === 0) loads.get(target)?.push(`import ${spell(target)};`);
  }
  const lines = [...loads.values()].flat();
  for (const [local, target] of loaders)
    lines.push(`const ${local} = () => require(${spell(target)});`);
  const table = [...(webpack?.modules ?? [])].map(
    ([id, target]) => `  ${JSON.stringify(id)}: () => require(${spell(target)}),\n`,
  );
  const runtime = webpack
    ? `require(${spell(WEBPACK_RUNTIME_FILE)})({\n${table.join('')}})`
    : 'null';
  if (webpack?.name) lines.push(`const ${webpack.name} = ${runtime};`);
  lines.push(...cut.format(spell, runtime), ...rest);
  if (loader) lines.push(`module.exports = ${loader}();`);
  if (!isCommonJs && exports.size === 0) lines.push('export {};');
  return `// ${purpose.replace(/[\r\n\u2028\u2029]/g, ' ')}.\n${lines.join('\n')}\n`;
}

/** The modules that run before a stand-in does. */
export function loadsOfStandIn({ imports, exports, effects }: StandIn): string[] {
  const forwards = [...imports.values(), ...exports.values()].flatMap((given) =>
    'from' in given && !given.isType ? given.from : [],
  );
  return [...new Set([...forwards, ...effects])];
}
