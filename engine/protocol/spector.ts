import { z } from 'zod';
import {
  type GlCommand,
  type GlDifference,
  type GlShader,
  bufferSchema,
  commandSchema,
  glFrameSchema,
  textureSchema,
} from './gl-frame.ts';
import type { CheckResult, Verdict } from './report.ts';

export const CAPTURE_DEFAULTS = {
  bufferPrefixBytes: 256,
  maxBuffers: 64,
  maxDrawCalls: 256,
  maxTotalJsonBytes: 262_144,
} as const;

export const CAPTURE_MAXIMA = { bufferPrefixBytes: 4096, maxDrawCalls: 1024 } as const;

/** Where the cockpit keeps the attestation log, relative to the workspace. */
export const WORKSPACE_ATTESTATION_LOG = '.lab/attestation.jsonl';

export const bundleHashSchema = z
  .string()
  .regex(/^sha256:[0-9a-f]{64}$/, 'Give sha256: and 64 lowercase hex digits');

export function limitSchema(most = Number.MAX_SAFE_INTEGER): z.ZodNumber {
  const range = most === Number.MAX_SAFE_INTEGER ? 'of at least 1' : `from 1 to ${most}`;
  const error = `Give an integer ${range}`;
  return z.number({ error }).int({ error }).min(1, { error }).max(most, { error });
}

const documentFields = {
  createdAt: z.string(),
  schemaVersion: z.literal('1.0.0'),
  ushmanVersion: z.string(),
  state: z.string(),
};

const truncationFields = {
  truncated: z.boolean(),
  /** The names of the limits that were reached. */
  reasons: z.array(z.string()).readonly(),
  reasonDetails: z.array(z.string()).readonly(),
};

const attestationLinkSchema = z.looseObject({
  /** The hash of the opening entry. */
  opening: z.string(),
  log: z.string(),
  keyId: z.string(),
  operatorName: z.string(),
  bundleHash: z.string(),
});

const frame = glFrameSchema.shape;

/** `spector-capture.json`. The fields with a default are absent in older tools' files. */
export const captureSchema = z.looseObject({
  ...documentFields,
  schemaName: z.literal('ushman.spector-capture'),
  durationMs: z.number(),
  frameCount: z.number(),
  glState: z.unknown(),
  commands: z.array(commandSchema),
  shaders: frame.shaders,
  buffers: z.array(bufferSchema).catch([]),
  textures: z.array(textureSchema).catch([]),
  contexts: frame.contexts.default([]),
  draws: frame.draws.default([]),
  clears: frame.clears.default([]),
  programs: frame.programs.default([]),
  passes: frame.passes.default([]),
  stacks: frame.stacks.default({}),
  pictures: frame.pictures.default({}),
  truncation: z
    .looseObject(truncationFields)
    .default({ truncated: false, reasons: [], reasonDetails: [] }),
  /** What the capture could not see. Any of these makes its verdict yellow. */
  gaps: z.array(z.string()).default([]),
  notes: z.array(z.string()).default([]),
  /** What was loaded: `donor`, `candidate`, or a URL. */
  source: z.string().optional(),
  attestation: attestationLinkSchema.optional(),
});

export type StoredCapture = z.infer<typeof captureSchema>;
export type AttestationLink = z.infer<typeof attestationLinkSchema>;

type AddedField =
  | 'contexts'
  | 'draws'
  | 'clears'
  | 'programs'
  | 'passes'
  | 'stacks'
  | 'pictures'
  | 'truncation'
  | 'gaps'
  | 'notes'
  | 'source'
  | 'attestation';

/** A capture as the library takes and returns it. Callers that make their own add no fields. */
export type SpectorCapture = Readonly<Partial<Pick<StoredCapture, AddedField>>> & {
  readonly createdAt: string;
  readonly schemaName: 'ushman.spector-capture';
  readonly schemaVersion: '1.0.0';
  readonly ushmanVersion: string;
  readonly state: string;
  readonly durationMs: number;
  readonly frameCount: number;
  readonly glState: unknown;
  readonly commands: readonly GlCommand[];
  readonly shaders: readonly GlShader[];
  readonly buffers: readonly unknown[];
  readonly textures: readonly unknown[];
};

const bufferSampleSchema = bufferSchema.extend({
  samplePrefix: z.string().optional(),
  samplePrefixEncoding: z.literal('base64').optional(),
  sampleByteCount: z.number(),
  sha256Prefix: z.string().optional(),
  /** Only where the sample is the whole buffer. */
  sha256Full: z.string().optional(),
  notes: z.array(z.string()).readonly().optional(),
});

/** `buffer-samples.json` */
export const bufferSamplesSchema = z.looseObject({
  ...documentFields,
  schemaName: z.literal('ushman.buffer-samples'),
  captureBuffers: z.literal(true),
  bufferPrefixBytes: z.number(),
  buffers: z.array(bufferSampleSchema).readonly(),
  truncation: z.looseObject({ ...truncationFields, droppedBuffers: z.number() }),
});

export type BufferSample = z.infer<typeof bufferSampleSchema>;
export type BufferSamplesDocument = z.infer<typeof bufferSamplesSchema>;

export interface SpectorCaptureArtifacts {
  readonly capture: SpectorCapture;
  readonly bufferSamples: BufferSamplesDocument | null;
}

/** `manifest.json` of a run. */
export const runManifestSchema = z.looseObject({
  schemaName: z.string().optional(),
  schemaVersion: z.string().optional(),
  runId: z.string(),
  state: z.string().default(''),
  createdAt: z.string().default(''),
  phase: z.string().optional(),
  validator: z.string().optional(),
  verdict: z.enum(['green', 'yellow', 'red']).default('yellow'),
  summary: z.string().default(''),
  source: z.string().optional(),
  /** The names of the limits that either document reached. */
  truncated: z.array(z.string()).default([]),
  /** The hash of each document, by its file name. */
  hashes: z.record(z.string(), z.string()).default({}),
  /** Its `log` is relative to the workspace where the log is inside it. */
  attestation: attestationLinkSchema.optional(),
  ledgerEntryIds: z.array(z.string()).default([]),
});

export type RunManifest = z.infer<typeof runManifestSchema>;

export interface CaptureResult {
  readonly runId: string;
  readonly runDir: string;
  readonly capturePath: string;
  readonly bufferSamplesPath: string | null;
  readonly manifestPath: string;
  readonly ledgerEntryIds: readonly string[];
  readonly phase: string;
  readonly verdict: Verdict;
  readonly summary: string;
  /** Shader logs and errors, gaps, limits that were reached, and notes. */
  readonly remarks: readonly string[];
}

export interface CaptureRun {
  readonly manifest: RunManifest;
  readonly capture: StoredCapture;
  readonly bufferSamples: BufferSamplesDocument | null;
}

export interface CaptureComparison {
  /** Green only if nothing differs and every draw of both runs was compared. */
  readonly verdict: Verdict;
  /** How many draws were compared. */
  readonly comparedDraws: number;
  readonly differences: readonly GlDifference[];
  /** How many there are, those past the listed ones included. */
  readonly total: number;
  /** What was not compared, and why. */
  readonly caveats: readonly string[];
}

export interface AttestationReport {
  readonly verdict: Verdict;
  /** One for each log (`log:<path>`) and one for each run (`run:<id>`). */
  readonly checks: readonly CheckResult[];
}

export interface EntryScript {
  /** Its path in the site, or `<page>#script-<n>` for an inline one. */
  readonly script: string;
  readonly bundleHash: string;
}

export interface CaptureChoices {
  readonly states: readonly { readonly scenario: string; readonly state: string }[];
  readonly operatorName: string;
  readonly attestationLog: string;
}
