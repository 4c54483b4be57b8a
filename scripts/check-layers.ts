// Holds imports to one direction. oxlint's no-cycle rule covers cycles within a layer.
import path from 'node:path';
import { listFiles, readText } from '../engine/support/files.ts';
import { PACKAGE_ROOT } from '../engine/support/installation.ts';
import { parse } from '../engine/syntax/parse.ts';
import { stringValueOf, walk } from '../engine/syntax/walk.ts';

const FEATURES = 'every other folder';

/** Lowest first. A folder may import from its own layer and those before it. */
const ENGINE_LAYERS = [
  ['protocol'],
  ['support'],
  ['ledger', 'syntax'],
  ['workspace'],
  ['page'],
  ['build', 'scenario'],
  [FEATURES],
  ['restore', 'merge', 'report', 'cockpit'],
  ['operations', 'vendor-tools', 'index.ts'],
  ['cli', 'rpc'],
];

function layerOf(file: string): number {
  const folder = file.split('/')[1] ?? '';
  const named = ENGINE_LAYERS.findIndex((layer) => layer.includes(folder));
  return named >= 0 ? named : ENGINE_LAYERS.findIndex((layer) => layer.includes(FEATURES));
}

/** Why `file` may not import `specifier`, if it may not. */
export function objectionTo(file: string, specifier: string): string | undefined {
  const isForBrowser = /^(renderer|engine\/protocol|engine\/observe\/browser)\/|\.page\.ts$/.test(
    file,
  );
  if (specifier.startsWith('node:') && isForBrowser) return 'it runs in a browser';
  if (!specifier.startsWith('.')) return undefined;
  const target = path.posix.join(path.posix.dirname(file), specifier);
  if (target.startsWith('engine/testing/')) return 'that is for tests';
  if (target.startsWith('engine/protocol/')) return undefined;
  if (target.split('/')[0] !== file.split('/')[0]) return 'only engine/protocol is shared';
  if (file.startsWith('engine/') && layerOf(target) > layerOf(file))
    return 'that is a higher layer';
  return undefined;
}

async function findViolations(file: string): Promise<string[]> {
  const violations: string[] = [];
  walk(parse(file, await readText(path.join(PACKAGE_ROOT, file))).program, (node) => {
    const specifier = 'source' in node ? stringValueOf(node.source) : undefined;
    const objection = specifier && objectionTo(file, specifier);
    if (objection) violations.push(`${file} may not import ${specifier}: ${objection}.`);
  });
  return violations;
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
