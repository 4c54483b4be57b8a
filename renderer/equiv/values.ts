import type { CallOutcome, FailedCall } from '../../engine/protocol/equiv.ts';

/** A fixture's value, written as JavaScript would show it. */
export function formatValue(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(formatValue).join(', ')}]`;
  if (typeof value !== 'object' || value === null) return JSON.stringify(value) ?? 'undefined';
  const { $type, value: content } = value as { $type?: unknown; value?: unknown };
  if ($type === 'number') return String(content);
  if (typeof $type === 'string')
    return content === undefined ? $type : `${$type} ${formatValue(content)}`;
  const fields = Object.entries(value).map(([key, inner]) => `${key}: ${formatValue(inner)}`);
  return fields.length > 0 ? `{ ${fields.join(', ')} }` : '{}';
}

export function formatCall({ fn, args, thisArg }: FailedCall): string {
  const call = `${fn}(${args.map(formatValue).join(', ')})`;
  return thisArg === undefined ? call : `${call}\non ${formatValue(thisArg)}`;
}

function formatThrown(threw: unknown): string {
  if (typeof threw !== 'object') return threw === true ? 'an error' : String(threw);
  const { name, message } = threw as { name?: string; message?: string };
  return [name, message].filter(Boolean).join(': ');
}

export function formatOutcome({
  return: result,
  threw,
  argsAfter,
  thisAfter,
}: CallOutcome): string {
  const lines = [threw ? `throws ${formatThrown(threw)}` : formatValue(result)];
  if (argsAfter !== undefined) lines.push(`arguments become ${formatValue(argsAfter)}`);
  if (thisAfter !== undefined) lines.push(`this becomes ${formatValue(thisAfter)}`);
  return lines.join('\n');
}
