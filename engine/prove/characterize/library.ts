import { memoize } from '../../support/memo.ts';
import type { NamedFunction, Source } from '../equiv/replay/source.ts';
import { librariesIn } from '../../packages/identify/scan.ts';

const librariesOf = memoize(({ parsed }: Source) => librariesIn(parsed));

/** The known library that a donor function is part of. */
export function libraryOf({ source, node }: NamedFunction): string | undefined {
  const holder = librariesOf(source).find(({ spans }) =>
    spans.some(({ start, end }) => start <= node.start && node.start < end),
  );
  return holder?.signature.name;
}
