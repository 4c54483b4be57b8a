import path from 'node:path';
import { readSiteMap } from '../../workspace/build/site-map.ts';
import { signaturesFor } from '../../packages/learn.ts';
import type { LeftIn } from '../../protocol/vendor.ts';
import { listAuthoredFiles } from '../rebuild/authored.ts';
import { DrydockError } from '../../support/errors.ts';
import { readText } from '../../support/files.ts';
import { isBare } from '../../code/modules/specifiers.ts';
import { type ImportResolver, openImportResolver } from '../../workspace/imports.ts';
import { type ParsedSource, parse } from '../../code/parse.ts';
import { isVendorFile, orLeaveIn } from '../vendor/change.ts';
import type { Workspace } from '../../workspace/layout.ts';
import { listCandidateFiles } from '../../workspace/tree.ts';
import type { BundlePlanner, Pieces, PlanOptions } from './bundle.ts';
import { FileNamer } from './file-namer.ts';
import { originReader } from './origins.ts';

export interface BundlePlan {
  /** By bundle. No two touch the same file. */
  readonly pieces: ReadonlyMap<string, Pieces>;
  readonly leftIn: readonly LeftIn[];
}

/** Words that only an AMD loader, or a page that loads one, has reason to hold. */
const AMD_LOADER = /\.amd\s*=[^=]|\brequire(\.min)?\.js\b|\brequirejs\b/;

/** A file that is served as it is may import what no build could find. Its pieces may not. */
function requirePackages(source: ParsedSource, resolver: ImportResolver): void {
  for (const node of source.program.body) {
    const specifier = node.type === 'ImportDeclaration' ? node.source.value : undefined;
    if (
      specifier &&
      isBare(specifier) &&
      resolver.import(source.file, specifier).kind === 'missing'
    )
      throw new DrydockError(
        'missing-package',
        `It imports “${specifier}”, which the site does not have.`,
      );
  }
}

/** Runs a planner on each of the site's own scripts. Nothing is written. */
export async function planBundles(
  workspace: Workspace,
  planner: BundlePlanner,
  options: PlanOptions = {},
): Promise<BundlePlan> {
  const { signal, onProgress, librariesOnly = false, reserved = [] } = options;
  const existing = await listCandidateFiles(workspace);
  const read = (file: string): Promise<string> =>
    readText(path.join(workspace.candidateRoot, file));
  const routes = Object.entries((await readSiteMap(workspace))?.routes ?? {}).filter(
    ([, { source, type }]) => type !== 'style' && existing.includes(source),
  );
  let mayHaveAmd = existing.includes('index.html') && AMD_LOADER.test(await read('index.html'));
  for (const [, { source }] of routes) mayHaveAmd ||= AMD_LOADER.test(await read(source));

  const authored = await listAuthoredFiles(workspace);
  const readOrigins = originReader(workspace, options);
  const signatures = await signaturesFor(workspace);
  const resolver = await openImportResolver(workspace);
  const taken = new Set([...existing, ...reserved]);
  const pieces = new Map<string, Pieces>();
  const leftIn: LeftIn[] = [];
  for (const [url, { source: file, type }] of routes) {
    // A route that was given another source is no longer the deployed bundle.
    if (file !== `src/${url}` || !/\.m?js$/.test(file) || isVendorFile(file)) continue;
    if (authored.has(file)) continue;
    if (options.files && !options.files.includes(file)) continue;
    signal?.throwIfAborted();
    onProgress?.({ step: 'modules', message: `Looking for the modules in ${file}` });
    const planned = await orLeaveIn(file, leftIn, async () => {
      const isClassic = type === 'classic';
      const source = parse(file, await read(file), isClassic ? {} : { sourceType: 'module' });
      requirePackages(source, resolver);
      const namer = new FileNamer(file, taken);
      const origins = (): ReturnType<typeof readOrigins> => readOrigins(url);
      return planner({
        source,
        isClassic,
        namer,
        origins,
        signatures,
        mayHaveAmd,
        librariesOnly,
        leftIn,
      });
    });
    if (planned) pieces.set(file, planned);
  }
  return { pieces, leftIn };
}
