/** A failure that the user can act on. Its message names the thing, the cause and the next step. */
export class DrydockError extends Error {
  override readonly name = 'DrydockError';
  readonly code: string;

  constructor(code: string, message: string, options?: ErrorOptions) {
    super(message, options);
    this.code = code;
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

export function codeOf(error: unknown): string | undefined {
  const code = (error as { code?: unknown } | null)?.code;
  return typeof code === 'string' ? code : undefined;
}

export function isMissingFile(error: unknown): boolean {
  return codeOf(error) === 'ENOENT' || codeOf(error) === 'ENOTDIR';
}

const SYSTEM_ADVICE: Record<string, string> = {
  ENOSPC: 'The disk is full. Free some space and run the command again.',
  EDQUOT: 'Your share of the disk is full. Free some space and run the command again.',
  EACCES: 'Permission was denied. Check who owns that path and that it is writable.',
  EPERM: 'Permission was denied. Check who owns that path and that it is writable.',
  EROFS: 'That disk is read-only. Copy the folder to a writable place.',
  ENAMETOOLONG: 'That name or path is too long for this disk. Use a shorter one.',
  ENOENT: 'Check that the path exists.',
};

/** The text to show for any failure, with a next step added to the common system errors. */
export function explainError(error: unknown): string {
  const advice = SYSTEM_ADVICE[codeOf(error) ?? ''];
  return advice ? `${messageOf(error)}\n${advice}` : messageOf(error);
}
