import { z } from 'zod';

export type MangledReason = 'short-name' | 'minifier-pattern' | 'cleanup-placeholder';

/** A named function, method or class, with the mangled names declared inside it. */
export interface Hotspot {
  readonly file: string;
  readonly name: string;
  readonly kind: 'function' | 'method' | 'class';
  readonly line: number;
  readonly column: number;
  readonly endLine: number;
  readonly mangledDeclarations: number;
  readonly totalDeclarations: number;
}

export interface NameCounts {
  readonly totalDeclarations: number;
  /** Placeholders included. */
  readonly mangledDeclarations: number;
  readonly placeholderDeclarations: number;
  /** From 0 to 1. */
  readonly mangledRatio: number;
}

export interface NameSamples {
  readonly sampleMangled: readonly string[];
  readonly samplePlaceholders: readonly string[];
}

/** One file. Its own counts are of top-level declarations; `allScopes` counts every binding. */
export interface FileProgress extends NameCounts, NameSamples {
  readonly file: string;
  readonly bytes: number;
  readonly lines: number;
  readonly allScopes: NameCounts;
  /** Set when the file does not parse. Its names are then not counted. */
  readonly parseError?: string;
}

export interface BundleProgressSnapshot extends FileProgress {
  readonly capturedAt: string;
}

export interface ProgressTotals extends NameCounts {
  readonly files: number;
  readonly unparsedFiles: number;
  readonly ownBytes: number;
  /** Scripts under `src/vendor/`. Their names are not counted. */
  readonly vendorBytes: number;
  readonly topLevel: NameCounts;
}

export interface WorkspaceCleanupProgressSnapshot extends NameSamples {
  readonly capturedAt: string;
  /** The ledger entry of the change that led to this snapshot. */
  readonly entryId?: string;
  readonly summary?: string;
  readonly totals: ProgressTotals;
  readonly files: readonly FileProgress[];
  readonly hotspots: readonly Hotspot[];
  readonly warnings: readonly string[];
}

export interface ProgressComparison {
  readonly previousCapturedAt: string | null;
  /** Null when the earlier snapshot holds no count that can be read. */
  readonly mangledDelta: number | null;
  /** The earlier snapshot did not count placeholders, so a rise is no regression. */
  readonly legacyPlaceholderBaseline: boolean;
}

export interface ProgressReport<Snapshot> {
  readonly schemaVersion: string;
  readonly snapshot: Snapshot;
  /** Null when there is no history. */
  readonly comparison: ProgressComparison | null;
}

export interface ProgressPoint {
  readonly capturedAt: string;
  readonly entryId?: string;
  readonly summary?: string;
  readonly mangled: number;
  readonly vendorBytes: number;
  readonly legacy: boolean;
}

export interface ProgressTimeline {
  readonly current: WorkspaceCleanupProgressSnapshot;
  /** Oldest first. */
  readonly points: readonly ProgressPoint[];
}

/** Where a brief's code lies. Offsets are UTF-16 units into the decoded file. */
export const briefRegionSchema = z.looseObject({
  start: z.number(),
  end: z.number(),
  startLine: z.number(),
  endLine: z.number(),
  bytes: z.number(),
  /** The file as it was when the region was cut. */
  fileHash: z.string(),
  /** The brief answers for the names declared in this range, which may take in a function's head. */
  names: z.tuple([z.number(), z.number()]),
});

export const briefSchema = z.looseObject({
  id: z.string(),
  title: z.string().optional(),
  file: z.string().optional(),
  /** `queued`, `packed` or `done`. Lists also show `stale`. */
  status: z.string().default('queued'),
  region: briefRegionSchema.optional(),
  mangled: z.number().optional(),
  /** Ids of the briefs that declare what this one uses. */
  dependsOn: z.array(z.string()).optional(),
  /** The merge that completed the brief. */
  mergeId: z.string().optional(),
});

export type Brief = z.infer<typeof briefSchema>;
export type BriefRegion = z.infer<typeof briefRegionSchema>;

/** What a reader needs to name one binding. */
export interface SymbolCard {
  readonly line: number;
  readonly column: number;
  readonly name: string;
  readonly kind: string;
  readonly reason: MangledReason;
  readonly uses: number;
  readonly declaration: string;
  /** Uses that the brief's own code does not show. */
  readonly usedElsewhere: readonly string[];
}

export interface BriefDetail {
  readonly markdown: string;
  readonly code: string;
  readonly cards: readonly SymbolCard[];
}

export interface BriefList {
  readonly round: number;
  readonly briefs: readonly Brief[];
  readonly warnings?: readonly string[];
}

export interface SubdivideResult {
  /** Briefs now in the queue for the files that were cut. */
  readonly emitted: number;
  /** Open briefs that left the queue, because their code has changed, gone or been named. */
  readonly pruned: number;
  readonly briefs: readonly Brief[];
  readonly warnings: readonly string[];
}

export interface CleanupRound extends BriefList {
  /** Holds one Markdown file for each open brief. */
  readonly folder: string;
  readonly warnings: readonly string[];
}

export interface AgentPack {
  readonly packId: string;
  readonly zipPath: string;
  /** The same files, unpacked and ready to edit. */
  readonly folder: string;
  readonly briefIds: readonly string[];
  readonly files: number;
}

export interface ThreadVariant {
  readonly threadDir: string;
  readonly promptPath: string;
  readonly briefIds: readonly string[];
  readonly promptBytes: number;
}

export interface ThreadPack {
  readonly variants: readonly ThreadVariant[];
  readonly stageRoot: string;
}

export const anchoredRenameSchema = z.looseObject({
  current: z.string(),
  proposed: z.string(),
  /** Where the name is declared, as on its symbol card. Needed where a brief declares it twice. */
  line: z.number().optional(),
  column: z.number().optional(),
});

export const anchoredEditSchema = z.looseObject({ find: z.string().min(1), replace: z.string() });

export type AnchoredRename = z.infer<typeof anchoredRenameSchema>;
export type AnchoredEdit = z.infer<typeof anchoredEditSchema>;

export interface BriefResponse {
  readonly briefId: string;
  readonly summary?: string;
  readonly renames: readonly AnchoredRename[];
  readonly edits: readonly AnchoredEdit[];
  /** The brief's code written anew, in place of renames and edits. */
  readonly code?: string;
}

export interface SplitResponse {
  readonly parsed: readonly BriefResponse[];
  readonly threadDir: string;
  /** The return to merge. Absent for a folder that `pack-briefs` did not make. */
  readonly returnPath?: string;
  /** Files that the reply gives whole. */
  readonly files: readonly string[];
  /** Briefs of the thread that got no answer. */
  readonly missing: readonly string[];
  readonly warnings: readonly string[];
}
