export interface Program {
  /** The words that this name stands for after `drydock`. */
  readonly prefix: readonly string[];
  /** The exit code when the command could not run. */
  readonly failureCode: number;
}

/** Every name that Drydock is installed under. */
export const PROGRAMS: Readonly<Record<string, Program>> = {
  drydock: { prefix: [], failureCode: 2 },
  'ushman-verify': { prefix: ['verify'], failureCode: 2 },
  'ushman-equiv': { prefix: ['equiv'], failureCode: 2 },
  'ushman-vendor': { prefix: ['vendor'], failureCode: 2 },
  'ushman-recover': { prefix: ['recover'], failureCode: 2 },
  'ushman-spector': { prefix: ['spector'], failureCode: 2 },
  'workspace-cleanup-progress': {
    prefix: ['vendor', 'workspace-cleanup-progress'],
    failureCode: 2,
  },
  'compat-generate-lock': { prefix: ['compat', 'lock'], failureCode: 1 },
  'compat-resolve': { prefix: ['compat', 'resolve'], failureCode: 1 },
};
