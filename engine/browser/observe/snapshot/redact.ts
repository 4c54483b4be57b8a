export const REDACTED = '[redacted]';

export const SECRET_WORD =
  'pass(?:word|wd|phrase|code)|secret|token|(?:api|access|private)[ _-]?key|credential|authorization';

const SECRET_SHAPES = [
  /-----BEGIN [A-Z ]*PRIVATE KEY-----[\s\S]*?(?:-----END [A-Z ]*-----|$)/g,
  /\beyJ[\w-]{6,}\.[\w-]{6,}(?:\.[\w-]*)?/g,
  /\b(?:[spr]k|gh[pousr]|github_pat|glpat|xox[a-z]|npm|hf|tok|whsec)[_-](?=[\w-]*[\dA-Z])[\w-]{10,}/g,
  /\bsk[_-][\w-]{16,}/g,
  /\b(?:AKIA|ASIA)[A-Z\d]{16}\b/g,
  /\bAIza[\w-]{30,}/g,
];

const AFTER_A_LABEL = [
  /\b(Bearer\s+)(?=[\w.~+/=-]*[\d_.-]\w|[\w.~+/=-]{16})[\w.~+/=-]{8,}/gi,
  new RegExp(`((?:${SECRET_WORD})=)[^\\s&#]+`, 'gi'),
  new RegExp(`((?:${SECRET_WORD})["']?\\s?[:=]\\s?["']?)(?=\\S*[\\d_]|\\S{16})[^\\s"'&]{6,}`, 'gi'),
  /([?&#](?:key|sig|signature|auth|code|session|sid)=)[^\s&#]{8,}/gi,
  /(:\/\/[^\s/:@]+:)[^\s/@]+(?=@)/g,
];

/** Long words are common too, so a run counts only if it has an unbroken mix with digits. */
function looksRandom(run: string): boolean {
  return run.split(/[_-]/).some((part) => {
    return part.length >= 20 && /[a-z]/i.test(part) && part.replace(/\D/g, '').length >= 3;
  });
}

/** A shorter value is hidden only where it is known to be a secret, since any text may hold it. */
const MIN_SECRET_LENGTH = 4;
const SECRET_PIECE = /[^]{1,200}/gu;

/** While a page is described: each value that is hidden, with a pattern for its spellings. */
let known: Map<string, RegExp> | undefined;

/** Matches a value as text, and as an address or a form would encode it. */
function patternOf(value: string): RegExp {
  const parts = value.match(/\s+|[^]/gu)?.map((character) => {
    if (character.trim() === '') return '(?:[\\s+]|%20|%0[9AD])+';
    const bytes = [...new TextEncoder().encode(character)];
    const encoded = bytes.map((byte) => `%(?:25)?${byte.toString(16).padStart(2, '0')}`).join('');
    return `(?:${encoded}|\\u{${character.codePointAt(0)?.toString(16)}})`;
  });
  return new RegExp(parts?.join('') ?? '', 'giu');
}

function learn(value: string): void {
  for (const piece of value.match(SECRET_PIECE)?.map((part) => part.trim()) ?? []) {
    const isNew = piece.length >= MIN_SECRET_LENGTH && !piece.includes(REDACTED);
    if (isNew && known && !known.has(piece)) known.set(piece, patternOf(piece));
  }
}

function decoded(value: string): string {
  return new URLSearchParams(`value=${value}`).get('value') ?? value;
}

/** Runs `describe` again if it came upon more secrets, which it may have let through before. */
export function withSecrets<Result>(values: readonly string[], describe: () => Result): Result {
  const secrets = (known = new Map<string, RegExp>());
  try {
    values.forEach(learn);
    const before = secrets.size;
    const result = describe();
    return secrets.size > before ? describe() : result;
  } finally {
    known = undefined;
  }
}

type Span = [start: number, end: number];

function spansOf(text: string, pattern: RegExp): Span[] {
  return [...text.matchAll(pattern)].map(({ 0: whole, 1: label = '', index }) => [
    index + label.length,
    index + whole.length,
  ]);
}

/** Replaces what looks like a key or a token, and what the page hides elsewhere. */
export function redact(text: string): string {
  const spans = [
    ...[...SECRET_SHAPES, ...AFTER_A_LABEL].flatMap((shape) => spansOf(text, shape)),
    ...spansOf(text, /[\w+=-]{24,}/g).filter((span) => looksRandom(text.slice(...span))),
  ];
  for (const span of spans) {
    const value = text.slice(...span);
    for (const spelling of [value, decoded(value), value.replace(/\W+$/, '')]) learn(spelling);
  }
  // All are found in the text as it was, since hiding one could break the shape of another.
  for (const pattern of known?.values() ?? []) spans.push(...spansOf(text, pattern));
  let clean = '';
  let next = 0;
  for (const [start, end] of spans.sort(([a], [b]) => a - b)) {
    if (start > next || next === 0) clean += text.slice(next, start) + REDACTED;
    next = Math.max(next, end);
  }
  return clean + text.slice(next);
}

/** An address without this page's origin, whose port differs from run to run. */
export function shortAddress(address: string): string {
  if (/^(blob|data):/.test(address)) return `${address.slice(0, 5)}…`;
  const isLocal = address.startsWith(`${location.origin}/`);
  return redact(isLocal ? address.slice(location.origin.length) : address);
}
