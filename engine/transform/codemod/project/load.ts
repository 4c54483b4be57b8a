import path from 'node:path';
import { setImmediate as yieldToEvents } from 'node:timers/promises';
import { tryParseShared } from '../../../code/parse-cache.ts';
import { type Packings, readPackings } from '../../../workspace/build/module-map.ts';
import { type SiteMap, readSiteMap } from '../../../workspace/build/site-map.ts';
import type { Job } from '../../../protocol/operation.ts';
import { type DecodedText, decodeText, encodeText } from '../../../support/text.ts';
import { attributeOf, decodeHtml, listElements, scriptKindOf } from '../../../code/html.ts';
import { type ParsedSource, type SourceType, isScriptFile, parse } from '../../../code/parse.ts';
import { readScriptBytes } from '../../../code/size-limit.ts';
import type { FileEdits } from '../../../workspace/edits.ts';
import { type ImportResolver, openImportResolver } from '../../../workspace/imports.ts';
import type { Workspace } from '../../../workspace/layout.ts';
import { isInAppFolder, listCandidateFiles } from '../../../workspace/tree.ts';

export interface ProjectFile {
  readonly source: ParsedSource;
  /** Its top-level names are globals of the page. */
  readonly isClassic: boolean;
  readonly stored: Omit<DecodedText, 'text'>;
}

/** The candidate's code, as far as a codemod must know it. */
export interface Project {
  /** The scripts under `src/` that parse, by workspace-relative path. */
  readonly files: ReadonlyMap<string, ProjectFile>;
  /** Code that is never edited but may use theirs: in pages, in `public/`, or unreadable. */
  readonly outsiders: ReadonlyMap<string, string>;
  /** Why each script under `src/` that is among the outsiders could not be parsed. */
  readonly unparsed?: ReadonlyMap<string, string>;
  readonly siteMap?: SiteMap;
  /** The files that the build packs into module tables. */
  readonly packings?: Packings;
  readonly resolver?: ImportResolver;
}

const COMPONENT_FILE = /\.(vue|svelte|astro|mdx)$/i;

export async function loadProject(
  workspace: Pick<Workspace, 'candidateRoot'>,
  { signal, onProgress }: Job = {},
): Promise<Project> {
  const read = (file: string): Promise<Buffer> =>
    readScriptBytes(path.join(workspace.candidateRoot, file));
  const all = await listCandidateFiles(workspace);
  const siteMap = await readSiteMap(workspace);
  const packings = await readPackings(workspace);
  const loadedAs = new Map<string, SourceType>();
  const outsiders = new Map<string, string>();
  for (const page of all.filter((file) => /\.(html?|svg)$/i.test(file))) {
    outsiders.set(page, readPage(decodeHtml(await read(page)).text, loadedAs));
  }
  for (const { source, type } of Object.values(siteMap?.routes ?? {})) {
    loadedAs.set(source, type === 'module' ? 'module' : 'script');
  }

  const files = new Map<string, ProjectFile>();
  const unparsed = new Map<string, string>();
  const scripts = all.filter(
    (file) => isInAppFolder(file) && (isScriptFile(file) || COMPONENT_FILE.test(file)),
  );
  for (const [done, file] of scripts.entries()) {
    signal?.throwIfAborted();
    onProgress?.({ step: 'read', message: `Reading ${file}`, done, total: scripts.length });
    await yieldToEvents();
    const { text, ...stored } = decodeText(await read(file));
    const sourceType = loadedAs.get(file) === 'module' ? 'module' : undefined;
    const isEditable = file.startsWith('src/') && isScriptFile(file);
    // A CommonJS file of a table has a scope of its own, like a module.
    const packed = packings[file] && tryParseShared(file, text, { sourceType: 'module' });
    const plain =
      isEditable && !packed?.ok ? tryParseShared(file, text, { sourceType }) : undefined;
    const outcome = plain ?? packed;
    if (!outcome?.ok) {
      outsiders.set(file, text);
      if (outcome) unparsed.set(file, outcome.fault.message);
      continue;
    }
    const { source } = outcome;
    const mayBeClassic = loadedAs.has(file) || source.language === 'js';
    files.set(file, { source, stored, isClassic: mayBeClassic && source.sourceType === 'script' });
  }
  const resolver = await openImportResolver(workspace);
  return { files, outsiders, unparsed, siteMap, packings, resolver };
}

/** The project as it would be with new content in some of its scripts. */
export function withEdits(project: Project, edits: FileEdits): Project {
  if (edits.size === 0) return project;
  const files = new Map(project.files);
  for (const [file, content] of edits) {
    const script = files.get(file);
    if (!script || content === null) continue;
    const text = typeof content === 'string' ? content : decodeText(content).text;
    files.set(file, {
      ...script,
      source: parse(file, text, { sourceType: script.source.sourceType }),
    });
  }
  return { ...project, files };
}

/** A project of one script, which stands alone. */
export function loadSingleFile(file: string, bytes: Uint8Array): Project {
  const { text, ...stored } = decodeText(bytes);
  const source = parse(file, text);
  const script = { source, stored, isClassic: source.sourceType === 'script' };
  return { files: new Map([[file, script]]), outsiders: new Map() };
}

/** The code that a page holds itself. Notes how it loads its script files. */
function readPage(html: string, loadedAs: Map<string, SourceType>): string {
  const code: string[] = [];
  for (const element of listElements(html)) {
    const kind = scriptKindOf(element);
    const src = attributeOf(element, 'src');
    if (kind && src) {
      loadedAs.set(src.replace(/^\.?\/|[?#].*$/g, ''), kind === 'module' ? 'module' : 'script');
    } else if (kind) {
      code.push(html.slice(element.content.start, element.content.end));
    }
    for (const [name, { value }] of element.attributes) {
      if (name.startsWith('on') || /^\s*javascript:/i.test(value)) code.push(value);
    }
  }
  return code.join('\n');
}

/** New text as its file stores it: a string for plain UTF-8, else bytes. */
export function storedForm({ stored }: ProjectFile, text: string): string | Buffer {
  return stored.encoding === 'utf8' && !stored.hasBom ? text : encodeText(text, stored);
}
