// What @openfeapp/web-compat's JSON Schemas ask of the three documents that Drydock writes.
import { Ajv } from 'ajv';
import formats from 'ajv-formats';

const text = { type: 'string' };
const word = { type: 'string', minLength: 1 };
const flag = { type: 'boolean' };
const textOrNull = { type: ['string', 'null'] };
const dayOrNull = { ...textOrNull, format: 'date' };
const moment = { type: 'string', format: 'date-time' };
const listOf = (items: object) => ({ type: 'array', items });
const mapOf = (additionalProperties: object) => ({ type: 'object', additionalProperties });
const refOf = (kind: string) => ({ type: 'string', pattern: `^${kind}:` });

function record(required: object, optional: object = {}) {
  return {
    type: 'object',
    required: Object.keys(required),
    properties: { ...required, ...optional },
  };
}

const selector = {
  ...record({
    prefix: textOrNull,
    alternative_name: textOrNull,
    allow_flags: flag,
    allow_partial_implementation: flag,
  }),
  additionalProperties: false,
};
const evidence = listOf(record({ path: word, rule: word }, { loc: text, snippet: text }));
const feature = { kind: { const: 'bcd' }, ref: refOf('bcd'), key: word, selector };

const support = {
  state: { enum: ['exact', 'conservative', 'unknown', 'unsupported'] },
  monotonic: flag,
};
const supportDetails = {
  reason: textOrNull,
  from: textOrNull,
  release_date: dayOrNull,
  removed_in: textOrNull,
  removed_release_date: dayOrNull,
  last_supported: textOrNull,
  statement: { type: ['object', 'null'] },
};
const resolved = mapOf(record(support, supportDetails));
const locked = listOf({
  oneOf: [
    record({ ...feature, evidence, resolved }, { spec: listOf({ ...text, format: 'uri' }) }),
    record(
      { kind: { const: 'manual' }, ref: refOf('manual'), id: text, support: mapOf(text), resolved },
      { title: text, reason: text, source: listOf(text) },
    ),
  ],
});

const summary = {
  state: { enum: ['exact', 'conservative', 'unresolved', 'unsatisfied'] },
  monotonic: flag,
};
const floors = {
  derived_floor: textOrNull,
  known_floor: textOrNull,
  blocking_requirements: listOf(text),
};
const datasets = record({}, { bcd: record({}, { version: textOrNull, timestamp: textOrNull }) });

const SCHEMAS: Record<string, object> = {
  'compat-findings/v1': record({
    generated_at: moment,
    tool: record({ scanner: word }, { registry: text }),
    findings: listOf(record({ ...feature, evidence: { ...evidence, minItems: 1 } })),
  }),
  'compat-lock/v1': record({
    generated_at: moment,
    tool: record({ generator: text, datasets }, { scanner: text, registry: text }),
    floor_requirements: locked,
    requirements: locked,
    summary: record({ by_browser: mapOf(record(summary, floors)) }),
  }),
  'compat-resolution/v1': record(
    {
      browser: word,
      mode: { enum: ['replay', 'recompute'] },
      ...summary,
      requirements: listOf(record({ ref: text, ...support }, supportDetails)),
    },
    floors,
  ),
};

const ajv = formats.default(new Ajv({ allErrors: true, allowUnionTypes: true }));

/** Where a document, as it is saved, breaks the schema of `format`. */
export function schemaFaults(document: { format: string }, format: string): string[] {
  if (document.format !== format) return [`format is ${document.format}`];
  const validate = ajv.compile(SCHEMAS[format] as object);
  validate(JSON.parse(JSON.stringify(document)));
  return (validate.errors ?? []).map(({ instancePath, message }) => `${instancePath} ${message}`);
}
