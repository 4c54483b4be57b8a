import { DrydockError } from '../support/errors.ts';
import { NESTS_TOO_DEEPLY, scriptNestsTooDeeply } from './nesting.ts';
import { isScriptFile, languageOf } from './parse.ts';
import { stylesNestTooDeeply } from './style-nesting.ts';

function failure(file: string, cause?: string): DrydockError {
  return new DrydockError('format-failed', `${file} could not be formatted: ${cause}`);
}

/** Formats a script or a style sheet. The file's name chooses the language. */
export async function formatSource(file: string, text: string): Promise<string> {
  const isTooDeep = isScriptFile(file)
    ? scriptNestsTooDeeply(text, languageOf(file))
    : stylesNestTooDeeply(text);
  if (isTooDeep) throw failure(file, NESTS_TOO_DEEPLY);
  const { format } = await import('oxfmt');
  const { code, errors } = await format(file, text, {
    // Both would change what the program sees: its property names and its template strings.
    quoteProps: 'preserve',
    embeddedLanguageFormatting: 'off',
    objectWrap: 'collapse',
  });
  if (errors.length === 0) return code;
  throw failure(file, errors[0]?.message);
}
