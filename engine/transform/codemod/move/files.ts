import fs from 'node:fs/promises';
import path from 'node:path';
import { bindingsOf } from '../../../code/bindings.ts';
import { type TextEdit, applyTextEdits } from '../../../code/edit.ts';
import { PAGE_FILE } from '../../../code/entry-page.ts';
import { isBare, relativeSpecifier, respell } from '../../../code/modules/specifiers.ts';
import { type Load, loadsOf } from '../../../code/modules/syntax.ts';
import type { ParsedSource } from '../../../code/parse.ts';
import { stringValueOf, walk } from '../../../code/walk.ts';
import type { SymbolRename } from '../../../protocol/ledger.ts';
import { decodeText, encodeText } from '../../../support/text.ts';
import { MODULE_MAP_FILE, PLACEHOLDER } from '../../../workspace/build/module-map.ts';
import { SITE_MAP_FILE, routeOfSource } from '../../../workspace/build/site-map.ts';
import type { Workspace } from '../../../workspace/layout.ts';
import { listCandidateFiles } from '../../../workspace/tree.ts';
import { decodePath } from '../../../workspace/urls.ts';
import { SOURCES_FILE } from '../../rebuild/authored.ts';
import type { Project } from '../project/load.ts';
import { ledgerSymbolTest } from '../project/symbols.ts';
import type { MovePlan } from './declarations.ts';

/** The text of a string or a `url()` that may name a file. */
interface Mention extends TextEdit {
  /** An import goes through the build. Anything else is an address that the browser may follow. */
  readonly kind: 'static' | 'dynamic' | 'require' | 'address';
}

const LISTS_SOURCES = new Set([SITE_MAP_FILE, SOURCES_FILE, MODULE_MAP_FILE]);
const STYLE_OR_COMPONENT = /^src\/.*\.(css|s[ac]ss|less|vue|svelte|astro|mdx)$/i;
const QUOTED_PATH = /(?<=["'])[^"'\n]*[./][^"'\n]*(?=["'])|(?<=url\()[^"')\s]+(?=\))/g;

/** Gives files under `src/` new paths, and follows them in all that names them. */
export async function planFileRenames(
  workspace: Pick<Workspace, 'candidateRoot'>,
  project: Project,
  paths: ReadonlyMap<string, string>,
): Promise<MovePlan> {
  const edits = new Map<string, Buffer | null>();
  for (const old of paths.keys()) edits.set(old, null);
  for (const file of await listCandidateFiles(workspace)) {
    const script = project.files.get(file);
    const isText = script || STYLE_OR_COMPONENT.test(file) || isAtRoot(file);
    if (!isText && !paths.has(file)) continue;
    const bytes = script
      ? encodeText(script.source.text, script.stored)
      : await fs.readFile(path.join(workspace.candidateRoot, file));
    const { text, ...stored } = decodeText(bytes);
    const changes = isText ? editsIn(project, file, text, paths) : [];
    if (changes.length === 0 && !paths.has(file)) continue;
    const content = changes.length > 0 ? encodeText(applyTextEdits(text, changes), stored) : bytes;
    edits.set(paths.get(file) ?? file, content);
  }
  return { edits, renames: [...paths].flatMap(([old, now]) => symbolsOf(project, old, now)) };
}

function isAtRoot(file: string): boolean {
  return file === PAGE_FILE || LISTS_SOURCES.has(file) || /^vite\.config\.\w+$/.test(file);
}

function symbolsOf(project: Project, file: string, toFile: string): SymbolRename[] {
  const source = project.files.get(file)?.source;
  if (!source) return [];
  const isSymbol = ledgerSymbolTest(source);
  return bindingsOf(source)
    .all.filter((binding) => binding.kind !== 'import' && isSymbol(binding))
    .map(({ name }) => ({ file, from: name, to: name, toFile }));
}

function editsIn(
  project: Project,
  file: string,
  text: string,
  paths: ReadonlyMap<string, string>,
): TextEdit[] {
  if (isAtRoot(file)) return editsOfRootFile(file, text, paths);
  const source = project.files.get(file)?.source;
  const kind = /\.css$/i.test(file) ? 'address' : 'static';
  const mentions: Mention[] = source
    ? mentionsIn(source)
    : [...text.matchAll(QUOTED_PATH)].map(({ 0: found, index }) => {
        return { start: index, end: index + found.length, text: found, kind };
      });
  const inTables = text.includes(`${PLACEHOLDER}(`) ? editsOfRootFile(file, text, paths) : [];
  const inImports = mentions.flatMap((mention) => {
    const now = respelt(project, file, mention, paths);
    return now === mention.text ? [] : { start: mention.start, end: mention.end, text: now };
  });
  const isInTable = ({ start }: TextEdit): boolean =>
    /\$module\(\s*.$/.test(text.slice(Math.max(0, start - 200), start));
  return [...inImports, ...inTables.filter(isInTable)];
}

/** These name a source by its whole path. */
export function editsOfRootFile(
  file: string,
  text: string,
  paths: ReadonlyMap<string, string>,
): TextEdit[] {
  const pattern = /(?<=["']\.?\/?)src\/[^"'?#\n]+|(?<==\.?\/?)src\/[^"'?#\s>]+/g;
  const isPage = file === PAGE_FILE;
  return [...text.matchAll(pattern)].flatMap(({ 0: found, index }) => {
    const now = paths.get(isPage ? decodePath(found) : found);
    // The keys of site.json are the URLs, which stay.
    const isUrl = file === SITE_MAP_FILE && /^"\s*:/.test(text.slice(index + found.length));
    if (now === undefined || isUrl) return [];
    return { start: index, end: index + found.length, text: isPage ? encodeURI(now) : now };
  });
}

/** Turbopack's `require.i("./a.js")`, where it could not become an import. */
function interopLoadsOf({
  text,
}: ParsedSource): Pick<Load, 'start' | 'end' | 'specifier' | 'kind'>[] {
  return [...text.matchAll(/(?<=\brequire\.i\(\s*)"(\.[^"\n]+)"/g)].map((found) => {
    const { 0: literal, 1: specifier = '', index: start } = found;
    return { start, end: start + literal.length, specifier, kind: 'require' };
  });
}

function mentionsIn(source: ParsedSource): Mention[] {
  const mentions = [...loadsOf(source), ...interopLoadsOf(source)].map(
    ({ start, end, specifier, kind }): Mention => {
      const inside = { start: start + 1, end: end - 1, text: specifier };
      return { ...inside, kind: kind === 'export-all' ? 'static' : kind };
    },
  );
  if (!source.text.includes('import.meta.url')) return mentions;
  walk(source.program, (node) => {
    if (node.type !== 'NewExpression') return;
    const [address, base] = node.arguments;
    const text = stringValueOf(address);
    if (!address || text === undefined || !base) return;
    if (source.text.slice(base.start, base.end) !== 'import.meta.url') return;
    mentions.push({ start: address.start + 1, end: address.end - 1, text, kind: 'address' });
  });
  return mentions;
}

function respelt(
  { resolver, siteMap }: Project,
  file: string,
  { text, kind }: Mention,
  paths: ReadonlyMap<string, string>,
): string {
  // The map leads to a URL, which stays, or to a path, which changes in the page.
  if (kind !== 'address' && isBare(text) && resolver?.isMapped(file, text)) return text;
  const found = kind === 'address' ? resolver?.address(file, text) : resolver?.import(file, text);
  const target = found?.kind === 'file' && found.file.startsWith('src/') ? found.file : undefined;
  const importer = paths.get(file) ?? file;
  if (target === undefined) {
    // A route's imports are relative to its URL. Those of any other file go by its folder.
    const goesByFolder = kind === 'dynamic' && importer !== file && !routeOfSource(siteMap, file);
    return goesByFolder ? respell(text, file, importer) : text;
  }
  const isAnchored = kind !== 'address' && (isBare(text) || text.startsWith('/'));
  if (!paths.has(target) && (importer === file || isAnchored)) return text;
  const route = routeOfSource(siteMap, target);
  const [, written = '', query = ''] = /^(.[^?#]*)(.*)$/s.exec(text) ?? [];
  const isByUrl = kind === 'address' || (written.startsWith('/') && !written.startsWith('/src/'));
  // Any other spelling would have a classic script bundled, and its globals hidden.
  const isFromClassic = kind === 'dynamic' && routeOfSource(siteMap, file)?.type === 'classic';
  // The build leaves the `require` of a deployed script as it is written.
  const own = kind === 'require' ? routeOfSource(siteMap, file) : undefined;
  if (route && (isByUrl || isFromClassic || (own && !own.bundle))) return text;
  const now = relativeSpecifier(importer, paths.get(target) ?? target);
  const hasNoEnding = !/\.\w+$/.test(written);
  return (hasNoEnding ? now.replace(/(\/index)?\.(m?[jt]s|[jt]sx)$/, '') : now) + query;
}
