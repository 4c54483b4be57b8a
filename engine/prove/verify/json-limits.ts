import { DrydockError } from '../../support/errors.ts';

const THRESHOLD_VARIABLE = 'USHMAN_VERIFY_LARGE_FILE_THRESHOLD_BYTES';
const MEGABYTE = 1024 * 1024;

/** The size above which no JSON file is parsed whole. */
export function jsonParseLimit(): number {
  const given = process.env[THRESHOLD_VARIABLE]?.trim();
  if (!given) return 50 * MEGABYTE;
  if (/^\d+$/.test(given) && Number(given) > 0) return Number(given);
  throw new DrydockError(
    'bad-input',
    `${THRESHOLD_VARIABLE} is “${given}”. Set it to a number of bytes above 0, or unset it.`,
  );
}

/** The variable can lower the limit for schema checks, but not raise it. */
export function schemaParseLimit(): number {
  return Math.min(jsonParseLimit(), 20 * MEGABYTE);
}

export function describeSkip(file: string, limit: number, remedy?: string): string {
  const size = limit % MEGABYTE === 0 ? `${limit / MEGABYTE} MB` : `${limit} byte`;
  const advice = remedy ?? `Make it smaller, or raise ${THRESHOLD_VARIABLE}.`;
  return `Skipped ${file}: it exceeds the ${size} JSON parse limit. ${advice}`;
}
