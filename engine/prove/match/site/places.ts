// Leads from a place in the build back to the project's file. It serves people, never a verdict.
import fs from 'node:fs/promises';
import path from 'node:path';
import { TraceMap, originalPositionFor, LEAST_UPPER_BOUND } from '@jridgewell/trace-mapping';
import type { Span } from '../../../code/edit.ts';
import { attributeOf, listElements } from '../../../code/html.ts';
import { type LineIndex, type Position, lineIndexOf } from '../../../code/positions.ts';
import { readIfExists } from '../../../support/files.ts';
import { relativePosix } from '../../../support/paths.ts';
import { decodeText } from '../../../support/text.ts';
import { type SiteMap, readSiteMap, routeOfSource } from '../../../workspace/build/site-map.ts';
import { plainNameOf } from '../../../workspace/hosting.ts';
import type { Workspace } from '../../../workspace/layout.ts';
import type { Site } from '../../../workspace/site.ts';
import { listCandidateFiles } from '../../../workspace/tree.ts';
import { decodePath } from '../../../workspace/urls.ts';

export interface Place extends Position {
  /** Relative to the project. */
  readonly file: string;
}

/** Undefined for code that the bundler wrote. */
type Finder = (offset: number) => Promise<Place | undefined>;

interface Source {
  readonly text: string;
  readonly lines: LineIndex;
}

const CLUE_LENGTH = 60;

export class Places {
  /** Where a build with maps leaves a copy of each block that it puts in the page. */
  readonly inlined = new Set<string>();
  private readonly root: string;
  private readonly site: Site;
  private readonly siteMap: SiteMap | undefined;
  private readonly files: readonly string[];
  private readonly sources = new Map<string, Promise<Source>>();
  private readonly finders = new Map<string, Promise<Finder>>();

  private constructor(
    root: string,
    files: readonly string[],
    site: Site,
    siteMap: SiteMap | undefined,
  ) {
    this.root = root;
    this.files = files;
    this.site = site;
    this.siteMap = siteMap;
  }

  static async of(workspace: Workspace, site: Site): Promise<Places> {
    const root = await fs.realpath(workspace.candidateRoot);
    const siteMap = await readSiteMap(workspace);
    const places = new Places(root, await listCandidateFiles(workspace), site, siteMap);
    for (const element of listElements((await places.read('index.html')).text)) {
      if (!element.attributes.has('data-inline')) continue;
      const link = attributeOf(element, 'src') ?? attributeOf(element, 'href') ?? '';
      const source = decodePath(link).replace(/^\.?\//, '');
      places.inlined.add(routeOfSource(siteMap, source)?.url ?? source.slice('src/'.length));
    }
    return places;
  }

  /** The file of the project that a URL is made from. */
  sourceOf(url: string): string {
    const { routes = {}, page = 'index.html' } = this.siteMap ?? {};
    const route = routes[url] ?? routes[plainNameOf(url)];
    if (route) return route.source;
    if (url === page) return 'index.html';
    return this.files.includes(`src/${url}`) ? `src/${url}` : `public/${url}`;
  }

  read(file: string): Promise<Source> {
    const source =
      this.sources.get(file) ??
      readIfExists(path.join(this.root, file)).then((bytes) => {
        const text = bytes ? decodeText(bytes).text : '';
        return { text, lines: lineIndexOf(text) };
      });
    this.sources.set(file, source);
    return source;
  }

  async find(url: string, text: string, offset: number, inline?: Span): Promise<Place | undefined> {
    const key = `${inline?.start} ${url}`;
    const finder =
      this.finders.get(key) ?? (inline ? this.inPage(url, text, inline) : this.inFile(url, text));
    this.finders.set(key, finder);
    return (await finder)(offset);
  }

  private async inPage(page: string, text: string, { start, end }: Span): Promise<Finder> {
    const code = text.slice(start, end);
    for (const url of this.inlined) {
      const built = decodeText((await this.site.read(url)) ?? Buffer.alloc(0)).text;
      if (
        built.replace(/\r\n?/g, '\n') !== code.replace(/<\\(?=\/(script|style))/gi, '<') &&
        built !== code
      )
        continue;
      const finder = await this.inFile(url, code);
      return (offset) => finder(offset - start);
    }
    return this.inFile(page, text);
  }

  private async mapOf(url: string): Promise<Buffer | undefined> {
    const name = `${plainNameOf(url)}.map`;
    // The donor's own maps are served from public/, and say nothing of this build.
    const built = await this.site.read(name);
    const served = await readIfExists(path.join(this.root, 'public', name));
    return built && !served?.equals(built) ? built : undefined;
  }

  private async inFile(url: string, text: string): Promise<Finder> {
    const file = this.sourceOf(url);
    const source = await this.read(file);
    if (source.text === text)
      return async (offset) => ({ file, ...source.lines.positionAt(offset) });
    const mapFile = await this.mapOf(url);
    return mapFile
      ? this.throughMap(url, text, mapFile)
      : (offset) => this.byText(file, text, offset);
  }

  private throughMap(url: string, text: string, mapFile: Buffer): Finder {
    const map = new TraceMap(mapFile.toString());
    const lines = lineIndexOf(text);
    const folder = path.resolve(this.site.folder, path.dirname(url));
    return async (offset) => {
      const { line, column } = lines.positionAt(offset);
      const needle = { line, column: column - 1 };
      const before = originalPositionFor(map, needle);
      const found = before.source
        ? before
        : originalPositionFor(map, { ...needle, bias: LEAST_UPPER_BOUND });
      if (found.source === null) return undefined;
      const file = relativePosix(this.root, path.resolve(folder, found.source));
      return { file, line: found.line, column: found.column + 1 };
    };
  }

  /** For a page or a joined style sheet: looks for the text around the place. */
  private async byText(main: string, text: string, offset: number): Promise<Place> {
    const styles = main.endsWith('.css') ? this.files.filter((file) => file.endsWith('.css')) : [];
    for (const reach of [CLUE_LENGTH, CLUE_LENGTH / 4, 0]) {
      const start = Math.max(0, offset - reach);
      const clue = text.slice(start, offset + Math.max(reach, CLUE_LENGTH / 4));
      for (const file of [main, ...styles]) {
        const source = await this.read(file);
        const found = source.text.indexOf(clue);
        if (found >= 0) return { file, ...source.lines.positionAt(found + offset - start) };
      }
    }
    const { lineCount } = (await this.read(main)).lines;
    return {
      file: main,
      line: Math.min(lineCount, lineIndexOf(text).positionAt(offset).line),
      column: 1,
    };
  }
}
