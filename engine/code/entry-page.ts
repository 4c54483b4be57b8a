import { z } from 'zod';
import { messageOf } from '../support/errors.ts';
import { parseJson } from '../support/json.ts';
import { attributeOf, listElements, scriptKindOf } from './html.ts';
import { type Position, lineIndexOf } from './positions.ts';

export const PAGE_FILE = 'index.html';

const specifierMap = z.record(z.string(), z.string().nullable());

const importMapSchema = z.looseObject({
  imports: specifierMap.default({}),
  scopes: z.record(z.string(), specifierMap).default({}),
});

export type ImportMap = z.infer<typeof importMapSchema>;

export interface PageScript extends Position {
  readonly type: 'classic' | 'module';
  /** Absent for an inline script. */
  readonly src?: string;
  readonly text: string;
}

export interface EntryPage {
  readonly html: string;
  readonly scripts: readonly PageScript[];
  readonly importMap: ImportMap;
  readonly faults: readonly string[];
}

export function readEntryPage(html: string): EntryPage {
  const lines = lineIndexOf(html);
  const scripts: PageScript[] = [];
  const faults: string[] = [];
  const importMap: ImportMap = { imports: {}, scopes: {} };
  for (const element of listElements(html)) {
    const type = scriptKindOf(element);
    if (!type || element.attributes.has('nomodule')) continue;
    const text = html.slice(element.content.start, element.content.end);
    if (type !== 'importmap') {
      const src = attributeOf(element, 'src');
      scripts.push({ type, src, text, ...lines.positionAt(element.content.start) });
      continue;
    }
    try {
      const { imports, scopes } = parseJson(text, importMapSchema, 'The import map', 'Correct it.');
      // As in a browser, an earlier map wins.
      importMap.imports = { ...imports, ...importMap.imports };
      importMap.scopes = { ...scopes, ...importMap.scopes };
    } catch (error) {
      faults.push(messageOf(error));
    }
  }
  return { html, scripts, importMap, faults };
}

function longestFirst<Value>(record: Record<string, Value>): [string, Value][] {
  return Object.entries(record).sort(([a], [b]) => b.length - a.length);
}

/** The address that an import map gives a specifier, for an importer at any of `importerPaths`. */
export function mapSpecifier(
  { imports, scopes }: ImportMap,
  specifier: string,
  importerPaths: readonly string[],
): string | undefined {
  const scoped = longestFirst(scopes)
    .filter(([scope]) => importerPaths.some((file) => file.startsWith(scope.replace(/^\.?\//, ''))))
    .map(([, map]) => map);
  for (const [key, address] of [...scoped, imports].flatMap(longestFirst)) {
    const fits = key === specifier || (key.endsWith('/') && specifier.startsWith(key));
    if (fits) return address === null ? undefined : address + specifier.slice(key.length);
  }
  return undefined;
}
