// Reads from a source map what each binding of its bundle was called.
import {
  AnyMap,
  type SectionedSourceMapInput,
  type SourceMapSegment,
  type TraceMap,
  traceSegment,
} from '@jridgewell/trace-mapping';
import { type Binding, bindingsOf, identifiersOf } from '../../code/bindings.ts';
import { isUsableName } from '../codemod/rename/identifier.ts';
import type { ParsedSource } from '../../code/parse.ts';
import { type LineIndex, lineIndexOf } from '../../code/positions.ts';
import type { Node } from '../../code/walk.ts';

export interface OriginalName {
  readonly name: string;
  /** The authored file, as the map spells it. */
  readonly source: string;
}

const MAX_VOTES = 8;
/** Under this share of declarations on a mapping's first column, the map is for other bytes. */
const MIN_FIT = 0.5;
const LEADING_NAME = /^(?:\.\.\.)?([\p{ID_Start}$_][\p{ID_Continue}$]*)/u;

/** Empty where the map does not fit the bundle. */
export function readOriginalNames(
  bundle: ParsedSource,
  data: SectionedSourceMapInput,
): Map<Binding, OriginalName> {
  const reader = new NameReader(bundle, new AnyMap(data));
  const { all } = bindingsOf(bundle);
  const names = new Map<Binding, OriginalName>();
  for (const binding of all) {
    const original = reader.nameOf(binding);
    if (original) names.set(binding, original);
  }
  return names.size < all.length * MIN_FIT ? new Map() : names;
}

class NameReader {
  readonly #map: TraceMap;
  readonly #lines: LineIndex;
  readonly #sourceLines = new Map<number, LineIndex>();

  constructor({ text }: ParsedSource, map: TraceMap) {
    this.#map = map;
    this.#lines = lineIndexOf(text);
  }

  /** The declaration decides. Uses may sit in files that import the binding under another name. */
  nameOf(binding: Binding): OriginalName | undefined {
    const [declared, ...used] = [...identifiersOf(binding)].slice(0, MAX_VOTES);
    const own = this.#nameAt(declared as Node);
    if (own) return own;
    const [first, ...others] = used.map((node) => this.#nameAt(node)).filter((found) => !!found);
    const agreeing = others.filter(({ name }) => name === first?.name);
    return others.length > 0 && agreeing.length === others.length ? first : undefined;
  }

  #nameAt({ start }: Node): OriginalName | undefined {
    const { line, column } = this.#lines.positionAt(start);
    const segment = traceSegment(this.#map, line - 1, column - 1);
    if (!segment || segment.length === 1 || segment[0] !== column - 1) return undefined;
    const name = segment.length === 5 ? this.#map.names[segment[4]] : this.#readSource(segment);
    const source = this.#map.sources[segment[1]] ?? '';
    return name !== undefined && isUsableName(name) ? { name, source } : undefined;
  }

  #readSource([, index = 0, line = 0, column = 0]: Readonly<SourceMapSegment>): string | undefined {
    const content = this.#map.sourcesContent?.[index];
    if (typeof content !== 'string') return undefined;
    const lines = this.#sourceLines.get(index) ?? lineIndexOf(content);
    this.#sourceLines.set(index, lines);
    const offset = lines.offsetAt({ line: line + 1, column: column + 1 });
    const isInsideWord = /[\w$]/.test(content[offset - 1] ?? '');
    return isInsideWord ? undefined : LEADING_NAME.exec(content.slice(offset, offset + 200))?.[1];
  }
}
