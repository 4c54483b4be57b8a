const BASE64 = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/';
const DIGITS = Int8Array.from({ length: 128 }, (_, code) =>
  BASE64.indexOf(String.fromCharCode(code)),
);
const COMMA = 44;
const SEMICOLON = 59;
const CONTINUATION = 32;
const VLQ_LIMIT = 2 ** 32;

/**
 * The first way in which `mappings` breaks ECMA-426, if any. Decoding libraries are lenient by
 * design and build a table that recovery has no use for, so this only counts.
 */
export function findMappingsProblem(
  mappings: string,
  sourceCount: number,
  nameCount: number,
): string | undefined {
  // Generated column, source, original line, original column, name.
  const totals = new Float64Array(5);
  const limits = Float64Array.of(Infinity, sourceCount, Infinity, Infinity, nameCount);
  let fields = 0;
  let value = 0;
  let scale = 1;
  let followsComma = false;
  for (let index = 0; index <= mappings.length; index++) {
    const code = index < mappings.length ? mappings.charCodeAt(index) : SEMICOLON;
    if (code === COMMA || code === SEMICOLON) {
      if (scale !== 1) return `a number is cut short at offset ${index}`;
      const isEmptyLine = fields === 0 && code === SEMICOLON && !followsComma;
      if (!isEmptyLine && fields !== 1 && fields !== 4 && fields !== 5) {
        return `the segment before offset ${index} has ${fields} fields`;
      }
      if (code === SEMICOLON) totals[0] = 0;
      followsComma = code === COMMA;
      fields = 0;
      continue;
    }
    const digit = DIGITS[code] ?? -1;
    if (digit < 0) return `the character at offset ${index} is not base64`;
    value += (digit & (CONTINUATION - 1)) * scale;
    if (value >= VLQ_LIMIT) return `the number at offset ${index} exceeds 32 bits`;
    if (digit >= CONTINUATION) {
      scale = Math.min(scale * CONTINUATION, VLQ_LIMIT);
      continue;
    }
    if (fields === 5) return `the segment at offset ${index} has more than 5 fields`;
    const total = (totals[fields] as number) + (value & 1 ? -(value >>> 1) : value >>> 1);
    if (total < 0 || total >= (limits[fields] as number)) {
      return `field ${fields + 1} at offset ${index} is out of range`;
    }
    totals[fields++] = total;
    value = 0;
    scale = 1;
  }
  return undefined;
}
