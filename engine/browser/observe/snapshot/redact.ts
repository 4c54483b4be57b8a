export const REDACTED = '[redacted]';

const SECRET_WORD =
  'pass(?:word|wd|phrase|code)|secret|token|(?:api|access|private)[ _-]?key|credential|authorization';

const SECRET_FIELD = new RegExp(`${SECRET_WORD}|one-time-code|cc-(?:number|csc)|\\bcv[vc]\\b`, 'i');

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

/** Replaces what looks like a key or a token. */
export function redact(text: string): string {
  let clean = text;
  for (const shape of SECRET_SHAPES) clean = clean.replace(shape, REDACTED);
  for (const shape of AFTER_A_LABEL) clean = clean.replace(shape, `$1${REDACTED}`);
  return clean.replace(/[\w+=-]{24,}/g, (run) => (looksRandom(run) ? REDACTED : run));
}

/** Whether a field's value is secret whatever it looks like. */
export function holdsSecret(field: Element): boolean {
  const labels = [...((field as HTMLInputElement).labels ?? [])].map((label) => label.textContent);
  const hints = ['type', 'name', 'id', 'autocomplete', 'aria-label', 'placeholder', 'title'].map(
    (attribute) => field.getAttribute(attribute),
  );
  const masking = getComputedStyle(field).getPropertyValue('-webkit-text-security');
  return SECRET_FIELD.test([...hints, ...labels].join(' ')) || !['', 'none'].includes(masking);
}

/** An address without this page's origin, whose port differs from run to run. */
export function shortAddress(address: string): string {
  if (/^(blob|data):/.test(address)) return `${address.slice(0, 5)}…`;
  const isLocal = address.startsWith(`${location.origin}/`);
  return redact(isLocal ? address.slice(location.origin.length) : address);
}
