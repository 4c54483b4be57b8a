import path from 'node:path';
import { TraceMap, originalPositionFor } from '@jridgewell/trace-mapping';
import { decodeHtml, listElements } from '../../code/html.ts';
import { type Position, lineIndexOf } from '../../code/positions.ts';
import type { GlStackFrame } from '../../protocol/gl-frame.ts';
import { listFiles } from '../../support/files.ts';
import { isInside, relativePosix } from '../../support/paths.ts';
import { decodeText } from '../../support/text.ts';
import { respond } from '../../browser/page/respond.ts';
import type { Workspace } from '../../workspace/layout.ts';
import { type Site, folderSite } from '../../workspace/site.ts';

/** Gives a call of a stack its file in the workspace, where that can be told for certain. */
export type Locator = (frame: GlStackFrame) => Promise<GlStackFrame>;

type Place = Position & { readonly file: string };
type Finder = (position: Position) => Place | undefined;

const SCRIPT_FILE = /\.([cm]?[jt]sx?|download)$/;

function plainText(text: string): string {
  return text.replace(/\r\n?/g, '\n');
}

/** Each script in a folder, by its text. Of two equal files, the first counts. */
async function indexScripts(folder: string, wanted: RegExp): Promise<Map<string, string>> {
  const site = folderSite(folder);
  const scripts = new Map<string, string>();
  const files = await listFiles(folder, { skip: (file) => !wanted.test(file) });
  for (const file of files.filter((name) => SCRIPT_FILE.test(name)).reverse()) {
    const bytes = await site.read(file);
    if (bytes) scripts.set(plainText(decodeText(bytes).text), file);
  }
  return scripts;
}

function once<Value>(make: () => Value): () => Value {
  let value: Value | undefined;
  return () => (value ??= make());
}

/** The build either copies a script as it is, or leaves a source map beside it. */
function candidateFinders({ candidateRoot }: Workspace, site: Site) {
  const sources = once(() => indexScripts(candidateRoot, /^(src|public)(\/|$)/));
  const built = once(() => indexScripts(site.folder, /./));

  async function inScript(text: string, file: string | undefined): Promise<Finder> {
    const copied = (await sources()).get(text);
    if (copied) return (position) => ({ ...position, file: copied });
    const mapFile = file && (await site.read(`${file}.map`));
    if (!mapFile) return () => undefined;
    const map = new TraceMap(mapFile.toString());
    return ({ line, column }) => {
      const found = originalPositionFor(map, { line, column: column - 1 });
      if (found.source === null) return undefined;
      const source = path.resolve(site.folder, path.dirname(file), found.source);
      if (!isInside(candidateRoot, source) || isInside(site.folder, source)) return undefined;
      const place = { line: found.line, column: found.column + 1 };
      return { ...place, file: relativePosix(candidateRoot, source) };
    };
  }

  async function inPage(html: string): Promise<Finder> {
    const lines = lineIndexOf(html);
    const ownPage = await folderSite(candidateRoot).read('index.html');
    const ownHtml = plainText(decodeHtml(ownPage ?? Buffer.alloc(0)).text);
    const scripts = listElements(html).filter(({ tag }) => tag === 'script');
    const finders = scripts.map(async ({ content: { start, end } }): Promise<Finder> => {
      const text = html.slice(start, end);
      const inner = lineIndexOf(text);
      const find = await inScript(text, (await built()).get(text));
      const ownStart = ownHtml.indexOf(text);
      return (position) => {
        const offset = lines.offsetAt(position) - start;
        if (offset < 0 || offset >= text.length) return undefined;
        if (ownStart < 0) return find(inner.positionAt(offset));
        return { ...lineIndexOf(ownHtml).positionAt(ownStart + offset), file: 'index.html' };
      };
    });
    const all = await Promise.all(finders);
    return (position) => all.map((find) => find(position)).find(Boolean);
  }

  return (file: string, body: Buffer): Promise<Finder> =>
    /\.html?$/i.test(file)
      ? inPage(plainText(decodeHtml(body).text))
      : inScript(plainText(decodeText(body).text), file);
}

export function sourceLocator(workspace: Workspace, site: Site, isDonor: boolean): Locator {
  const inCandidate = candidateFinders(workspace, site);
  const finders = new Map<string, Promise<Finder | undefined>>();

  async function finderOf(url: string): Promise<Finder | undefined> {
    if (!url.startsWith('http')) return undefined;
    const served = await respond(site, { method: 'GET', url, isNavigation: true });
    if (served?.status !== 200 || !served.file) return undefined;
    if (!isDonor) return inCandidate(served.file, served.body);
    const file = relativePosix(workspace.root, path.join(site.folder, served.file));
    return (position) => ({ ...position, file });
  }

  return async (frame) => {
    const { url, line, column } = frame;
    // A map that cannot be read leaves the call at its URL.
    const finder = finders.get(url) ?? finderOf(url).catch(() => undefined);
    finders.set(url, finder);
    return { ...frame, ...(line > 0 && (await finder)?.({ line, column })) };
  };
}
