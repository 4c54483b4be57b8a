import path from 'node:path';
import { unescape } from 'node:querystring';
import type { SourceKind } from '../../../protocol/recover.ts';
import { toPosix } from '../../../support/paths.ts';
import type { MapSource } from './parse.ts';

export interface SourceName {
  readonly kind: SourceKind;
  /** Relative, with no `.` or `..`. It may still hold characters that a disk refuses. */
  readonly path: string;
  /** How many `..` were taken off its front. */
  readonly levelsUp: number;
  /** What follows `?`. Loaders use it to tell the parts of one file apart. */
  readonly query: string;
}

const SCHEME = /^([a-z][a-z\d+.-]+):\/\/((?:@[^/]+\/)?[^/]*)\/?/i;

const GENERATED = [
  /\0|^data:/,
  /^\(webpack\)\/|^webpack\/(bootstrap|runtime\/|(before-|after-)?startup|universalModuleDefinition|container\/|sharing\/)/,
  /^external( [\w-]+)? ["{[]|^multi |^ignored[| ]| \(ignored\)$|^\(disabled\):/,
  / (sync|lazy|eager)( nonrecursive)? [\^/\\]/,
  /^<(define:.*|runtime)>$|^\[turbopack\]\/|^(rolldown|virtual):/,
  /^(\.\.\/)*(__vite-|vite\/(preload-helper|modulepreload-polyfill)|commonjsHelpers\.js$)/,
];

const VENDOR =
  /(^|\/)(node_modules|bower_components|jspm_packages)\/|^~\/|^(esm\.sh|unpkg\.com|cdn\.jsdelivr\.net)\//;

/** Under webpack, Next's own files keep the paths that they had from its `dist` folder. */
const NEXT_ITSELF = /^webpack:\/\/_N_E\/(\.\.\/){2,}(?=src\/)/;

/** What a source is, and the clean path of the file behind its URL. */
export function nameSource({ name, sourceRoot, isIgnored }: MapSource): SourceName {
  const given = toPosix(name ?? '');
  const isRooted = sourceRoot === '' || SCHEME.test(given);
  const url = isRooted ? given : `${toPosix(sourceRoot).replace(/\/?$/, '/')}${given}`;
  const location = withoutScheme(url.replace(NEXT_ITSELF, 'node_modules/next/'));
  const isGenerated = [location, given].some((text) => GENERATED.some((rule) => rule.test(text)));

  // In a chain of loaders, the file comes last.
  const request = /loader.*!/.test(location)
    ? location.slice(location.lastIndexOf('!') + 1)
    : location;
  const [file = '', ...query] = request.split('?');
  const relative = file.replace(/^(\.?\/)*([a-z]:\/|\[project\]\/)?/i, '');
  const segments = path.posix.normalize(relative).split('/');
  const kept = segments.filter((segment) => segment !== '' && segment !== '.' && segment !== '..');
  const clean = name ? kept.join('/') : '';
  return {
    kind: isGenerated ? 'generated' : isIgnored || VENDOR.test(clean) ? 'vendor' : 'authored',
    path: clean,
    levelsUp: segments.filter((segment) => segment === '..').length,
    query: query.join('?'),
  };
}

/** A host tells files apart, so it stays. A bundler's namespace is only the project's name. */
function withoutScheme(url: string): string {
  const [prefix, scheme = '', host = ''] = SCHEME.exec(url) ?? [];
  if (prefix === undefined) return url;
  const rest = toPosix(unescape(url.slice(prefix.length)));
  return /^https?$/i.test(scheme) || host === '..' ? `${host}/${rest}` : rest;
}
