import { z } from 'zod';
import { messageOf } from '../../../support/errors.ts';
import { describeSchemaError } from '../../../support/json.ts';
import { decodeText } from '../../../support/text.ts';
import { findMappingsProblem } from './mappings.ts';

export interface MapSource {
  readonly name: string | null;
  readonly sourceRoot: string;
  readonly content: string | null;
  /** The map lists it as third-party code. */
  readonly isIgnored: boolean;
}

export interface ParsedMap {
  readonly status: 'valid' | 'invalid' | 'unreadable';
  readonly problems: readonly string[];
  readonly sources: readonly MapSource[];
  /** The map's own JSON, for those who need its mappings. */
  readonly data?: unknown;
}

const MAX_SECTION_DEPTH = 16;
const index = z.number().int().min(0);
const header = { version: z.literal(3), file: z.string().nullish() };

const plainMapSchema = z.object({
  ...header,
  sourceRoot: z.string().nullish(),
  sources: z.array(z.string().nullable()),
  sourcesContent: z.array(z.string().nullable()).nullish(),
  // Far quicker than `z.array` for the tens of thousands that a bundle has.
  names: z.custom<string[]>(isListOfStrings, 'expected a list of strings').optional(),
  ignoreList: z.array(index).optional(),
  mappings: z.string(),
});

const indexMapSchema = z.object({
  ...header,
  sections: z.array(
    z.object({ offset: z.object({ line: index, column: index }), map: z.object({}) }),
  ),
  mappings: z.never('an index map has sections instead').optional(),
});

export function unreadable(problem: string): ParsedMap {
  return { status: 'unreadable', problems: [problem], sources: [] };
}

/** Judges a map by the standard, and salvages the text that it holds either way. Never throws. */
export function parseSourceMap(bytes: Uint8Array): ParsedMap {
  // Servers put the prefix there so that no other site can run the map as a script.
  const text = decodeText(bytes).text.replace(/^\)\]\}'?[^\n{]*/, '');
  if (/^\s*</.test(text)) {
    return unreadable('It is an HTML page, probably the site’s “not found” page, and not a map.');
  }
  let data: unknown;
  try {
    data = JSON.parse(text);
  } catch (error) {
    return unreadable(`It is not valid JSON: ${messageOf(error)}.`);
  }
  const problems: string[] = [];
  const sources = readMap(data, problems, 0);
  return { status: problems.length > 0 ? 'invalid' : 'valid', problems, sources, data };
}

function fieldsOf(value: unknown): Record<string, unknown> {
  return typeof value === 'object' && value !== null ? (value as Record<string, unknown>) : {};
}

function listOf(value: unknown): unknown[] {
  return Array.isArray(value) ? value : [];
}

function isListOfStrings(value: unknown): boolean {
  return Array.isArray(value) && value.every((item) => typeof item === 'string');
}

function stringOf(value: unknown): string | null {
  return typeof value === 'string' ? value : null;
}

function readMap(data: unknown, problems: string[], depth: number): MapSource[] {
  const map = fieldsOf(data);
  const problem = 'sections' in map ? findIndexProblem(data, depth) : findPlainProblem(data);
  if (problem) problems.push(`${depth > 0 ? 'In a section, ' : ''}${problem}.`);

  const sections = depth < MAX_SECTION_DEPTH ? listOf(map.sections) : [];
  const contents = listOf(map.sourcesContent);
  const ignored = new Set(listOf(map.ignoreList ?? map.x_google_ignoreList));
  const own = listOf(map.sources).map((name, position) => ({
    name: stringOf(name),
    sourceRoot: stringOf(map.sourceRoot) ?? '',
    content: stringOf(contents[position]),
    isIgnored: ignored.has(position),
  }));
  return [
    ...own,
    ...sections.flatMap((section) => readMap(fieldsOf(section).map, problems, depth + 1)),
  ];
}

function findPlainProblem(data: unknown): string | undefined {
  const parsed = plainMapSchema.safeParse(data);
  if (!parsed.success) return describeSchemaError(parsed.error);
  const { sources, names = [], ignoreList = [], mappings } = parsed.data;
  if (ignoreList.some((position) => position >= sources.length)) {
    return 'ignoreList: an index is past the end of sources';
  }
  const problem = findMappingsProblem(mappings, sources.length, names.length);
  return problem && `mappings: ${problem}`;
}

function findIndexProblem(data: unknown, depth: number): string | undefined {
  if (depth >= MAX_SECTION_DEPTH) return `sections: nested more than ${MAX_SECTION_DEPTH} deep`;
  const parsed = indexMapSchema.safeParse(data);
  if (!parsed.success) return describeSchemaError(parsed.error);
  const offsets = parsed.data.sections.map(({ offset }) => offset);
  const isOrdered = offsets.every(({ line, column }, position) => {
    const before = offsets[position - 1];
    return !before || (line - before.line || column - before.column) > 0;
  });
  return isOrdered ? undefined : 'sections: they overlap or are out of order';
}
