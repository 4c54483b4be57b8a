const CONSTRUCTED =
  /\b(?:new|instanceof|extends)\s+\(*([\w$.]+)(?:\([^()]*\)([\w$.]+))?|\.([\w$]+)\s*\.prototype\b/g;

/** The names of the properties that some texts may use as constructors. It errs towards more. */
export function findConstructedKeys(texts: Iterable<string>): Set<string> {
  const keys = new Set<string>();
  for (const text of texts) {
    for (const [, ...paths] of text.matchAll(CONSTRUCTED)) {
      for (const path of paths) if (path) keys.add(path.slice(path.lastIndexOf('.') + 1));
    }
  }
  return keys;
}
