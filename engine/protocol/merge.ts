import { z } from 'zod';
import type { GateReport } from './change.ts';
import { removedSymbolSchema, symbolRenameSchema } from './ledger.ts';

export const MERGE_MODES = ['anchored', 'overlay'] as const;

export type MergeMode = (typeof MERGE_MODES)[number];

/** Why a merge did not happen, with what each reason means. */
export const REJECTION_REASONS = {
  'unsafe-return': 'A zip cannot be read safely',
  'handoff-invalid': 'A return does not describe itself correctly',
  'forbidden-path': 'A return holds files that it may not change',
  'anchor-mismatch': 'An anchored edit does not fit the code',
  'incomplete-return': 'A return leaves code out',
  conflict: 'Changes to the same code conflict',
  'nothing-to-merge': 'All that the returns hold is left out',
  'plan-stale': 'The candidate has changed since this plan was made',
  'manifest-stale': 'The candidate differs from its manifest',
  'config-unapproved': 'Build config waits for approval',
  'index-html-broken': 'index.html does not load its scripts',
  'verify-red': 'Verify is red',
  'equiv-red': 'Equiv is red',
  'parity-red': 'The app behaves differently',
  'not-proved': 'The gate is yellow, and the merge is strict',
  'operator-rejected': 'The operator rejected it',
  'internal-error': 'The gate could not run',
} as const;

export type RejectionReason = keyof typeof REJECTION_REASONS;

const rejectionSchema = z.looseObject({
  reason: z.custom<RejectionReason>((reason) => String(reason) in REJECTION_REASONS),
  message: z.string(),
});

export type Rejection = z.infer<typeof rejectionSchema>;

export const CHANGE_LABELS = ['names and formatting only', 'logic changed'] as const;

const flagSchema = z.looseObject({
  kind: z.enum(['build-config', 'package-scripts', 'project-settings', 'outside-url', 'no-base']),
  message: z.string(),
});

export type PlanFlag = z.infer<typeof flagSchema>;

/** Two versions of the same code. `ours` is the live tree with the earlier returns merged in. */
const conflictSchema = z.looseObject({
  message: z.string(),
  /** In the base. */
  line: z.number().optional(),
  base: z.string().optional(),
  ours: z.string().optional(),
  theirs: z.string().optional(),
});

export type Conflict = z.infer<typeof conflictSchema>;

const differenceSchema = z.looseObject({
  message: z.string(),
  /** In the returned file. */
  line: z.number().optional(),
  column: z.number().optional(),
});

export type Difference = z.infer<typeof differenceSchema>;

const plannedFileSchema = z.looseObject({
  path: z.string(),
  action: z.enum(['added', 'replaced', 'removed']),
  /** Content hashes. With a conflict, `after` is the version of the return that lost out. */
  before: z.string().nullable(),
  after: z.string().nullable(),
  /** The names of the returns that touch it. */
  sources: z.array(z.string()),
  label: z.enum(CHANGE_LABELS),
  /** The first places where more than names and formatting differ. */
  differences: z.array(differenceSchema),
  renamedBindings: z.number(),
  flags: z.array(flagSchema),
  conflicts: z.array(conflictSchema),
});

export type PlannedFile = z.infer<typeof plannedFileSchema>;

const normalizationSchema = z.looseObject({
  source: z.string(),
  path: z.string(),
  action: z.enum(['stripped', 'ignored', 'restored', 'skipped']),
  reason: z.string(),
});

export type NormalizationAction = z.infer<typeof normalizationSchema>;

/** A row of a return's `cleanup-progress.json`, with the planned files that it is about. */
const workSchema = z.looseObject({
  source: z.string(),
  briefId: z.string().optional(),
  summary: z.string().optional(),
  files: z.array(z.string()),
  row: z.record(z.string(), z.unknown()),
});

export type PlannedWork = z.infer<typeof workSchema>;

export const decisionSchema = z.looseObject({
  at: z.string(),
  /** `accepted`: the gate passed and nothing was applied. */
  outcome: z.enum(['accepted', 'applied', 'rejected']),
  rejection: rejectionSchema.optional(),
  /** Why an accepted plan has nothing to apply. */
  nothingToMerge: z.string().optional(),
  excluded: z.array(z.string()),
  approvedConfig: z.array(z.string()),
  gate: z.custom<GateReport>().optional(),
  mergeId: z.string().optional(),
  entryId: z.string().optional(),
  gitTag: z.string().optional(),
});

export type Decision = z.infer<typeof decisionSchema>;

export const PLAN_VERSION = 'drydock-merge-plan/v1';

/** `.lab/merge/plans/<id>/plan.json` */
export const mergePlanSchema = z.looseObject({
  schemaVersion: z.literal(PLAN_VERSION),
  id: z.string(),
  createdAt: z.string(),
  mode: z.enum(MERGE_MODES),
  returns: z.array(z.string()),
  /** The candidate that the plan was made from, and the only one that it applies to. */
  treeHash: z.string(),
  added: z.array(z.string()),
  replaced: z.array(z.string()),
  removed: z.array(z.string()),
  files: z.array(plannedFileSchema),
  /** How many candidate files the returns hold, changed or not. */
  returnedFiles: z.number().optional(),
  normalizationActions: z.array(normalizationSchema),
  work: z.array(workSchema),
  renames: z.array(symbolRenameSchema),
  /** Symbols that are gone with no successor. Tier S turns red on those in its baseline. */
  lostSymbols: z.array(removedSymbolSchema),
  /** Set when the returns themselves are refused, so that no choice of files can pass. */
  refusal: rejectionSchema.optional(),
  decision: decisionSchema.optional(),
});

export type MergePlan = z.infer<typeof mergePlanSchema>;

/** What a gate that passed leaves unproved about a plan, if anything. */
export function logicCaveat({ files, decision }: MergePlan): string | undefined {
  if (!decision || decision.outcome === 'rejected') return undefined;
  if (decision.gate?.checks.some(({ id, verdict }) => id === 'match' && verdict === 'green'))
    return undefined;
  const excluded = new Set(decision.excluded);
  const count = files.filter(
    ({ path, label }) => label === 'logic changed' && !excluded.has(path),
  ).length;
  if (count === 0) return undefined;
  return `Logic changed in ${count} ${count === 1 ? 'file' : 'files'}, and the gate sees only what the scenarios show.`;
}

export type PlanStatus = 'open' | 'stale' | 'applied' | 'undone' | 'rejected';

export interface PlanSummary {
  readonly id: string;
  readonly createdAt: string;
  readonly returns: readonly string[];
  readonly fileCount: number;
  readonly status: PlanStatus;
}

export interface PlanReview {
  readonly plan: MergePlan;
  readonly status: PlanStatus;
  /** It is the latest change, which is the one that `undo` reverses. */
  readonly canUndo: boolean;
}

export interface FileVersions {
  /** Empty where there is no file, or where it is not text. */
  readonly before: string;
  readonly after: string;
  readonly isBinary: boolean;
  /** Token by token, as `[fromBefore, toBefore, fromAfter, toAfter]`. Both texts end lines with LF. */
  readonly changes: readonly (readonly [number, number, number, number])[];
  readonly beforeBytes: number;
  readonly afterBytes: number;
}

interface MergeReport<Outcome> {
  /** `planned` comes only from `showPlan`: no gate has run. */
  readonly outcome: Outcome | 'planned';
  readonly applied: boolean;
  readonly reason?: RejectionReason;
  readonly message?: string;
  readonly plan: MergePlan;
  readonly normalizationActions: readonly NormalizationAction[];
  readonly gate?: GateReport;
  /** The ledger entry of the change. */
  readonly entryId?: string;
  readonly gitTag?: string;
  readonly reportPath?: string;
  readonly warnings: readonly string[];
}

/** `accepted` means that the gate passed, and `applied` that the workspace has changed too. */
export type MergeResult = MergeReport<'accepted' | 'applied' | 'rejected'>;
export type OverlayMergeResult = MergeReport<'accepted' | 'rejected'>;

export interface HandoffManifestDocument {
  readonly schemaVersion: 'drydock-handoff-manifest/v1';
  readonly generatedAt: string;
  readonly fingerprint: string;
  /** The hash of each candidate file, by workspace-relative path. */
  readonly files: Readonly<Record<string, string>>;
}

export interface WrittenManifest {
  readonly manifestPath: string;
  readonly fileCount: number;
  readonly fingerprint: string;
}

export interface PackedReturn {
  readonly zipPath: string;
  readonly changed: readonly string[];
  readonly removed: readonly string[];
  readonly briefIds: readonly string[];
  readonly warnings: readonly string[];
}
