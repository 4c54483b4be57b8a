import path from 'node:path';
import picomatch from 'picomatch';
import {
  EQUIV_TIERS,
  type EquivMode,
  type EquivRuntime,
  type EquivTier,
} from '../../protocol/equiv.ts';
import type { BrowserChoice, Job } from '../../protocol/operation.ts';
import { DrydockError, messageOf } from '../../support/errors.ts';
import { isInside, resolveInside } from '../../support/paths.ts';

export const EQUIV_PATHS = {
  baseline: '.lab/equiv/baseline.json',
  result: '.lab/equiv/result.json',
  fixtures: '.lab/characterize/replay',
  modules: '.lab/characterize/modules',
} as const;

/** What may differ from one tier call to the next on a shared context. */
export interface TierOptions {
  /** A glob, or a `/regular expression/`. */
  readonly filter?: string;
  readonly baselinePath?: string;
  readonly fixturesDir?: string;
  readonly modulesDir?: string;
  readonly maxConcurrency?: number;
}

export interface RunOptions extends TierOptions, BrowserChoice, Job {
  readonly tiers?: readonly string[];
  readonly entrypoint?: string;
  readonly srcRoots?: readonly string[];
  readonly mode?: EquivMode;
  readonly runtime?: EquivRuntime;
}

export interface EquivOptions extends RunOptions {
  readonly workspaceRoot: string;
}

export function badOption(message: string): DrydockError {
  return new DrydockError('bad-input', message);
}

export function chooseTiers(asked: readonly string[] = EQUIV_TIERS): EquivTier[] {
  const names = asked.map((tier) => tier.toUpperCase());
  const unknown = names.find((name) => !EQUIV_TIERS.some((tier) => tier === name));
  if (unknown === undefined && names.length > 0) {
    return EQUIV_TIERS.filter((tier) => names.includes(tier));
  }
  const fault = unknown === undefined ? 'No tier was given' : `Unknown tier: ${unknown}`;
  throw badOption(`${fault}. Choose from ${EQUIV_TIERS.join(', ')}.`);
}

export function checkOptions({ mode, runtime, maxConcurrency, filter }: RunOptions): void {
  if (mode !== undefined && mode !== 'preview' && mode !== 'dev') {
    throw badOption(`Unknown mode: ${String(mode)}. Choose preview or dev.`);
  }
  if (runtime !== undefined && runtime !== 'page' && runtime !== 'node') {
    throw badOption(`Unknown runtime: ${String(runtime)}. Choose page or node.`);
  }
  if (maxConcurrency !== undefined && !(Number.isInteger(maxConcurrency) && maxConcurrency > 0)) {
    throw badOption(`maxConcurrency must be a whole number above 0, not ${maxConcurrency}.`);
  }
  matcherOf(filter);
}

export function matcherOf(filter: string | undefined): (name: string) => boolean {
  if (!filter) return () => true;
  const [, source, flags] = /^\/(.+)\/([a-z]*)$/s.exec(filter) ?? [];
  if (source === undefined) {
    const matches = picomatch(filter, { dot: true });
    return (name) => matches(name);
  }
  try {
    const pattern = new RegExp(source, flags);
    return (name) => name.search(pattern) >= 0;
  } catch (error) {
    throw badOption(`The filter ${filter} cannot be used: ${messageOf(error)}.`);
  }
}

/** An absolute path may be anywhere. Any other, and any in the workspace, must stay inside it. */
export async function resolveUserPath(root: string, file: string): Promise<string> {
  return path.isAbsolute(file) && !isInside(root, file) ? file : resolveInside(root, file);
}

const LIMITS = {
  USHMAN_EQUIV_MODULE_LOAD_TIMEOUT_MS: 30_000,
  USHMAN_EQUIV_BOOT_TIMEOUT_MS: 180_000,
  USHMAN_EQUIV_BUILD_TIMEOUT_MS: 180_000,
  USHMAN_EQUIV_MAX_LOG_BYTES: 16_384,
  USHMAN_EQUIV_BOOT_PORT_RETRY_LIMIT: 3,
};

const LONGEST_TIMER_MS = 2 ** 31 - 1;

/** A limit from the environment, or its default. */
export function limitOf(name: keyof typeof LIMITS, fallback = LIMITS[name]): number {
  const text = process.env[name]?.trim();
  if (!text) return fallback;
  const least = name.endsWith('_LIMIT') ? 0 : 1;
  if (/^\d+$/.test(text) && Number(text) >= least) return Math.min(Number(text), LONGEST_TIMER_MS);
  throw badOption(`${name} is “${text}”. Set it to a whole number from ${least} up, or unset it.`);
}

export function checkLimits(): void {
  for (const name of Object.keys(LIMITS)) limitOf(name as keyof typeof LIMITS);
}
