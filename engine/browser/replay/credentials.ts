// What counts as a credential. This runs in pages too.
import { REDACTED, redact } from '../observe/snapshot/redact.ts';

const PASSWORD =
  /\b(pass(word|wd|phrase|code)?|pwd?|t?otp|pin|cv[cv]|(mfa|verification|recovery) code)( ?\d| confirm(ation)?)?$/;
const TOKEN =
  /(token|secret|credentials?|authorization|assertion|signature|verifier|jwt|[cx]srf|session ?(id|key)?|\b(sid|sig|auth|ticket|bearer|access|refresh)|(api|access|private|secret) ?key|saml response)$/;
/** These tokens say which page of a list is wanted. */
const CURSOR = /\b(page|next|prev(ious)?|continuation|sync|cursor)\b/;

/** A shorter value is a word such as `token=ETH`, and masking it would spoil other text. */
export const SHORTEST_TOKEN = 8;

export const JWT = /\beyJ[\w-]{6,}\.[\w-]{6,}\.[\w-]*/g;

/** `user[newPassword]` and `X-New-Password` both end in `new password`. */
export function wordsOf(name: string): string {
  return name
    .replace(/([a-z\d])([A-Z])/g, '$1 $2')
    .replace(/[^a-z\d]+/gi, ' ')
    .trim()
    .toLowerCase();
}

export function namesPassword(name: string): boolean {
  return PASSWORD.test(wordsOf(name));
}

export function isCredential(name: string, value: string): boolean {
  if (namesPassword(name)) return true;
  const words = wordsOf(name);
  return value.length >= SHORTEST_TOKEN && TOKEN.test(words) && !CURSOR.test(words);
}

/** OAuth's one-time code has a common name, and is known by the company that it keeps. */
export function isOneTimeCode(name: string, names: readonly string[]): boolean {
  return /^\W?code$/.test(name) && names.some((other) => /^\W?(state|grant_type)$/.test(other));
}

const LABELLED =
  /([\w-]{2,40})(\\?["']?\s?[:=>]\s?\\?["']?(?:Bearer |Basic )?)([^\s"'\\&<,;)}{[]+)/g;
const QUOTED = /([\w-]{2,40})(["']?\s?[:=]\s?")([^"]+)/g;

/** For text of no known form: XML, a STOMP frame, or GraphQL with its arguments written in. */
export function withoutCredentials(text: string): string {
  const replace = (whole: string, name: string, between: string, value: string): string =>
    !value.startsWith('$') && isCredential(name, value) ? name + between + REDACTED : whole;
  return text.replace(JWT, REDACTED).replace(QUOTED, replace).replace(LABELLED, replace);
}

/** The same address, with `standIn` for each credential in its query and hash. */
export function withoutUrlCredentials(address: string, standIn = REDACTED): string {
  const pairs = /(?<=[?&#;])([^=&#?;]+)=([^&#]*)/g;
  const names = [...address.matchAll(pairs)].map(([, name = '']) => name);
  return address
    .replace(/(?<=^\w+:\/\/)[^/@]*@/, '')
    .replace(pairs, (whole, name: string, value: string) =>
      isCredential(name, value) || isOneTimeCode(name, names) ? `${name}=${standIn}` : whole,
    )
    .replace(JWT, standIn);
}

/** Replaces each of `secrets`, also where it is percent-encoded. */
export function withoutSecrets(
  text: string,
  secrets: readonly string[],
  standIn = REDACTED,
): string {
  return secrets.reduce(
    (rest, secret) =>
      rest.replaceAll(secret, standIn).replaceAll(encodeURIComponent(secret), standIn),
    text,
  );
}

/** Text that is fit to show: without the known `secrets`, and without what looks like one. */
export function masked(text: string, secrets: readonly string[] = []): string {
  return redact(withoutCredentials(withoutUrlCredentials(withoutSecrets(text, secrets))));
}
