// A map from another build describes other code. Its sources would build, and might even pass
// parity, so they are held against the deployed text first.
import { AnyMap, type SectionedSourceMapInput, decodedMappings } from '@jridgewell/trace-mapping';
import { type LineIndex, lineIndexOf } from '../../code/positions.ts';
import type { MappedBundle } from './bundles.ts';

/** A number, or a string with no escapes, that a compiler cannot have folded into what follows. */
const LITERAL = /(?:(\d[\d.]*(?:e-?\d+)?|\.\d+)|"([^"\\\n]*)"|'([^'\\\n]*)')(?=\s*[,;)\]}])/y;
const WORD_CHARACTER = /[\w$]/;

/** Compilers make some mappings loosely. Text that has shifted makes most of them so. */
const MOST_ASTRAY = 0.25;
const ENOUGH_MAPPINGS = 20;

function literalAt(text: string, offset: number): string | number | undefined {
  if (WORD_CHARACTER.test(text[offset - 1] ?? '')) return undefined;
  LITERAL.lastIndex = offset;
  const [, number, ...strings] = LITERAL.exec(text) ?? [];
  return number === undefined ? (strings[0] ?? strings[1]) : Number(number);
}

interface Tally {
  readonly path: string;
  readonly content: string;
  readonly lines: LineIndex;
  mappings: number;
  /** Those that lead into the middle of a word, or past the end of a line. */
  astray: number;
}

/** Why a bundle's sources are not the ones that it was built from. It cannot see every edit. */
export function findMisfit({ text, map, sources }: MappedBundle): string | undefined {
  const tallies = new Map<number, Tally>(
    sources.map(({ index, path, content }) => [
      index,
      { path, content, lines: lineIndexOf(content), mappings: 0, astray: 0 },
    ]),
  );
  const builtLines = lineIndexOf(text);
  const rows = decodedMappings(new AnyMap(map.data as SectionedSourceMapInput));
  for (const [row, segments] of rows.entries()) {
    for (const [column, index = -1, line = 0, sourceColumn = 0] of segments) {
      const tally = tallies.get(index);
      if (!tally) continue;
      const { path, content, lines } = tally;
      const offset = lines.offsetAt({ line: line + 1, column: sourceColumn + 1 });
      const isPastLine = offset > lines.offsetAt({ line: line + 2, column: 1 });
      const isInWord =
        WORD_CHARACTER.test(content[offset - 1] ?? '') &&
        WORD_CHARACTER.test(content[offset] ?? '');
      tally.mappings++;
      if (isPastLine || isInWord) tally.astray++;
      const written = isPastLine ? undefined : literalAt(content, offset);
      if (written === undefined) continue;
      const deployed = literalAt(text, builtLines.offsetAt({ line: row + 1, column: column + 1 }));
      // Minifiers write a test for `undefined` as `typeof a > "u"`.
      if (typeof deployed === typeof written && deployed !== written && deployed !== 'u') {
        return `${path}:${line + 1} has ${JSON.stringify(written)} where the deployed code has ${JSON.stringify(deployed)}`;
      }
    }
  }
  const shifted = [...tallies.values()].find(
    ({ mappings, astray }) => mappings >= ENOUGH_MAPPINGS && astray > mappings * MOST_ASTRAY,
  );
  return shifted && `the text of ${shifted.path} is not where the map says that it is`;
}
