import type { ParsedSource } from '../../code/parse.ts';
import { lineIndexOf } from '../../code/positions.ts';
import type { Node } from '../../code/walk.ts';
import { DrydockError } from '../../support/errors.ts';

export function cannotDecode({ file, text }: ParsedSource, at: Node, cause: string): DrydockError {
  const { line, column } = lineIndexOf(text).positionAt(at.start);
  return new DrydockError('cannot-decode', `${file}:${line}:${column}: ${cause}`);
}
