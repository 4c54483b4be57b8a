// Holds each folder to its list of imports. oxlint's no-cycle rule covers cycles between files.
import path from 'node:path';
import { loadsOf } from '../engine/code/modules/syntax.ts';
import { listFiles, readText } from '../engine/support/files.ts';
import { PACKAGE_ROOT } from '../engine/support/installation.ts';
import { parse } from '../engine/code/parse.ts';

const BASE = ['protocol', 'support', 'code', 'workspace'];

/** What each folder of `engine/` may import. A folder names only folders above it, so no cycle can form. */
export const MAY_IMPORT: Readonly<Record<string, readonly string[]>> = {
  protocol: [],
  support: ['protocol'],
  code: ['protocol', 'support'],
  workspace: ['protocol', 'support', 'code'],
  packages: BASE,
  browser: BASE,
  inspect: [...BASE, 'browser'],
  prove: [...BASE, 'browser', 'packages', 'inspect'],
  transform: [...BASE, 'packages', 'inspect', 'prove'],
  workflows: [...BASE, 'browser', 'packages', 'inspect', 'prove', 'transform'],
  hosts: [...BASE, 'browser', 'inspect', 'prove', 'transform', 'workflows'],
  api: [...BASE, 'browser', 'inspect', 'prove', 'transform', 'workflows'],
};

const RUNS_IN_BROWSER =
  /^(renderer|engine\/protocol|engine\/browser\/observe\/snapshot)\/|\.page\.ts$|^engine\/api\/browser\.ts$/;

/** Why `file` may not import `specifier`, if it may not. */
export function objectionTo(file: string, specifier: string): string | undefined {
  if (specifier.startsWith('node:') && RUNS_IN_BROWSER.test(file)) return 'it runs in a browser';
  if (!specifier.startsWith('.')) return undefined;
  const [root, folder = ''] = file.split('/');
  const target = path.posix.join(path.posix.dirname(file), specifier);
  const [targetRoot, targetFolder = ''] = target.split('/');
  if (target.startsWith('engine/testing/')) return 'that is for tests';
  if (root !== 'engine') {
    const isShared = targetRoot === root || target.startsWith('engine/protocol/');
    return isShared ? undefined : 'only engine/protocol is shared';
  }
  const allowed = MAY_IMPORT[folder];
  if (!allowed) return `engine/${folder} is not one of the engine's folders`;
  if (targetRoot === root && [folder, ...allowed].includes(targetFolder)) return undefined;
  return `engine/${folder} may import only ${allowed.join(', ') || 'itself'}`;
}

async function findViolations(file: string): Promise<string[]> {
  const source = parse(file, await readText(path.join(PACKAGE_ROOT, file)));
  return loadsOf(source).flatMap(({ specifier }) => {
    const objection = objectionTo(file, specifier);
    return objection ? `${file} may not import ${specifier}: ${objection}.` : [];
  });
}

if (import.meta.main) {
  const files = await listFiles(PACKAGE_ROOT, {
    skip: (file) =>
      !/^(engine|renderer|electron)(\/|$)/.test(file) || /^engine\/testing$|\.test\.ts$/.test(file),
  });
  const sources = files.filter((file) => /\.tsx?$/.test(file));
  const violations = (await Promise.all(sources.map(findViolations))).flat();
  console.log(
    violations.join('\n') || `The imports of ${sources.length} files keep to their layers.`,
  );
  process.exitCode = violations.length > 0 ? 1 : 0;
}
