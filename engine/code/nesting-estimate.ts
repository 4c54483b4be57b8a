const SKIPPED = {
  word: /[\w$\u0080-\uffff]+/y,
  comment: /\/\/.*|\/\*[^]*?(?:\*\/|$)/y,
  string: /"[^"\\\n]*(?:\\[^][^"\\\n]*){0,10000}"?|'[^'\\\n]*(?:\\[^][^'\\\n]*){0,10000}'?/y,
  pattern: /\/(?:[^/[\\\n]|\\.|\[(?:[^\]\\\n]|\\.){0,10000}\]){1,10000}\//y,
  templateEnd: /\\[^]|`|\$\{|$/g,
};

const WORD_BEFORE_VALUE = new Set(['return', 'typeof', 'case', 'in', 'of', 'void', 'else']);

/** The tokens between a pair of brackets that could each be one more level of the tree. */
interface Frame {
  readonly isSubstitution: boolean;
  sinceSeparator: number;
  /** An `else if` chain nests across separators. */
  elses: number;
}

class Scanner {
  private readonly text: string;
  private readonly outer: Frame[] = [];
  private frame: Frame = { isSubstitution: false, sinceSeparator: 0, elses: 0 };
  private offset = 0;
  private previous = ';';
  depth = 0;

  constructor(text: string) {
    this.text = text;
  }

  /** Reads one token. False at the end of the text. */
  advance(): boolean {
    const start = this.offset;
    const character = this.text[start];
    if (character === undefined) return false;
    if (character <= ' ') this.offset++;
    else if (character === '/' && this.skip(SKIPPED.comment)) return true;
    else if (this.skip(SKIPPED.word)) this.readWord(start);
    else this.readPunctuation(character);
    return true;
  }

  private skip(pattern: RegExp): boolean {
    pattern.lastIndex = this.offset;
    const isFound = pattern.test(this.text);
    if (isFound) this.offset = pattern.lastIndex;
    return isFound;
  }

  private readWord(start: number): void {
    const word = this.text.slice(start, this.offset);
    if (this.previous === '}') this.separate();
    if (word === 'else') this.frame.elses++;
    else this.frame.sinceSeparator++;
    this.depth++;
    this.previous = WORD_BEFORE_VALUE.has(word) ? ';' : ')';
  }

  private readPunctuation(character: string): void {
    const mayBePattern = character === '/' && !')]}<'.includes(this.previous);
    const isQuote = character === '"' || character === "'";
    const isLiteral = isQuote
      ? this.skip(SKIPPED.string)
      : mayBePattern && this.skip(SKIPPED.pattern);
    this.previous = isLiteral ? ')' : character;
    if (isLiteral) return;
    this.offset++;
    if (character === ',' || character === ';') return this.separate();
    if (')]}'.includes(character)) return this.close();
    this.frame.sinceSeparator++;
    this.depth++;
    if (character === '`') this.readTemplateText();
    else if ('([{'.includes(character)) this.open(false);
  }

  private readTemplateText(): void {
    const end = SKIPPED.templateEnd;
    end.lastIndex = this.offset;
    let found = end.exec(this.text);
    while (found?.[0].startsWith('\\')) found = end.exec(this.text);
    this.offset = end.lastIndex;
    this.previous = found?.[0] === '${' ? '{' : ')';
    if (this.previous === '{') this.open(true);
  }

  private separate(): void {
    this.depth -= this.frame.sinceSeparator;
    this.frame.sinceSeparator = 0;
  }

  private open(isSubstitution: boolean): void {
    this.outer.push(this.frame);
    this.frame = { isSubstitution, sinceSeparator: 0, elses: 0 };
  }

  private close(): void {
    const closed = this.frame;
    if (this.outer.length === 0) return;
    this.depth -= closed.sinceSeparator + closed.elses;
    this.frame = this.outer.pop() as Frame;
    if (closed.isSubstitution) this.readTemplateText();
  }
}

/** A quick look, with no parser, that errs towards true: could the tree be this deep? */
export function mayNestDeeperThan(text: string, levels: number): boolean {
  const scanner = new Scanner(text);
  while (scanner.advance()) if (scanner.depth > levels) return true;
  return false;
}
