export const RECOVER_FOLDER = '.lab/recover';
export const RECOVERED_FOLDER = '.lab/recover/recovered';

/** Every recovery report is advice. None is proof of what the deployed code does. */
interface AdvisoryReport<Name extends string> {
  readonly schemaVersion: `drydock-${Name}/v1`;
  readonly authoritative: false;
}

export type SourceKind = 'authored' | 'vendor' | 'generated';

export interface SourceCounts {
  readonly sourceCount: number;
  readonly authoredCount: number;
  readonly vendorCount: number;
  readonly generatedCount: number;
  /** Authored and vendor sources whose text the map holds. */
  readonly recoverableCount: number;
  readonly missingCount: number;
}

export interface MapReport extends SourceCounts {
  /** Relative to the donor. For an inline map it is the file that holds it. */
  readonly path: string;
  readonly origin: 'linked' | 'inline' | 'unlinked';
  /** The script, style sheet or page that the map describes, where known. */
  readonly bundle: string | null;
  /** An `invalid` map breaks the standard, but what text it holds is still recovered. */
  readonly status: 'valid' | 'invalid' | 'unreadable' | 'missing';
  readonly problems: readonly string[];
  readonly missingSources: readonly string[];
  readonly generatedSources: readonly string[];
}

export interface BundleCoverage {
  readonly path: string;
  readonly bytes: number;
  readonly coverage: 'full' | 'partial' | 'none';
  readonly recoverableCount: number;
  readonly missingCount: number;
  /** Why the coverage is not full. */
  readonly reason?: string;
}

export interface SourceMapReport extends AdvisoryReport<'sourcemap-report'> {
  readonly summary: SourceCounts & {
    readonly mapCount: number;
    readonly validMapCount: number;
    readonly bundleCount: number;
    readonly coveredBundleCount: number;
  };
  readonly bundles: readonly BundleCoverage[];
  readonly maps: readonly MapReport[];
}

export interface RecoverableFile {
  /** Below `recovered/`. */
  readonly relativePath: string;
  /** As the map spells it. */
  readonly source: string;
  readonly kind: Exclude<SourceKind, 'generated'>;
  readonly bytes: number;
  readonly maps: readonly string[];
}

export interface SourceConflict {
  readonly relativePath: string;
  /** Each text is kept. The first has the plain name. */
  readonly variants: readonly Pick<RecoverableFile, 'relativePath' | 'bytes' | 'maps'>[];
}

export interface MissingImport {
  readonly importer: string;
  readonly specifier: string;
  readonly line: number;
  /** Bundlers drop files that hold only types, so maps seldom have them. */
  readonly typeOnly: boolean;
}

export interface AssetMirror {
  readonly donorPath: string;
  readonly targetPath: string;
  readonly bytes: number;
  readonly referencedBy: readonly string[];
}

export interface MissingAsset {
  readonly reference: string;
  readonly referencedBy: string;
}

export interface PackageRecord {
  readonly name: string;
  readonly version: string | null;
  /** The id of the strategy that gave the version. */
  readonly versionSource: string | null;
  readonly evidence: string | null;
  readonly fileCount: number;
  readonly registryStatus: 'unknown';
  readonly visibility: 'unknown';
}

export type RiskKind =
  | 'commonjs'
  | 'dynamic-code'
  | 'dynamic-import'
  | 'prototype-assignment'
  | 'global-assignment'
  | 'arguments-object'
  | 'undeclared-class-field'
  | 'jsx-in-js'
  | 'unparsed';

/** Something in a JavaScript file that a move to TypeScript will trip on, at its first place. */
export interface RiskMarker {
  readonly file: string;
  readonly kind: RiskKind;
  readonly line: number;
  readonly count: number;
}

export type RecoveryMode = 'source-map' | 'partial-source-map' | 'inline-script' | 'bundle-only';

export interface RecoveryPlan extends AdvisoryReport<'recovery-plan'> {
  readonly mode: RecoveryMode;
  readonly recoverableFiles: readonly RecoverableFile[];
  readonly conflicts: readonly SourceConflict[];
  readonly missingImports: readonly MissingImport[];
  readonly assetMirrorPlan: readonly AssetMirror[];
  readonly missingAssets: readonly MissingAsset[];
  readonly packages: readonly PackageRecord[];
  readonly riskMarkers: readonly RiskMarker[];
}

export interface InlineScript {
  readonly page: string;
  readonly line: number;
  readonly kind: 'classic' | 'module';
  readonly bytes: number;
}

export interface InlineReport extends AdvisoryReport<'inline-report'> {
  readonly status: 'yielded' | 'suggested' | 'none';
  readonly yielded: boolean;
  readonly reason: string;
  readonly scripts: readonly InlineScript[];
  readonly suggestions: readonly (InlineScript & { readonly suggestedPath: string })[];
}

export interface ReplaySurfaceDraft extends AdvisoryReport<'replay-surface'> {
  /** The metadata files that were found, relative to the donor. */
  readonly files: readonly string[];
  readonly handoff: unknown;
  readonly aliases: unknown;
  readonly contentTypes: unknown;
  readonly storageBoot: unknown;
  /** Files that reach outside the page, and by what means. */
  readonly corridors: readonly {
    readonly file: string;
    readonly kinds: readonly string[];
    /** Only the first 256 KiB were read. */
    readonly truncated: boolean;
  }[];
  readonly problems: readonly string[];
}

export interface RecoveryAudit {
  readonly inputRoot: string;
  readonly sourceMapReport: SourceMapReport;
  readonly plan: RecoveryPlan;
  readonly inline: InlineReport;
  readonly replaySurface: ReplaySurfaceDraft | null;
}

export interface RecoveryManifest extends AdvisoryReport<'recovery-manifest'> {
  readonly runId: string;
  readonly generatedAt: string;
  readonly tsNocheck: boolean;
  /** Relative to the workspace. */
  readonly reportPaths: readonly string[];
  readonly files: readonly {
    readonly path: string;
    readonly bytes: number;
    readonly hash: string;
  }[];
}

export interface WorkspaceRecovery extends RecoveryAudit {
  readonly runId: string;
  readonly workspaceRoot: string;
  readonly outputDir: string;
  readonly dryRun: boolean;
  /** Absolute paths of the recovered files. In a dry run, of those that would be written. */
  readonly writtenFiles: readonly string[];
  readonly reportFiles: readonly string[];
}

/** The reports of the latest recovery, as saved in the workspace. */
export interface SavedRecovery extends Pick<RecoveryAudit, 'sourceMapReport' | 'plan' | 'inline'> {
  readonly generatedAt: string;
  /** The recovered files that have a counterpart in `src/`. */
  readonly promoted: readonly string[];
}

/** Where a recovered file goes when it is promoted. */
export function promotionTargetOf(relativePath: string): string {
  // The build would take a folder of this name for installed packages.
  const segments = relativePath
    .split('/')
    .map((name) => (name === 'node_modules' ? 'vendor' : name));
  return (segments[0] === 'src' && segments.length > 1 ? segments : ['src', ...segments]).join('/');
}
