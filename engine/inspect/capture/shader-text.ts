import type { GlShader } from '../../protocol/gl-frame.ts';

export interface ShaderToken {
  readonly text: string;
  /** Counted from 1. */
  readonly line: number;
}

// A comment, a joined line, a line end, a number, a word, or an operator (longest first).
const TOKEN =
  /\/\/(?:\\\r?\n|[^\r\n])*|\/\*[^]*?\*\/|\\\r?\n|\r\n?|\n|(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?\w*|\w+|<<=|>>=|\+\+|--|<<|>>|&&|\|\||\^\^|[-+*/%<>=!&|^]=|\S/g;

/**
 * GLSL or WGSL without its spacing and comments. What spacing does mean is kept: the end of a
 * directive, and whether a macro's name touches its bracket.
 */
export function tokenizeShader(written: string, type?: GlShader['type']): ShaderToken[] {
  // In WGSL a backslash joins no lines, so it must not carry a comment over the next.
  const source = type === 'module' ? written.replace(/\\(?=\r?\n)/g, '') : written;
  const tokens: ShaderToken[] = [];
  let line = 1;
  let directiveStart: number | undefined;
  for (const { 0: text, index } of source.matchAll(TOKEN)) {
    if (text[0] === '\n' || text[0] === '\r') {
      if (directiveStart !== undefined) tokens.push({ text: '\n', line });
      directiveStart = undefined;
      line++;
    } else if (/^(\/[/*]|\\\r?\n)/.test(text)) {
      line += text.split('\n').length - 1;
    } else {
      if (text === '#') directiveStart ??= tokens.length;
      const namesMacro = directiveStart === tokens.length - 2 && tokens.at(-1)?.text === 'define';
      const takesArguments = namesMacro && source[index + text.length] === '(';
      tokens.push({ text: takesArguments ? `${text}(` : text, line });
    }
  }
  if (directiveStart !== undefined) tokens.push({ text: '\n', line });
  return tokens;
}

export function normaliseShader(source: string, type?: GlShader['type']): string {
  return tokenizeShader(source, type)
    .map(({ text }) => text)
    .join(' ');
}
