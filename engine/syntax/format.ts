import { DrydockError } from '../support/errors.ts';

/** Formats a script or a style sheet. The file's name chooses the language. */
export async function formatSource(file: string, text: string): Promise<string> {
  const { format } = await import('oxfmt');
  const { code, errors } = await format(file, text, {
    // Both would change what the program sees: its property names and its template strings.
    quoteProps: 'preserve',
    embeddedLanguageFormatting: 'off',
    objectWrap: 'collapse',
  });
  if (errors.length === 0) return code;
  throw new DrydockError('format-failed', `${file} could not be formatted: ${errors[0]?.message}`);
}
