import { readlinkSync, realpathSync } from 'node:fs';
import path from 'node:path';
import { DrydockError, isMissingFile } from './errors.ts';
import { exists } from './files.ts';

export function toPosix(file: string): string {
  return file.replaceAll('\\', '/');
}

export function relativePosix(root: string, file: string): string {
  return path.relative(root, file).split(path.sep).join('/');
}

/** By the text of the paths alone. A folder is inside itself. */
export function isInside(root: string, file: string): boolean {
  const relative = path.relative(root, file);
  return relative.split(path.sep)[0] !== '..' && !path.isAbsolute(relative);
}

/**
 * Resolves `file` against `root`, and refuses a result outside it, whether by `..` or by a link.
 * The file need not exist yet.
 */
export async function resolveInside(root: string, file: string): Promise<string> {
  const resolved = path.resolve(root, file);
  if (isInside(root, resolved) && isInside(realPath(root), realPath(resolved))) {
    return resolved;
  }
  throw new DrydockError(
    'outside-root',
    `${file} leads outside ${root}. Use a path, or a link, that stays inside that folder.`,
  );
}

/** A file that the user named: from `root`, or else from the current folder. It may be missing. */
export async function locateInput(root: string, file: string): Promise<string> {
  const inside = path.resolve(root, file);
  return (await exists(inside)) || !(await exists(file)) ? inside : path.resolve(file);
}

/** As `locateInput`, for a file that must be there. */
export async function requireInput(root: string, file: string): Promise<string> {
  const found = await locateInput(root, file);
  if (await exists(found)) return found;
  throw new DrydockError('missing-file', `${found} does not exist. Check the path.`);
}

/** Follows links as far as the path exists, dangling ones included. The thread pool is too slow. */
function realPath(file: string): string {
  try {
    return realpathSync.native(file);
  } catch (error) {
    if (!isMissingFile(error)) throw error;
  }
  const parent = path.dirname(file);
  if (parent === file) return file;
  const realParent = realPath(parent);
  const target = targetOfLink(file);
  return target
    ? realPath(path.resolve(realParent, target))
    : path.join(realParent, path.basename(file));
}

function targetOfLink(file: string): string | undefined {
  try {
    return readlinkSync(file);
  } catch {
    // It fails for all but a link, also for a folder that another write has made meanwhile.
    return undefined;
  }
}

const WINDOWS_DEVICE = /^(con|prn|aux|nul|com\d|lpt\d)(\.|$)/i;

/** One path segment, made legal on Windows, macOS and Linux. */
export function portableName(name: string): string {
  const legal = name.replace(/[<>:"/\\|?*\0-\x1f]/g, '_').replace(/[. ]$/, '_') || '_';
  return WINDOWS_DEVICE.test(legal) ? `_${legal}` : legal;
}
