// Apart from the parser, whose native code a test of a name should not load.

/** JavaScript or TypeScript that runs: declaration files are not. */
export function isScriptFile(file: string): boolean {
  return /\.([cm]?[jt]s|[jt]sx)$/i.test(file) && !/\.d\.[cm]?ts$/i.test(file);
}
