const WORKSPACE = 'C:/Users/Someone with a long name/Documents/Projects/workspace/';

/** Throws where Windows or macOS would refuse one of the paths, or take two of them for one. */
export function writeToStrictDisk(paths: readonly string[]) {
  const spellings = new Map<string, string>();
  for (const file of paths) {
    if (WORKSPACE.length + file.length >= 260) throw new Error(`${file} is too long a path`);
    const parts = file.split('/');
    for (const [index, part] of parts.entries()) {
      if (/[<>:"\\|?*]|[. ]$|^(con|prn|aux|nul|com\d|lpt\d)(\.|$)/i.test(part)) {
        throw new Error(`${part} is reserved`);
      }
      if (Buffer.byteLength(part) > 255) throw new Error(`${part} is too long a name`);
      if (part !== part.normalize()) throw new Error(`git on macOS renames ${part}`);
      const entry = parts.slice(0, index + 1).join('/');
      const spelling = index < parts.length - 1 ? `${entry}/` : entry;
      const known = spellings.get(entry.toUpperCase());
      if (known && (known !== spelling || entry === file)) {
        throw new Error(`${spelling} replaces ${known}`);
      }
      spellings.set(entry.toUpperCase(), spelling);
    }
  }
}
