import { DrydockError } from '../../support/errors.ts';
import { type DecodedText, decodeText, encodeText } from '../../support/text.ts';
import { type ParsedSource, type SourceType, parse, tryParse } from '../../code/parse.ts';

/** Code that a library caller hands over, with no workspace around it. */
export interface SourceOptions {
  readonly source: string | Uint8Array;
  /** Chooses the language by its extension, and names the file in errors. */
  readonly filePath?: string;
  /** Say `script` for a classic script: its top-level names are then globals, and stay. */
  readonly sourceType?: SourceType;
}

export interface GivenSource {
  readonly source: ParsedSource;
  readonly privateTopLevel: boolean;
  /** Stores new text the way that the given bytes were stored. */
  encode(text: string): Buffer;
}

export function parseGiven({ source: given, filePath, sourceType }: SourceOptions): GivenSource {
  if (typeof given !== 'string' && !(given instanceof Uint8Array)) {
    throw new DrydockError('bad-input', 'Give the code as `source`: a string or a Buffer.');
  }
  const decoded: DecodedText =
    typeof given === 'string'
      ? { text: given, encoding: 'utf8', hasBom: false }
      : decodeText(given);
  const asScript = filePath ? undefined : tryParse('source.js', decoded.text, { sourceType });
  return {
    source: asScript?.ok
      ? asScript.source
      : parse(filePath ?? 'source.ts', decoded.text, { sourceType }),
    privateTopLevel: sourceType !== 'script',
    encode: (text) => encodeText(text, decoded),
  };
}
