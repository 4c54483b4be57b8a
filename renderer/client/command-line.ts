import { z } from 'zod';
import type { FieldMeta, Operation } from '../../engine/protocol/operation.ts';
import { type OperationName, operations } from '../../engine/protocol/table.ts';

export type ShellKind = 'posix' | 'powershell';

function quote(word: string, shell: ShellKind): string {
  if (/^[\w%+=:./-]+$/.test(word)) return word;
  // PowerShell also ends a string at a typographic quote.
  const escaped =
    shell === 'posix' ? word.replaceAll("'", String.raw`'\''`) : word.replace(/['‘’‚‛]/g, '$&$&');
  return `'${escaped}'`;
}

function hasFlag(schema: z.ZodType): boolean {
  if ((schema.meta() as FieldMeta | undefined)?.noFlag) return false;
  const isWrapper = schema instanceof z.ZodOptional || schema instanceof z.ZodDefault;
  return !isWrapper || hasFlag(schema.unwrap() as z.ZodType);
}

function flagsOf(key: string, value: unknown, fallback: unknown, shell: ShellKind): string[] {
  const flag = key.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`);
  if (value === true) return [`--${flag}`];
  if (value === false) return fallback === true ? [`--no-${flag}`] : [];
  return [value].flat().map((item) => `--${flag}=${quote(String(item), shell)}`);
}

/** The command line that does the same as a call. Undefined where there is none. */
export function commandLineOf(
  name: OperationName,
  input: Readonly<Record<string, unknown>>,
  shell: ShellKind = 'posix',
): string | undefined {
  const { command, input: schema }: Operation = operations[name];
  if (!command) return undefined;
  const positionals = command.positionals ?? [];
  const flags: string[] = [];
  for (const [key, field] of Object.entries(schema.shape as Record<string, z.ZodType>)) {
    const fallback = field.safeParse(undefined).data;
    const isDefault = JSON.stringify(input[key] ?? fallback) === JSON.stringify(fallback);
    if (positionals.includes(key) || isDefault) continue;
    // Without that value the command would do something else.
    if (!hasFlag(field)) return undefined;
    flags.push(...flagsOf(key, input[key], fallback, shell));
  }
  const values = positionals.flatMap((key) => input[key] ?? []).map(String);
  const words = values.map((value) => quote(value, shell));
  const looksLikeFlag = values.some((value) => value.startsWith('-'));
  const rest = looksLikeFlag ? [...flags, '--', ...words] : [...words, ...flags];
  return ['drydock', command.names[0], ...rest].join(' ');
}
