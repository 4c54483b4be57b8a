import { tokenTypes, tokenize } from 'css-tree';

const MAX_STYLE_DEPTH = 100;

const CLOSED_BY = new Map([
  [tokenTypes.LeftCurlyBracket, tokenTypes.RightCurlyBracket],
  [tokenTypes.LeftSquareBracket, tokenTypes.RightSquareBracket],
  [tokenTypes.LeftParenthesis, tokenTypes.RightParenthesis],
  [tokenTypes.Function, tokenTypes.RightParenthesis],
]);

/** The native style tools overflow their stack on deep input. Strings and comments do not count. */
export function stylesNestTooDeeply(text: string): boolean {
  const awaited: number[] = [];
  let deepest = 0;
  tokenize(text, (type) => {
    const closing = CLOSED_BY.get(type);
    if (closing !== undefined) deepest = Math.max(deepest, awaited.push(closing));
    else if (type === awaited.at(-1)) awaited.pop();
  });
  return deepest > MAX_STYLE_DEPTH;
}
