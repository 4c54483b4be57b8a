import { isBuiltin } from 'node:module';
import path from 'node:path';
import { spellingsOf } from '../../../code/modules/specifiers.ts';
import type { RecoveredSource } from '../maps/sources.ts';

const ALIAS = /^[@~]\//;

export function isLocalSpecifier(specifier: string): boolean {
  return /^\.{0,2}\/|^\.\.?$/.test(specifier) || ALIAS.test(specifier);
}

/** The package behind a bare specifier. Undefined for anything else. */
export function packageNameOf(specifier: string): string | undefined {
  if (isLocalSpecifier(specifier) || isBuiltin(specifier)) return undefined;
  return /^(@[\w.-]+\/)?\w[\w.-]*(?=\/|$)/.exec(specifier)?.[0];
}

export interface ImportResolver {
  /** Whether a recovered file answers to this import. */
  resolves(importer: RecoveredSource, specifier: string): boolean;
  /** Also true for a bare name that starts with one of the folders in `src/`. */
  isLocal(specifier: string): boolean;
}

export function createImportResolver(files: readonly RecoveredSource[]): ImportResolver {
  const known = new Set(files.map(({ originalPath }) => `/${originalPath}`));
  // Most files are imported many times.
  const answers = new Map<string, boolean>();
  const has = (file: string): boolean => {
    const answer =
      answers.get(file) ?? spellingsOf(file.replace(/\/$/, '')).some((one) => known.has(one));
    answers.set(file, answer);
    return answer;
  };
  const folders = new Set(
    files.map(({ originalPath }) => /^src\/([^/]+\/)/.exec(originalPath)?.[1]),
  );
  return {
    isLocal: (specifier) =>
      isLocalSpecifier(specifier) || folders.has(/^[^/]+\/|$/.exec(specifier)?.[0]),
    resolves({ originalPath }, specifier) {
      const [request = ''] = specifier.split('?');
      // Rooted at `/`, a climb past the top stops there, as it did when the sources were named.
      if (request.startsWith('.')) return has(path.posix.join('/', originalPath, '..', request));
      // Bundlers are often set to look in src/ for aliases and bare names.
      const rest = request.replace(ALIAS, '');
      return has(path.posix.join('/src', rest)) || has(path.posix.join('/', rest));
    },
  };
}
