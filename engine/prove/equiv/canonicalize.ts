import { sha256 } from '../../support/hash.ts';
import { encodeValue, isRecord, isTagged } from './values.ts';

export interface CanonicalizeOptions {
  /** Decimal places to keep. By default a fraction keeps 12 significant digits. */
  readonly precision?: number;
  /** Dot paths from the root, such as `events.0.timestamp`. `*` stands for any one key. */
  readonly exemptFields?: readonly string[];
  /** A result with more JSON than this is replaced by its size and hash. */
  readonly maxBytes?: number;
}

const SIGNIFICANT_DIGITS = 12;

/** JSON data that is equal, key order included, for values that count as the same. */
export function canonicalize(value: unknown, options: CanonicalizeOptions = {}): unknown {
  return canonicalizeEncoded(encodeValue(value), options);
}

export function canonicalizeEncoded(encoded: unknown, options: CanonicalizeOptions): unknown {
  const { precision, exemptFields = [], maxBytes = Infinity } = options;
  if (
    precision !== undefined &&
    !(Number.isInteger(precision) && precision >= 0 && precision <= 100)
  ) {
    throw new RangeError(`precision must be a whole number from 0 to 100, not ${precision}.`);
  }
  if (!(maxBytes > 0)) throw new RangeError(`maxBytes must be above 0, not ${maxBytes}.`);
  const exempt = exemptFields.map((field) => field.split('.'));
  const canonical = normalize(encoded, exempt, precision);
  if (maxBytes === Infinity) return canonical;
  const json = JSON.stringify(canonical);
  const bytes = Buffer.byteLength(json);
  return bytes <= maxBytes ? canonical : { $type: 'truncated', bytes, hash: sha256(json) };
}

type Paths = readonly (readonly string[])[];

function normalize(value: unknown, exempt: Paths, precision: number | undefined): unknown {
  if (typeof value === 'number') return round(value, precision);
  if (isTagged(value) && value.$type === 'number' && value.value === '-0') return 0;
  const below = (key: string): Paths =>
    exempt.filter(([first]) => first === key || first === '*').map((path) => path.slice(1));
  const isExempt = (key: string): boolean => below(key).some((path) => path.length === 0);
  if (Array.isArray(value)) {
    return value.map((item, index) =>
      isExempt(`${index}`) ? { $type: 'exempt' } : normalize(item, below(`${index}`), precision),
    );
  }
  if (!isRecord(value)) return value;
  const keys = Object.keys(value).filter((key) => !isExempt(key));
  return Object.fromEntries(
    keys.sort().map((key) => [key, normalize(value[key], below(key), precision)]),
  );
}

function round(value: number, precision: number | undefined): number {
  if (Number.isInteger(value)) return value || 0;
  const text =
    precision === undefined ? value.toPrecision(SIGNIFICANT_DIGITS) : value.toFixed(precision);
  return Number(text) || 0;
}
