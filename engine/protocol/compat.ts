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

const bcdRef = z
  .string()
  .trim()
  .regex(/^bcd:\S+$/, 'expected a ref such as "bcd:api.Navigator.share"');

/** People write one item where a list is due, and null for nothing. */
function listOf<Item extends z.ZodType>(item: Item): z.ZodType<z.output<Item>[]> {
  return z.preprocess((value) => [value ?? []].flat(), z.array(item)).default([]);
}

function orNull<Value extends z.ZodType>(
  value: Value,
): z.ZodOptional<z.ZodType<z.output<Value> | undefined>> {
  return z.preprocess((input) => input ?? undefined, value.optional()).optional();
}

const name = z.string().trim().min(1);

const bcdInputSchema = z
  .looseObject({
    kind: z.literal('bcd'),
    ref: orNull(bcdRef),
    key: orNull(name),
    selector: orNull(selectorSchema),
    evidence: listOf(evidenceSchema),
  })
  .refine(({ ref, key }) => ref ?? key, 'expected a "key" or a "ref"');

const versionSchema = z.preprocess(
  (value) => (typeof value === 'number' || typeof value === 'boolean' ? String(value) : value),
  name,
);

const manualSchema = z.looseObject({
  kind: z.literal('manual'),
  ref: orNull(name.regex(/^manual:\S/, 'expected a ref such as "manual:fast-shaders"')),
  id: orNull(name),
  title: orNull(z.string()),
  reason: orNull(z.string()),
  support: z
    .record(name, versionSchema)
    .refine((support) => Object.keys(support).length > 0, 'expected at least one browser'),
  source: listOf(z.string()),
});

const manualInputSchema = manualSchema.refine(
  ({ ref, id }) => ref ?? id,
  'expected an "id" or a "ref"',
);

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
  /** For a finding of Drydock's scanner: since when the browser has had part, and what it lacked. */
  partial: z.object({ from: z.string(), note: z.string() }).optional(),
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
  manualSchema.extend({ ref: z.string(), id: z.string(), resolved }),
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
        certain_floor: nullableText,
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
  /** With findings of Drydock's scanner: the known floor without guesses, where a part will do. */
  readonly certain_floor?: string | null;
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
  /** The first release that had it in part. */
  readonly partlyFrom?: string;
  /** What the data says that those releases lack. */
  readonly note?: string;
  /** The browser's known floor if this feature alone were dropped. */
  readonly floorWithout: Release | null;
}

export interface BrowserFloor {
  readonly browser: string;
  readonly name: string;
  readonly state: BrowserState;
  /** Every older release lacks something that the code is certain to use. */
  readonly floor: Release | null;
  /** The floor if each guess is a real use, and each feature is needed in full. */
  readonly possibleFloor: Release | null;
  /** Features that the browser lacks, or that the data says nothing of. */
  readonly blockers: readonly FeatureNeed[];
  /** The features that ask most of the browser, newest first. */
  readonly leaders: readonly FeatureNeed[];
  /** What may ask for more than `floor`: guesses, and features that it has only in part. */
  readonly possible: readonly FeatureNeed[];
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
  readonly donor: Pick<BrowserFloor, 'state' | 'floor' | 'possibleFloor'>;
  readonly candidate: BrowserChange['donor'];
  /** What the candidate needs beyond the donor's floor. */
  readonly causes: readonly (FeatureUse & { readonly from: string | null })[];
}

export interface CompatDiff {
  /** Red when the candidate needs a newer browser than the donor. */
  readonly verdict: Verdict;
  readonly browsers: readonly BrowserChange[];
  /** Uses that only the candidate has, and that may raise a floor, though that is not certain. */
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
  /** The certain floor. */
  readonly floor: string | null;
  readonly possibleFloor: string | null;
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
