import type { SourceTree } from '../../engine/protocol/source.ts';

const LARGEST_FIRST_FILE = 100_000;

/** The app's own largest script that is quick to open. */
export function firstFileOf({ files }: SourceTree): string | undefined {
  const own = files.filter(({ path }) => /^src\/(?!vendor\/).*\.[cm]?[jt]sx?$/.test(path));
  const [largest] = own
    .filter(({ size }) => size < LARGEST_FIRST_FILE)
    .sort((a, b) => b.size - a.size);
  return (largest ?? own[0] ?? files[0])?.path;
}
