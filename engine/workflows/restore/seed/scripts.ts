import path from 'node:path';
import { loadsOf } from '../../../code/modules/syntax.ts';
import type { Route } from '../../../workspace/build/site-map.ts';
import { withoutSavedEnding } from '../../../workspace/hosting.ts';
import { EXTERNAL_FOLDER } from '../intake/recorded/site-files.ts';
import { COMPRESSED_ENDING } from '../../../support/compression.ts';
import { decodeText } from '../../../support/text.ts';
import { tryParse } from '../../../code/parse.ts';

function typeByName(file: string): Route['type'] | undefined {
  if (/\.css$/i.test(file)) return 'style';
  if (/\.mjs$/i.test(withoutSavedEnding(file))) return 'module';
  return /\.c?js$/i.test(withoutSavedEnding(file)) ? 'classic' : undefined;
}

/** The donor's files that become source, each with the way that it is loaded. */
export function findCodeFiles(
  files: ReadonlyMap<string, Buffer>,
  loadedByPage: ReadonlyMap<string, Route['type']>,
): Map<string, Route['type']> {
  const code = new Map<string, Route['type']>();
  const imported = new Set<string>();
  for (const [file, content] of files) {
    const type = loadedByPage.get(file) ?? typeByName(file);
    if (!type || file.startsWith(EXTERNAL_FOLDER)) continue;
    const script = type === 'style' ? undefined : readScript(file, content);
    // What does not parse is served as it is: nothing can be done with it, and nothing is lost.
    if (type !== 'style' && !script) continue;
    code.set(file, script?.isModule ? 'module' : type);
    for (const target of script?.imports ?? []) imported.add(target);
  }
  // A chunk with no import or export of its own is still a module if something imports it.
  for (const file of imported) {
    if (code.get(file) === 'classic' && !loadedByPage.has(file)) code.set(file, 'module');
  }
  return code;
}

function readScript(
  file: string,
  content: Buffer,
): { isModule: boolean; imports: string[] } | undefined {
  const outcome = tryParse('script.js', decodeText(content).text);
  if (!outcome.ok) return undefined;
  const imports = loadsOf(outcome.source)
    .filter(({ kind, specifier }) => kind !== 'require' && specifier.startsWith('.'))
    .map(({ specifier }) => path.posix.join(path.posix.dirname(file), specifier));
  return { isModule: outcome.source.sourceType === 'module', imports };
}

/** `src/<url>`, under a name that tools take for code. */
export function sourcePathFor(url: string, type: Route['type']): string {
  const name = withoutSavedEnding(url.replace(COMPRESSED_ENDING, ''));
  const isNamedWell = type === 'style' ? /\.css$/i.test(name) : /\.[cm]?js$/i.test(name);
  return `src/${name}${isNamedWell ? '' : type === 'style' ? '.css' : '.js'}`;
}
