// The parser, the formatter and the bundler are native code. When one of them overflows its stack
// the whole process dies, so the engine gives them nothing that nests past the limit.
import { spawnSync } from 'node:child_process';
import { sha256 } from '../support/hash.ts';
import { engineModule } from '../support/installation.ts';
import { mayNestDeeperThan } from './nesting-estimate.ts';

const MAX_SCRIPT_DEPTH = 1000;

export const NESTS_TOO_DEEPLY =
  'The code nests too deeply to be parsed. Split it up, or move its data to JSON.';

const measured = new Map<string, boolean>();
let isGuarded = true;

/** For a process that is there to crash in the engine's place. */
export function allowAnyNesting(): void {
  isGuarded = false;
}

export function scriptNestsTooDeeply(text: string, language: string): boolean {
  if (!isGuarded || !mayNestDeeperThan(text, MAX_SCRIPT_DEPTH)) return false;
  const key = `${language} ${sha256(text)}`;
  const isTooDeep = measured.get(key) ?? measureDepth(text, language) > MAX_SCRIPT_DEPTH;
  measured.set(key, isTooDeep);
  return isTooDeep;
}

function measureDepth(input: string, language: string): number {
  const child = [engineModule('code/nesting-child'), language === 'js' ? 'jsx' : language];
  const { status, stdout, error } = spawnSync(process.execPath, child, { input });
  if (error) throw error;
  return status === 0 ? Number(stdout.toString()) : Infinity;
}
