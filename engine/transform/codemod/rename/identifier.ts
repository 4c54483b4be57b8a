const RESERVED = new Set(
  `await break case catch class const continue debugger default delete do else enum export extends
  false finally for function if implements import in instanceof interface let new null package
  private protected public return static super switch this throw true try typeof var void while
  with yield arguments eval undefined NaN Infinity async __proto__`.split(/\s+/),
);

const IDENTIFIER = /^[\p{ID_Start}$_][\p{ID_Continue}$\u200c\u200d]*$/u;

export function isIdentifierName(name: string): boolean {
  return IDENTIFIER.test(name);
}

/** Reserved somewhere, or a name that means something else in some position. */
export function isReservedName(name: string): boolean {
  return RESERVED.has(name);
}

export function isUsableName(name: string): boolean {
  return isIdentifierName(name) && !isReservedName(name);
}
