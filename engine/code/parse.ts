import { createRequire } from 'node:module';
import type * as Babel from '@babel/parser';
import {
  type Comment,
  type ParserOptions,
  type Program,
  parseSync,
  rawTransferSupported,
} from 'oxc-parser';
import { DrydockError, messageOf } from '../support/errors.ts';
import { NESTS_TOO_DEEPLY, scriptNestsTooDeeply } from './nesting.ts';
import { lineIndexOf } from './positions.ts';
import { MAX_SOURCE_BYTES, TOO_LONG } from './size-limit.ts';

export type Language = 'js' | 'jsx' | 'ts' | 'tsx';
export type SourceType = 'script' | 'module';

/** An ESTree syntax tree. Offsets are UTF-16 units into `text`. */
export interface ParsedSource {
  readonly file: string;
  readonly text: string;
  readonly language: Language;
  readonly sourceType: SourceType;
  readonly program: Program;
  readonly comments: readonly Comment[];
}

export interface SyntaxFault {
  readonly message: string;
  readonly offset: number;
}

export type ParseOutcome =
  | { readonly ok: true; readonly source: ParsedSource }
  | { readonly ok: false; readonly fault: SyntaxFault };

export interface ParseOptions {
  /** How the page loads the file. By default, a file with module syntax is a module. */
  readonly sourceType?: SourceType;
}

export { isScriptFile } from './script-file.ts';

export function languageOf(file: string): Language {
  if (/\.[cm]?ts$/i.test(file)) return 'ts';
  if (/\.tsx$/i.test(file)) return 'tsx';
  return /\.jsx$/i.test(file) ? 'jsx' : 'js';
}

/** The one parser entry. oxc does the work; Babel has the last word on what oxc rejects. */
export function tryParse(file: string, text: string, options: ParseOptions = {}): ParseOutcome {
  const language = languageOf(file);
  if (text.length > MAX_SOURCE_BYTES) return { ok: false, fault: { message: TOO_LONG, offset: 0 } };
  if (scriptNestsTooDeeply(text, language)) {
    return { ok: false, fault: { message: NESTS_TOO_DEEPLY, offset: 0 } };
  }
  const sourceType = options.sourceType ?? (/\.m[jt]s$/i.test(file) ? 'module' : 'unambiguous');
  // Authored `.js` files often hold JSX, and no valid plain script reads differently with it on.
  const lang = language === 'js' ? 'jsx' : language;
  const result = parseWithOxc(file, text, {
    lang,
    sourceType,
    preserveParens: false,
    showSemanticErrors: true,
  });
  const tree = result.errors.length === 0 ? result : parseWithBabel(file, text, lang, sourceType);
  if ('offset' in tree) return { ok: false, fault: tree };
  const { program, comments } = tree;
  const found = program.sourceType === 'module' ? 'module' : 'script';
  return { ok: true, source: { file, text, language, sourceType: found, program, comments } };
}

/** As `tryParse`, but a syntax error is thrown with its place. */
export function parse(file: string, text: string, options?: ParseOptions): ParsedSource {
  const outcome = tryParse(file, text, options);
  if (outcome.ok) return outcome.source;
  const { line, column } = lineIndexOf(text).positionAt(outcome.fault.offset);
  throw new DrydockError(
    'syntax-error',
    `${file}:${line}:${column}: ${outcome.fault.message} Correct the file and try again.`,
  );
}

let useRawTransfer = rawTransferSupported();

function parseWithOxc(
  file: string,
  text: string,
  options: ParserOptions,
): ReturnType<typeof parseSync> {
  if (useRawTransfer) {
    try {
      return parseSync(file, text, { ...options, rawTransfer: true } as ParserOptions);
    } catch (error) {
      // The fast path reserves gigabytes of address space, which a memory cap can refuse.
      if (!/allocat/i.test(messageOf(error))) throw error;
      useRawTransfer = false;
    }
  }
  return parseSync(file, text, options);
}

function parseWithBabel(
  file: string,
  text: string,
  language: Language,
  sourceType: SourceType | 'unambiguous',
): Pick<ParsedSource, 'program' | 'comments'> | SyntaxFault {
  // Loaded only here, because nearly every run does without it.
  const babel = createRequire(import.meta.url)('@babel/parser') as typeof Babel;
  const plugins: Babel.ParserPlugin[] = [['estree', { classFeatures: true }]];
  if (language !== 'ts') plugins.push('jsx');
  if (language === 'ts' || language === 'tsx') plugins.push('typescript', 'decorators-legacy');
  const isCommonJs = /\.c[jt]s$/i.test(file);
  try {
    const tree = babel.parse(text, {
      sourceType,
      plugins,
      attachComment: false,
      // Node runs a CommonJS file as the body of a function.
      allowReturnOutsideFunction: isCommonJs,
      allowNewTargetOutsideFunction: isCommonJs,
    });
    return tree as unknown as Pick<ParsedSource, 'program' | 'comments'>;
  } catch (error) {
    const message = messageOf(error).replace(/\.? \(\d+:\d+\)$/, '');
    return { message: `${message}.`, offset: (error as { pos?: number }).pos ?? 0 };
  }
}
