import path from 'node:path';
import { DrydockError } from '../../../support/errors.ts';
import { portableName, relativePosix, toPosix } from '../../../support/paths.ts';

export function refuseMove(reason: string): never {
  throw new DrydockError('unsafe-move', reason);
}

/** The project's name for a path that a user gave, with or without `src/`. It need not exist. */
export function sourcePathOf(root: string, given: string): string {
  const spelt = toPosix(given).replace(/^\.\//, '');
  const isWhole = path.isAbsolute(given) || spelt.startsWith('src/');
  const file = relativePosix(root, path.resolve(root, isWhole ? spelt : `src/${spelt}`));
  if (file.startsWith('src/')) return file;
  throw new DrydockError('bad-path', `${given} is not under src/ in ${root}. Give a path that is.`);
}

/** Refuses a name that some disk, or some import, would take for another. */
export function checkNewPath(file: string, existing: Iterable<string>): void {
  if (/[#%?'"`]/.test(file) || file.split('/').some((part) => portableName(part) !== part)) {
    throw new DrydockError(
      'bad-path',
      `${file} cannot be stored and imported on every system. Choose a plainer name.`,
    );
  }
  const folded = `${file.toLowerCase()}/`;
  for (const other of existing) {
    const taken = `${other.toLowerCase()}/`;
    if (taken.startsWith(folded) || folded.startsWith(taken)) {
      throw new DrydockError(
        'file-exists',
        `${other} is in the way of ${file}. Choose another name.`,
      );
    }
  }
}
