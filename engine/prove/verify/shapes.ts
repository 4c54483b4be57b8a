import { z } from 'zod';
import { MANIFEST_VERSION, manifestSchema } from '../../workspace/ledger/manifest.ts';
import { ledgerEntrySchema } from '../../protocol/ledger.ts';
import { describeSchemaError } from '../../support/json.ts';
import { LAYOUT } from '../../workspace/layout.ts';
import { ADOPT_ADVICE } from '../../workspace/open.ts';
import * as workspace from '../../workspace/schemas.ts';
import { describeSkip, schemaParseLimit } from './json-limits.ts';
import type { RootFields } from './root-fields.ts';
import type { Finding } from './tier.ts';

export type ShapeProblem = Omit<Finding, 'file'>;

interface Shape {
  /** Files at these paths must have the shape, whatever version they claim. */
  readonly at: string | RegExp;
  /** Files elsewhere must have it if their version has the same name before the slash. */
  readonly version?: string;
  readonly schema: z.ZodType;
  /** `drydock adopt` makes it anew. */
  readonly isAdoptable?: boolean;
  /** What is checked of the root's fields when the file is too large to parse. */
  readonly whenOversized?: z.ZodType;
}

const CLEANUP_MAP_VERSION = 'ushman-cleanup-map/v1';
const PARITY_BASELINES_VERSION = 'ushman-parity-baselines/v4.0';

const cleanupMapSchema = z.looseObject({
  schemaVersion: z.literal(CLEANUP_MAP_VERSION),
  schemaName: z.string().min(1),
});

const parityBaselinesSchema = z.looseObject({
  schemaVersion: z.literal(PARITY_BASELINES_VERSION),
  captureDerivedHash: z.string(),
  updatedAt: z.string(),
});

const SHAPES: readonly Shape[] = [
  { at: LAYOUT.lab, version: workspace.LAB_VERSION, schema: workspace.labSchema },
  {
    at: LAYOUT.integrity,
    version: workspace.INTEGRITY_VERSION,
    schema: workspace.integritySchema,
    isAdoptable: true,
  },
  {
    at: LAYOUT.classification,
    version: workspace.CLASSIFICATION_VERSION,
    schema: workspace.classificationSchema,
    isAdoptable: true,
  },
  { at: LAYOUT.responses, version: workspace.RESPONSES_VERSION, schema: workspace.responsesSchema },
  {
    at: '.lab/ledger/manifest.json',
    version: MANIFEST_VERSION,
    schema: manifestSchema,
    isAdoptable: true,
  },
  { at: /^\.lab\/ledger\/[^/]+\/[^/]+$/, schema: ledgerEntrySchema },
  {
    at: /\/cleanup-map\.json$/,
    version: CLEANUP_MAP_VERSION,
    schema: cleanupMapSchema,
    whenOversized: cleanupMapSchema,
  },
  {
    at: /^\.lab\/parity[-/]baselines\.json$/,
    version: PARITY_BASELINES_VERSION,
    schema: parityBaselinesSchema,
    whenOversized: parityBaselinesSchema,
  },
];

/** The allowlist, the progress histories, the queue and its record, and vendor mappings. */
const ADVISORY = /^(\.lab\/cleanup-progress[^/]*|cleanup-[^/]+|\.lab\/vendor-extract\/.*)\.json$/;

function shapeOf(file: string, data: unknown): Shape | undefined {
  const claimed = (data as { schemaVersion?: unknown } | null)?.schemaVersion;
  const family = typeof claimed === 'string' ? `${claimed.split('/')[0]}/` : undefined;
  return (
    SHAPES.find(({ at }) => (typeof at === 'string' ? at === file : at.test(file))) ??
    SHAPES.find(({ version }) => family && version?.startsWith(family))
  );
}

function adviceFor(file: string): string {
  const isAdoptable = SHAPES.some((shape) => shape.at === file && shape.isAdoptable);
  return isAdoptable ? ADOPT_ADVICE : 'Restore the file, or make it again.';
}

export function notJson(file: string, cause: string): ShapeProblem {
  const problem = { key: 'not-json', message: `Not valid JSON: ${cause}. ${adviceFor(file)}` };
  if (!ADVISORY.test(file)) return problem;
  const message = `Not valid JSON: ${cause}. No proof depends on this file; correct it when you can.`;
  return { ...problem, message, severity: 'yellow' };
}

function problemsOf(file: string, schema: z.ZodType | undefined, data: unknown): ShapeProblem[] {
  const error = schema?.safeParse(data).error;
  if (!error) return [];
  const cause = describeSchemaError(error);
  return [{ message: `Wrong shape (${cause}). ${adviceFor(file)}` }];
}

/** A document of a kind that is not listed here need only be JSON. */
export function checkShape(file: string, data: unknown): ShapeProblem[] {
  return problemsOf(file, shapeOf(file, data)?.schema, data);
}

export function checkOversizedShape(file: string, root: RootFields): ShapeProblem[] {
  const schema = shapeOf(file, root.fields)?.whenOversized;
  if (schema && !root.isComplete) {
    return [{ message: 'Not valid JSON: the file is cut short. Restore it, or make it again.' }];
  }
  if (schema) return problemsOf(file, schema, root.fields);
  const remedy = file.includes('cleanup')
    ? 'Regenerate it with lazy sidecars, or cut it to a header stub with `jq "{schemaVersion, schemaName}"`.'
    : 'Its shape was not checked. Regenerate it smaller, or move it out of .lab/.';
  return [{ message: describeSkip(file, schemaParseLimit(), remedy), severity: 'yellow' }];
}
