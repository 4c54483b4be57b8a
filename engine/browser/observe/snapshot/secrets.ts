// What the page holds in its secret fields, which it may also show or link to somewhere else.
import { isField, isMasked, listRoots } from './dom.ts';
import { SECRET_WORD, withSecrets } from './redact.ts';

const SECRET_FIELD = new RegExp(`${SECRET_WORD}|one-time-code|cc-(?:number|csc)|\\bcv[vc]\\b`, 'i');
const TYPED_FIELDS =
  'textarea, [contenteditable], ' +
  'input:not([type=submit], [type=button], [type=reset], [type=checkbox], [type=radio])';

/** A "show password" button turns its field into an ordinary one. */
const onceSecret = new WeakSet<Element>();

/** Whether a field's value is secret whatever it looks like. */
export function holdsSecret(field: Element): boolean {
  const labels = [...((field as HTMLInputElement).labels ?? [])].map((label) => label.textContent);
  const hints = ['type', 'name', 'id', 'autocomplete', 'aria-label', 'placeholder', 'title'].map(
    (attribute) => field.getAttribute(attribute),
  );
  if (SECRET_FIELD.test([...hints, ...labels].join(' ')) || isMasked(getComputedStyle(field))) {
    onceSecret.add(field);
  }
  return onceSecret.has(field);
}

/** Runs `describe` so that a value which is hidden in one place is hidden in all. */
export function withPageSecrets<Result>(describe: () => Result): Result {
  const fields = listRoots().flatMap((root) => [...root.querySelectorAll(TYPED_FIELDS)]);
  const values = fields
    .filter(holdsSecret)
    .map((field) =>
      isField(field) ? (field as HTMLInputElement).value : (field as HTMLElement).innerText,
    );
  return withSecrets(values, describe);
}
