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
import { allRequirements, replay, summarise } from './summary.ts';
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
    requireBrowser(browser, lock.summary.by_browser, 'The lock');
    return { ...heading, ...replay(requirements, browser) };
  }
  const bcd = await loadBcd(options.bcd);
  requireBrowser(browser, bcd.browsers, 'The compatibility data');
  const supports = requirements.map((item) => ({
    ref: item.ref,
    ...supportOf(bcd, item, browser),
  }));
  return { ...heading, ...summarise(supports) };
}

function requireBrowser(browser: string, known: object, holder: string): void {
  if (Object.hasOwn(known, browser)) return;
  throw new DrydockError(
    'unknown-browser',
    `${holder} has no browser "${browser}". Use one of: ${Object.keys(known).join(', ')}.`,
  );
}
