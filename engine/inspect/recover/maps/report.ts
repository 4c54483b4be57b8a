import type {
  BundleCoverage,
  MapReport,
  SourceCounts,
  SourceMapReport,
} from '../../../protocol/recover.ts';
import { countOf, shorten } from '../../../support/text.ts';
import { BUNDLE_FILE, type RecoveryContext, filesMatching } from '../donor.ts';
import type { NamedMap } from './sources.ts';

type Source = NamedMap['sources'][number];

export function reportMaps(context: RecoveryContext, maps: readonly NamedMap[]): SourceMapReport {
  const mapsByBundle = new Map(
    filesMatching(context, BUNDLE_FILE).map((file) => [file, [] as NamedMap[]]),
  );
  for (const map of maps) {
    for (const bundle of map.bundles)
      mapsByBundle.set(bundle, [...(mapsByBundle.get(bundle) ?? []), map]);
  }
  const bundles = Array.from(mapsByBundle, ([path, own]) => ({
    path,
    bytes: context.sizes.get(path) ?? 0,
    ...coverageOf(own),
  }));
  return {
    schemaVersion: 'drydock-sourcemap-report/v1',
    authoritative: false,
    summary: {
      mapCount: maps.filter(({ status }) => status !== 'missing').length,
      validMapCount: maps.filter(({ status }) => status === 'valid').length,
      bundleCount: bundles.length,
      coveredBundleCount: bundles.filter(({ coverage }) => coverage === 'full').length,
      ...countSources(maps.flatMap(({ sources }) => sources)),
    },
    bundles,
    maps: maps.map(describeMap),
  };
}

function isMissing({ kind, content }: Source): boolean {
  return kind !== 'generated' && content === null;
}

function countSources(sources: readonly Source[]): SourceCounts {
  const count = (wanted: Source['kind']): number =>
    sources.filter(({ kind }) => kind === wanted).length;
  const missingCount = sources.filter(isMissing).length;
  return {
    sourceCount: sources.length,
    authoredCount: count('authored'),
    vendorCount: count('vendor'),
    generatedCount: count('generated'),
    recoverableCount: sources.length - count('generated') - missingCount,
    missingCount,
  };
}

function describeMap({ path, origin, bundles, status, problems, sources }: NamedMap): MapReport {
  const nameOf = ({ name }: Source): string => shorten(name ?? '(unnamed)', 500);
  return {
    path,
    origin,
    bundle: bundles[0] ?? null,
    status,
    problems,
    ...countSources(sources),
    missingSources: sources.filter(isMissing).map(nameOf),
    generatedSources: sources.filter(({ kind }) => kind === 'generated').map(nameOf),
  };
}

function coverageOf(maps: readonly NamedMap[]): Omit<BundleCoverage, 'path' | 'bytes'> {
  const { recoverableCount, missingCount } = countSources(maps.flatMap(({ sources }) => sources));
  const counts = { recoverableCount, missingCount };
  const broken = maps.find(({ status }) => status !== 'valid');
  if (recoverableCount > 0 && missingCount === 0 && !broken) return { coverage: 'full', ...counts };
  const reasons = [
    maps.length === 0 && 'It has no source map.',
    broken && `Its map ${broken.path} is ${broken.status}.`,
    missingCount > 0 && `Its map lacks the text of ${countOf(missingCount, 'source')}.`,
  ];
  const reason = reasons.find((text) => typeof text === 'string') ?? 'Its map lists no sources.';
  return { coverage: recoverableCount > 0 ? 'partial' : 'none', ...counts, reason };
}
