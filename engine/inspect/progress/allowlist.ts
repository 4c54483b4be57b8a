import { readFileSync } from 'node:fs';
import path from 'node:path';
import { z } from 'zod';
import { messageOf } from '../../support/errors.ts';
import { resourcePath } from '../../support/installation.ts';
import { parseJson, readJsonIfExists } from '../../support/json.ts';

export const WORKSPACE_ALLOWLIST = '.lab/cleanup-progress-allowlist.json';

/** Names that look mangled and are not. */
export interface Allowlist {
  readonly semanticNames: ReadonlySet<string>;
  readonly supportAliases: ReadonlySet<string>;
}

export interface LoadedCleanupProgressAllowlist extends Allowlist {
  readonly source: 'defaults' | 'workspace';
  readonly warnings: readonly string[];
}

const names = z.array(z.string().trim()).default([]);

const allowlistSchema = z.preprocess(
  (data) => (Array.isArray(data) ? { semanticNames: data } : data),
  z.looseObject({
    semanticNames: names,
    semanticShortNames: names,
    supportAliases: names,
    removeFromDefaults: names,
  }),
);

let defaults: Allowlist | undefined;

export function defaultAllowlist(): Allowlist {
  if (!defaults) {
    const file = resourcePath('data', 'cleanup-progress-allowlist.defaults.json');
    const { semanticNames, supportAliases } = parseJson(readFileSync(file), allowlistSchema, file);
    defaults = { semanticNames: new Set(semanticNames), supportAliases: new Set(supportAliases) };
  }
  return defaults;
}

export interface AllowlistOptions {
  readonly workspaceRoot?: string;
  /** Hears once of a workspace allowlist that cannot be read. */
  readonly onWarning?: (message: string) => void;
}

/** The defaults, less the workspace's removals, plus its additions. It never throws on that file. */
export async function loadEffectiveAllowlist({
  workspaceRoot,
  onWarning,
}: AllowlistOptions = {}): Promise<LoadedCleanupProgressAllowlist> {
  const base = defaultAllowlist();
  const fallback = { ...base, source: 'defaults', warnings: [] } as const;
  if (workspaceRoot === undefined) return fallback;
  try {
    const file = path.join(workspaceRoot, WORKSPACE_ALLOWLIST);
    const own = await readJsonIfExists(file, allowlistSchema, 'The default allowlist is used.');
    if (!own) return fallback;
    const combine = (given: ReadonlySet<string>, added: string[]): Set<string> =>
      new Set([...[...given].filter((name) => !own.removeFromDefaults.includes(name)), ...added]);
    return {
      semanticNames: combine(base.semanticNames, [...own.semanticNames, ...own.semanticShortNames]),
      supportAliases: combine(base.supportAliases, own.supportAliases),
      source: 'workspace',
      warnings: [],
    };
  } catch (error) {
    onWarning?.(messageOf(error));
    return { ...fallback, warnings: [messageOf(error)] };
  }
}
