import type { z } from 'zod';
import { DrydockError, codeOf, messageOf } from './errors.ts';
import {
  type WriteOptions,
  readIfExists,
  readUnicodeText,
  statIfExists,
  writeAtomic,
} from './files.ts';
import { decodeText } from './text.ts';

const DEFAULT_ADVICE = 'Correct the file, or restore it from a copy.';

/** Just under the longest string that V8 can hold. */
const MAX_JSON_BYTES = 500_000_000;

async function requireReadableSize(file: string, advice = DEFAULT_ADVICE): Promise<void> {
  if (((await statIfExists(file))?.size ?? 0) <= MAX_JSON_BYTES) return;
  const message = `${file} is over ${MAX_JSON_BYTES / 1e6} MB, which is more than can be read as JSON. ${advice}`;
  throw new DrydockError('too-large', message);
}

export function describeSchemaError(error: z.ZodError): string {
  return error.issues
    .slice(0, 5)
    .map(({ path, message }) => (path.length > 0 ? `${path.join('.')}: ${message}` : message))
    .join('; ');
}

/** Parses and validates JSON. `name` is what an error calls it. */
export function parseJson<Schema extends z.ZodType>(
  content: string | Uint8Array,
  schema: Schema,
  name: string,
  advice = DEFAULT_ADVICE,
): z.output<Schema> {
  let data: unknown;
  try {
    data = JSON.parse(typeof content === 'string' ? content : decodeText(content).text);
  } catch (error) {
    throw new DrydockError('bad-json', `${name} is not valid JSON: ${messageOf(error)}. ${advice}`);
  }
  const parsed = schema.safeParse(data);
  if (parsed.success) return parsed.data;
  const cause = describeSchemaError(parsed.error);
  throw new DrydockError('bad-shape', `${name} has the wrong shape (${cause}). ${advice}`);
}

export async function readJsonIfExists<Schema extends z.ZodType>(
  file: string,
  schema: Schema,
  advice?: string,
): Promise<z.output<Schema> | undefined> {
  await requireReadableSize(file, advice);
  const bytes = await readIfExists(file).catch((error: unknown) => {
    if (codeOf(error) !== 'EISDIR') throw error;
    throw new DrydockError('not-a-file', `${file} is a folder. Give the path of a JSON file.`);
  });
  return bytes && parseJson(bytes, schema, file, advice);
}

export async function readJson<Schema extends z.ZodType>(
  file: string,
  schema: Schema,
  advice?: string,
): Promise<z.output<Schema>> {
  const data = await readJsonIfExists(file, schema, advice);
  if (data !== undefined) return data;
  throw new DrydockError('missing-file', `${file} does not exist. ${advice ?? 'Check the path.'}`);
}

/** For a file whose strings must be exact. JSON names no code page, so none is guessed. */
export async function readUnicodeJson<Schema extends z.ZodType>(
  file: string,
  schema: Schema,
  advice?: string,
): Promise<z.output<Schema>> {
  await requireReadableSize(file, advice);
  return parseJson(await readUnicodeText(file), schema, file, advice);
}

/** For caches and hints that can be rebuilt: a damaged file reads as an absent one. */
export async function readJsonIfValid<Schema extends z.ZodType>(
  file: string,
  schema: Schema,
): Promise<z.output<Schema> | undefined> {
  try {
    return await readJsonIfExists(file, schema);
  } catch (error) {
    if (error instanceof DrydockError) return undefined;
    throw error;
  }
}

/** Parses an object without the fields that the schema refuses. Undefined if it needs one of them. */
export function withoutMisfits<Schema extends z.ZodType>(
  value: unknown,
  schema: Schema,
): z.output<Schema> | undefined {
  const misfits = new Set(schema.safeParse(value).error?.issues.map(({ path }) => path[0]));
  if (misfits.has(undefined)) return undefined;
  const fields = Object.entries(value as object).filter(([key]) => !misfits.has(key));
  return schema.safeParse(Object.fromEntries(fields)).data;
}

export function formatJson(value: unknown): string {
  return `${JSON.stringify(value, null, 2)}\n`;
}

export function writeJson(file: string, value: unknown, options?: WriteOptions): Promise<void> {
  return writeAtomic(file, formatJson(value), options);
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}
