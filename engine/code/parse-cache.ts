import { type ParseOptions, type ParseOutcome, tryParse } from './parse.ts';

/** A tree with its scopes takes many times the memory of its text, so little is kept. */
const MAX_CHARACTERS = 500_000;

/** Least recently used first. */
const entries = new Map<string, ParseOutcome>();
let characters = 0;

/** As `tryParse`, but the same content gives the same tree and scopes. Never change that tree. */
export function tryParseShared(
  file: string,
  text: string,
  options?: Pick<ParseOptions, 'sourceType'>,
): ParseOutcome {
  if (text.length > MAX_CHARACTERS) return tryParse(file, text, options);
  const key = `${file}\0${options?.sourceType}\0${text}`;
  const outcome = entries.get(key) ?? tryParse(file, text, options);
  if (!entries.delete(key)) characters += key.length;
  entries.set(key, outcome);
  for (const oldest of entries.keys()) {
    if (characters <= MAX_CHARACTERS) break;
    entries.delete(oldest);
    characters -= oldest.length;
  }
  return outcome;
}
