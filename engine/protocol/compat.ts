import { z } from 'zod';
import type { Verdict } from './report.ts';

export const FINDINGS_FORMAT = 'compat-findings/v1';
export const REQUIREMENTS_FORMAT = 'compat-requirements/v1';
export const LOCK_FORMAT = 'compat-lock/v1';
export const RESOLUTION_FORMAT = 'compat-resolution/v1';

/** Which of a feature's support statements a requirement accepts. */
export const selectorSchema = z.object({
  prefix: z.string().nullable().default(null),
  alternative_name: z.string().nullable().default(null),
  allow_flags: z.boolean().default(false),
  allow_partial_implementation: z.boolean().default(false),
});

export type Selector = z.infer<typeof selectorSchema>;

const evidenceSchema = z.looseObject({
  path: z.string(),
  /** `line:column-line:column`, counted from 1. */
  loc: z.string().optional(),
  rule: z.string(),
  snippet: z.string().optional(),
});

export type Evidence = z.infer<typeof evidenceSchema>;

const bcdRef = z.string().regex(/^bcd:\S+$/, 'expected a ref such as "bcd:api.Navigator.share"');

const bcdInputSchema = z
  .looseObject({
    kind: z.literal('bcd'),
    ref: bcdRef.optional(),
    key: z.string().min(1).optional(),
    selector: selectorSchema.optional(),
    evidence: z.array(evidenceSchema).default([]),
  })
  .refine(({ ref, key }) => ref ?? key, 'expected a "key" or a "ref"');

const manualInputSchema = z.looseObject({
  kind: z.literal('manual'),
  ref: z.string().startsWith('manual:').optional(),
  id: z.string().min(1),
  title: z.string().optional(),
  reason: z.string().optional(),
  support: z
    .record(z.string(), z.string().min(1))
    .refine((support) => Object.keys(support).length > 0, 'expected at least one browser'),
  source: z.array(z.string()).optional(),
});

const requirementInputSchema = z.preprocess(
  (input) => (typeof input === 'string' ? { kind: 'bcd', ref: input } : input),
  z.discriminatedUnion('kind', [bcdInputSchema, manualInputSchema]),
);

export type RequirementInput = z.infer<typeof requirementInputSchema>;

export const requirementsSchema = z.looseObject({
  format: z.literal(REQUIREMENTS_FORMAT),
  requirements: z.array(requirementInputSchema),
});

/** The findings of any scanner. Drydock's own are a `ScanFindings`. */
export const findingsSchema = z.looseObject({
  format: z.literal(FINDINGS_FORMAT),
  generated_at: z.string().optional(),
  tool: z
    .looseObject({ scanner: z.string().optional(), registry: z.string().optional() })
    .optional(),
  findings: z.array(bcdInputSchema),
});

const nullableText = z.string().nullable().optional();

const supportSchema = z.looseObject({
  state: z.enum(['exact', 'conservative', 'unknown', 'unsupported']),
  reason: nullableText,
  from: nullableText,
  release_date: nullableText,
  removed_in: nullableText,
  removed_release_date: nullableText,
  last_supported: nullableText,
  monotonic: z.boolean(),
  statement: z.record(z.string(), z.unknown()).nullable().optional(),
});

/** One requirement in one browser. */
export type Support = z.infer<typeof supportSchema>;
export type RequirementSupport = Support & { ref: string };

const resolved = z.record(z.string(), supportSchema);

const lockedBcdSchema = z.looseObject({
  kind: z.literal('bcd'),
  ref: z.string(),
  key: z.string(),
  selector: selectorSchema,
  evidence: z.array(evidenceSchema).default([]),
  spec: z.array(z.string()).optional(),
  resolved,
});

const lockedSchema = z.discriminatedUnion('kind', [
  lockedBcdSchema,
  manualInputSchema.extend({ ref: z.string(), resolved }),
]);

export type LockedRequirement = z.infer<typeof lockedSchema>;

const browserState = z.enum(['exact', 'conservative', 'unresolved', 'unsatisfied']);

export type BrowserState = z.infer<typeof browserState>;

export const lockSchema = z.looseObject({
  format: z.literal(LOCK_FORMAT),
  generated_at: z.string().optional(),
  tool: z.looseObject({}).optional(),
  floor_requirements: z.array(lockedSchema).default([]),
  requirements: z.array(lockedSchema),
  summary: z.looseObject({
    by_browser: z.record(
      z.string(),
      z.looseObject({
        state: browserState,
        derived_floor: nullableText,
        known_floor: nullableText,
      }),
    ),
  }),
});

export type CompatLock = z.infer<typeof lockSchema>;

export type BrowserSummary = {
  readonly state: BrowserState;
  /** Null unless the state is exact or conservative. */
  readonly derived_floor: string | null;
  /** The floor of the requirements that have one. */
  readonly known_floor: string | null;
  readonly monotonic: boolean;
  readonly blocking_requirements?: readonly string[];
  readonly requirements: readonly RequirementSupport[];
};

export type ResolveMode = 'replay' | 'recompute';

export interface CompatResolution extends BrowserSummary {
  readonly format: typeof RESOLUTION_FORMAT;
  readonly browser: string;
  readonly mode: ResolveMode;
}

/** `possible`: a method was called on a value of unknown type, and only its name matched. */
export type Certainty = 'certain' | 'possible';

export type ScanEvidence = Evidence & {
  readonly certainty: Certainty;
  /** For a guarded or unsettled use: why it does not raise the floor. */
  readonly reason?: string;
};

export type ScanFinding = {
  readonly kind: 'bcd';
  readonly ref: string;
  readonly key: string;
  readonly selector: Selector;
  readonly certainty: Certainty;
  /** How many uses there are. `evidence` shows the first few. */
  readonly uses: number;
  readonly evidence: ScanEvidence[];
};

export interface SkippedFile {
  readonly path: string;
  readonly reason: string;
}

export type ScanFindings = {
  readonly format: typeof FINDINGS_FORMAT;
  readonly generated_at: string;
  readonly tool: { readonly scanner: string; readonly registry: string };
  readonly findings: ScanFinding[];
  /** Uses behind a feature test or with a fallback. */
  readonly guarded: ScanFinding[];
  /** What may be a use, though the code gives reason to doubt it. */
  readonly unsettled: ScanFinding[];
  readonly scanned: { readonly files: number; readonly bytes: number; readonly scenarios?: number };
  /** What could not be read, so that the floor may be too low. */
  readonly skipped: SkippedFile[];
};

export interface Release {
  readonly version: string;
  readonly date: string | null;
}

/** A feature as a report shows it. */
export interface FeatureUse {
  readonly ref: string;
  readonly title: string;
  readonly mdnUrl?: string;
  readonly certainty: Certainty;
  readonly uses: number;
  readonly evidence: readonly Evidence[];
}

/** What a feature asks of one browser. */
export interface FeatureNeed {
  readonly ref: string;
  /** Null where no release of the browser is known to have it. */
  readonly from: Release | null;
  /** An earlier release that had it in part. */
  readonly partlyFrom?: string;
  /** The browser's known floor if this feature alone were dropped. */
  readonly floorWithout: Release | null;
}

export interface BrowserFloor {
  readonly browser: string;
  readonly name: string;
  readonly state: BrowserState;
  readonly floor: Release | null;
  /** Features that the browser lacks, or that the data says nothing of. */
  readonly blockers: readonly FeatureNeed[];
  /** The features that ask most of the browser, newest first. */
  readonly leaders: readonly FeatureNeed[];
}

export interface FloorReport {
  readonly browsers: readonly BrowserFloor[];
  /** Every feature that `browsers` names, by ref. */
  readonly features: Readonly<Record<string, FeatureUse>>;
  readonly findings: number;
  readonly guarded: readonly FeatureUse[];
  readonly unsettled: readonly FeatureUse[];
  readonly scanned: ScanFindings['scanned'];
  readonly skipped: readonly SkippedFile[];
  readonly dataVersion: string | null;
}

export interface BrowserChange {
  readonly browser: string;
  readonly name: string;
  readonly change: 'same' | 'higher' | 'lower';
  readonly donor: Pick<BrowserFloor, 'state' | 'floor'>;
  readonly candidate: Pick<BrowserFloor, 'state' | 'floor'>;
  /** What the candidate needs beyond the donor's floor. */
  readonly causes: readonly (FeatureUse & { readonly from: string | null })[];
}

export interface CompatDiff {
  /** Red when the candidate needs a newer browser than the donor. */
  readonly verdict: Verdict;
  readonly browsers: readonly BrowserChange[];
  /** Unsettled uses that only the candidate has, and that would raise a floor if they are real. */
  readonly unsettled: readonly FeatureUse[];
  readonly skipped: readonly SkippedFile[];
}

export interface CompatReport extends FloorReport {
  readonly side: 'candidate' | 'donor' | 'folder';
  /** Donor against candidate, for a workspace that has both. */
  readonly diff?: CompatDiff;
}

export interface TargetCheck {
  /** The oldest targeted release that has a problem, or else the oldest targeted one. */
  readonly target: string;
  readonly browser: string;
  readonly verdict: Verdict;
  readonly floor: string | null;
  readonly problems: readonly (FeatureUse & { readonly verdict: Verdict; readonly why: string })[];
}

export interface CompatCheck {
  readonly verdict: Verdict;
  readonly query: string;
  readonly targets: readonly TargetCheck[];
  /** Targets that the data does not cover. */
  readonly unchecked: readonly string[];
  readonly skipped: readonly SkippedFile[];
}
