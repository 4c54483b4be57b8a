import type {
  RecoveryMode,
  RecoveryPlan,
  SourceConflict,
  SourceMapReport,
} from '../../../protocol/recover.ts';
import type { RecoveryContext } from '../donor.ts';
import type { NamedMap, RecoveredSource } from '../maps/sources.ts';
import type { DonorPage } from '../pages.ts';
import { isAssetUrl } from './asset-names.ts';
import { planAssets } from './assets.ts';
import { createImportResolver, packageNameOf } from './imports.ts';
import { inspectSources } from './inspect.ts';
import { inventoryPackages, listBundledPackages } from './packages.ts';

/** What the donor's maps and pages hold. */
export interface DonorSurvey {
  readonly context: RecoveryContext;
  readonly pages: readonly DonorPage[];
  readonly maps: readonly NamedMap[];
  readonly sourceMapReport: SourceMapReport;
  readonly files: readonly RecoveredSource[];
  readonly conflicts: readonly SourceConflict[];
}

export async function buildPlan(
  survey: DonorSurvey,
  isInlineDonor: boolean,
): Promise<RecoveryPlan> {
  const { context, files, pages } = survey;
  const resolver = createImportResolver(files);
  const bundled = listBundledPackages(survey.maps);
  const sources = await inspectSources(files, resolver, new Set(bundled.keys()), context);
  const unresolved = sources.flatMap(({ file, imports }) =>
    imports
      .filter(({ specifier }) => !resolver.resolves(file, specifier))
      .map((found) => ({ importer: file.relativePath, ...found })),
  );
  const isLocal = (specifier: string): boolean =>
    resolver.isLocal(specifier) && !bundled.has(packageNameOf(specifier) ?? '');
  const imported = unresolved.flatMap(({ specifier }) =>
    isLocal(specifier) ? [] : (packageNameOf(specifier) ?? []),
  );
  return {
    schemaVersion: 'drydock-recovery-plan/v1',
    authoritative: false,
    mode: modeOf(survey, isInlineDonor),
    recoverableFiles: files.map(({ content: _text, originalPath: _path, ...file }) => file),
    conflicts: survey.conflicts,
    missingImports: unresolved.filter(
      ({ specifier }) => isLocal(specifier) && !isAssetUrl(specifier),
    ),
    ...(await planAssets(context, pages, sources, resolver)),
    packages: await inventoryPackages(context, files, bundled, imported),
    riskMarkers: sources.flatMap(({ file, risks }) =>
      risks.map((risk) => ({ file: file.relativePath, ...risk })),
    ),
  };
}

/** By where most of the script is, so that a small loader without a map changes nothing. */
function modeOf(
  { files, pages, sourceMapReport }: DonorSurvey,
  isInlineDonor: boolean,
): RecoveryMode {
  const sum = (items: readonly { bytes: number }[]): number =>
    items.reduce((total, { bytes }) => total + bytes, 0);
  const scripts = sourceMapReport.bundles.filter(({ path }) => !path.endsWith('.css'));
  if (files.length > 0) {
    const covered = sum(scripts.filter(({ coverage }) => coverage === 'full'));
    const isWhole = sourceMapReport.summary.missingCount === 0 && covered >= 0.95 * sum(scripts);
    return isWhole ? 'source-map' : 'partial-source-map';
  }
  const isMostlyInline = sum(pages.flatMap(({ inline }) => inline)) > sum(scripts);
  return isInlineDonor || isMostlyInline ? 'inline-script' : 'bundle-only';
}
