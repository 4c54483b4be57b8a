import { createRequire } from 'node:module';
import { runProgram } from '../../support/processes.ts';
import { formatSource } from '../../code/format.ts';
import { type ParsedSource, parse } from '../../code/parse.ts';
import type { Assumption } from '../../protocol/match.ts';
import { keepMatching, rewritesBetween } from '../../prove/match/keep-matching.ts';
import type { Rewrite } from '../../prove/match/script/sift-work.ts';
import { scopesOf } from '../../code/scope.ts';
import { walk } from '../../code/walk.ts';

export const WAKARU_LEVELS = ['aggressive', 'standard', 'minimal'] as const;

export type WakaruLevel = (typeof WAKARU_LEVELS)[number];

const TIMEOUT_MS = 300_000;

/** Undefined on a platform that wakaru has no binary for. */
export function findWakaru(): string | undefined {
  const binary = process.platform === 'win32' ? 'wakaru.exe' : 'wakaru';
  try {
    return createRequire(import.meta.url).resolve(
      `@wakaru/cli-${process.platform}-${process.arch}/${binary}`,
    );
  } catch {
    return undefined;
  }
}

/** What other files and the page can see of a script: its imports, exports or globals. */
function outlineOf(source: ParsedSource): string {
  const seen: string[] = [source.sourceType];
  if (source.sourceType === 'script') {
    for (const { name, defs } of scopesOf(source).top.variables) {
      const parent = defs[0]?.parent;
      seen.push(`${parent?.type === 'VariableDeclaration' ? parent.kind : defs[0]?.type} ${name}`);
    }
  }
  walk(source.program, (node) => {
    if (node.type === 'JSXElement' || node.type === 'JSXFragment') seen.push('JSX');
    if (node.type === 'ImportDeclaration') seen.push(`import ${node.source.value}`);
  });
  return [...new Set(seen)].sort().join('\n');
}

/**
 * Rewrites that read better than the exact ones, but assume things of the code. Throws if the
 * result holds JSX, which a browser cannot run, or looks different from outside.
 */
async function rewriteWithWakaru(
  wakaru: string,
  file: string,
  text: string,
  level: WakaruLevel,
  signal?: AbortSignal,
): Promise<string> {
  const options = { input: text, signal, timeoutMs: TIMEOUT_MS };
  const { exitCode, stdout, stderr } = await runProgram(wakaru, ['--level', level, '-'], options);
  if (exitCode !== 0)
    throw new Error(`wakaru failed: ${stderr.trim().split('\n')[0] || 'it took too long'}`);
  if (outlineOf(parse(file, stdout)) !== outlineOf(parse(file, text))) {
    throw new Error('It would add JSX, or change the imports or globals of the file.');
  }
  return formatSource(file, stdout);
}

/**
 * A piece of a classic bundle reads as a module, where "use strict" means nothing. It is built
 * into a sloppy script, though, so match on the file alone would not miss one.
 */
function keepsStrictness(text: string, rewrite: Rewrite): boolean {
  return rewrite.every(
    ({ start, end, text: now }) => !`${text.slice(start, end)}${now}`.includes('use strict'),
  );
}

/** The text with those of wakaru's rewrites that match. It is not formatted. */
export async function liftWithWakaru(
  wakaru: string,
  file: string,
  text: string,
  level: WakaruLevel,
  signal?: AbortSignal,
  refused?: readonly Assumption[],
): Promise<string> {
  const proposal = await rewriteWithWakaru(wakaru, file, text, level, signal);
  const rewrites = rewritesBetween(text, proposal).filter((one) => keepsStrictness(text, one));
  const isModule = parse(file, text).sourceType === 'module';
  return keepMatching(text, { isModule, rewrites, refused }, signal);
}
