import { DrydockError } from '../support/errors.ts';
import { NESTS_TOO_DEEPLY, scriptNestsTooDeeply } from './nesting.ts';
import { isScriptFile, languageOf } from './parse.ts';

function failure(file: string, cause?: string): DrydockError {
  return new DrydockError('format-failed', `${file} could not be formatted: ${cause}`);
}

async function nestsTooDeeply(file: string, text: string): Promise<boolean> {
  if (isScriptFile(file)) return scriptNestsTooDeeply(text, languageOf(file));
  // css-tree is slow to load, and a script does not need it.
  const { stylesNestTooDeeply } = await import('./style-nesting.ts');
  return stylesNestTooDeeply(text);
}

/** Formats a script or a style sheet. The file's name chooses the language. */
export async function formatSource(file: string, text: string): Promise<string> {
  if (await nestsTooDeeply(file, text)) throw failure(file, NESTS_TOO_DEEPLY);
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
