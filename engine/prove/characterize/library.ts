import type { NamedFunction, Source } from '../equiv/replay/source.ts';
import { librariesIn } from '../../packages/identify/scan.ts';

const scanned = new WeakMap<Source, ReturnType<typeof librariesIn>>();

/** The known library that a donor function is part of. */
export function libraryOf({ source, node }: NamedFunction): string | undefined {
  const libraries = scanned.get(source) ?? librariesIn(source.parsed);
  scanned.set(source, libraries);
  const holder = libraries.find(({ spans }) =>
    spans.some(({ start, end }) => start <= node.start && node.start < end),
  );
  return holder?.signature.name;
}
