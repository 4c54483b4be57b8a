import path from 'node:path';
import { ResolverFactory } from 'oxc-resolver';
import { ENDINGS } from './specifiers.ts';

/** The file that a request means from a folder. Null where a package says to leave it out. */
export type FindFile = (folder: string, request: string) => string | null | undefined;

interface FindOptions {
  /** The config file whose `paths` apply. */
  readonly tsconfig?: string;
  /** False gives a link's own path. */
  readonly followLinks?: boolean;
}

/**
 * The one resolver. It picks what a production build for a browser would, and it remembers the
 * disk as it first saw it, so make one for each job.
 */
export function createFileFinder({ tsconfig, followLinks = true }: FindOptions = {}): FindFile {
  const resolver = new ResolverFactory({
    extensions: ENDINGS,
    extensionAlias: {
      '.js': ['.js', '.ts', '.tsx'],
      '.jsx': ['.jsx', '.tsx'],
      '.mjs': ['.mjs', '.mts'],
    },
    conditionNames: ['browser', 'import', 'module', 'production'],
    mainFields: ['module', 'browser', 'main'],
    aliasFields: ['browser'],
    symlinks: followLinks,
    nodePath: false,
    ...(tsconfig && { tsconfig: { configFile: tsconfig, references: 'auto' } }),
  });
  return (folder, request) => {
    const { path: file, error } = resolver.sync(path.resolve(folder), request);
    return error?.startsWith('Path is ignored') ? null : file;
  };
}
