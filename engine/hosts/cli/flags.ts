import { Argument, Command, InvalidArgumentError, Option } from 'commander';
import { z } from 'zod';
import type { FieldMeta, Operation } from '../../protocol/operation.ts';

interface Field {
  readonly key: string;
  /** The schema inside any `optional` and `default`. */
  readonly type: z.ZodType;
  readonly meta: FieldMeta;
  readonly required: boolean;
  readonly fallback: unknown;
}

function fieldOf(key: string, schema: z.ZodType): Field {
  let type = schema;
  let meta: FieldMeta = schema.meta() ?? {};
  while (type instanceof z.ZodOptional || type instanceof z.ZodDefault) {
    type = type.unwrap() as z.ZodType;
    meta = { ...type.meta(), ...meta };
  }
  const absent = schema.safeParse(undefined);
  return { key, type, meta, required: !absent.success, fallback: absent.data };
}

export function kebabCase(key: string): string {
  return key.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`);
}

function parseValue(type: z.ZodType, text: string): unknown {
  const isNumeric = type instanceof z.ZodNumber;
  if (isNumeric && !/^-?\d+(\.\d+)?$/.test(text)) throw new InvalidArgumentError('Give a number.');
  const value = isNumeric ? Number(text) : text;
  const { error } = type.safeParse(value);
  if (error) throw new InvalidArgumentError(`${error.issues[0]?.message}.`);
  return value;
}

function parserOf({ type, meta }: Field): (text: string, earlier: unknown) => unknown {
  if (!(type instanceof z.ZodArray)) return (text) => parseValue(type, text);
  return (text, earlier) => {
    const parts = meta.commaSeparated ? text.split(',').map((part) => part.trim()) : [text];
    const values = parts.filter(Boolean).map((part) => parseValue(type.element as z.ZodType, part));
    return [...((earlier as unknown[] | undefined) ?? []), ...values];
  };
}

function optionOf(field: Field): Option {
  const { key, type, meta, required, fallback } = field;
  const description = meta.description ?? '';
  if (type instanceof z.ZodBoolean) {
    return new Option(`--${fallback === true ? 'no-' : ''}${kebabCase(key)}`, description);
  }
  const item = type instanceof z.ZodArray ? type.element : type;
  const notes = [
    item instanceof z.ZodEnum && `one of ${item.options.join(', ')}`,
    type instanceof z.ZodArray && (meta.commaSeparated ? 'comma-separated' : 'repeatable'),
    fallback !== undefined && String(fallback) !== '' && `default: ${String(fallback)}`,
    required && 'required',
  ].filter(Boolean);
  const valueName = meta.valueName ?? (item instanceof z.ZodNumber ? 'number' : 'value');
  const help = notes.length > 0 ? `${description} (${notes.join('; ')})` : description;
  return new Option(`--${kebabCase(key)} <${valueName}>`, help)
    .argParser(parserOf(field))
    .makeOptionMandatory(required);
}

function argumentOf(field: Field): Argument {
  const name = kebabCase(field.key) + (field.type instanceof z.ZodArray ? '...' : '');
  const argument = new Argument(field.required ? `<${name}>` : `[${name}]`, field.meta.description);
  return argument.argParser(parserOf(field));
}

/** The arguments and flags of a command, derived from its operation's input schema. */
export function buildCommand(name: string, { summary, input, command }: Operation): Command {
  const parser = new Command(name).description(summary);
  const positionals = command?.positionals ?? [];
  const shape = input.shape as Record<string, z.ZodType>;
  for (const key of positionals)
    parser.addArgument(argumentOf(fieldOf(key, shape[key] as z.ZodType)));
  for (const [key, schema] of Object.entries(shape)) {
    const field = fieldOf(key, schema);
    if (!positionals.includes(key) && !field.meta.noFlag) parser.addOption(optionOf(field));
  }
  if (!('json' in shape)) parser.option('--json', 'print the result as JSON');
  return parser;
}

/** The operation's input, from a command that has parsed its arguments. */
export function inputOf(parser: Command, { command }: Operation): Record<string, unknown> {
  const values = parser.processedArgs as unknown[];
  const positionals = (command?.positionals ?? []).map((key, index) => [key, values[index]]);
  return { ...parser.opts(), ...Object.fromEntries(positionals) };
}
