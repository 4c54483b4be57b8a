import {
  type CompatLock,
  type CompatResolution,
  RESOLUTION_FORMAT,
  type ResolveMode,
  lockSchema,
} from '../../../protocol/compat.ts';
import { DrydockError } from '../../../support/errors.ts';
import { readJson } from '../../../support/json.ts';
import { loadBcd } from '../data/bcd.ts';
import { browsersOf } from './generate.ts';
import { allRequirements, withCertainFloor } from './summary.ts';
import { supportOf } from './support.ts';

export interface ResolveOptions {
  /** A `compat-lock/v1` document, or the path of one. */
  readonly lock: string | CompatLock;
  readonly browser: string;
  /** The default is `replay`. */
  readonly mode?: ResolveMode;
  /** For `recompute`: the path of browser-compat-data as JSON. The default is the installed data. */
  readonly bcd?: string;
}

export function readLock(file: string): Promise<CompatLock> {
  return readJson(file, lockSchema, 'Make one with `drydock compat lock`.');
}

export async function resolveLock(options: ResolveOptions): Promise<CompatResolution> {
  const { browser, mode = 'replay' } = options;
  const lock = typeof options.lock === 'string' ? await readLock(options.lock) : options.lock;
  const requirements = allRequirements(lock);
  const heading = { format: RESOLUTION_FORMAT, browser, mode } as const;
  if (mode === 'replay') {
    requireBrowser(browser, Object.keys(lock.summary.by_browser), 'The lock');
    return { ...heading, ...withCertainFloor(requirements, browser) };
  }
  const bcd = await loadBcd(options.bcd);
  requireBrowser(browser, browsersOf(bcd, requirements), 'The compatibility data');
  const recomputed = requirements.map((item) => ({
    ...item,
    resolved: { [browser]: supportOf(bcd, item, browser) },
  }));
  return { ...heading, ...withCertainFloor(recomputed, browser) };
}

function requireBrowser(browser: string, known: readonly string[], holder: string): void {
  if (known.includes(browser)) return;
  throw new DrydockError(
    'unknown-browser',
    `${holder} has no browser "${browser}". Use one of: ${known.join(', ')}.`,
  );
}
