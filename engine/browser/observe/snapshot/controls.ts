import type { SnapshotItem } from '../../../protocol/observe.ts';
import { collapseSpace, drawnText, isField, parentOrHost } from './dom.ts';
import { REDACTED, redact } from './redact.ts';
import { holdsSecret } from './secrets.ts';

const CONTROL_ROLES = new Set(
  (
    'button checkbox combobox link menuitem menuitemcheckbox menuitemradio option radio ' +
    'searchbox slider spinbutton switch tab textbox treeitem'
  ).split(' '),
);

const INPUT_ROLES: Readonly<Record<string, string>> = {
  button: 'button',
  checkbox: 'checkbox',
  color: 'button',
  file: 'button',
  image: 'button',
  number: 'spinbutton',
  radio: 'radio',
  range: 'slider',
  reset: 'button',
  search: 'searchbox',
  submit: 'button',
};

/** The role of an element whose markup says that it is a control. */
export function declaredRole(element: Element): string | undefined {
  const role = element.getAttribute('role')?.trim().split(/\s+/)[0];
  if (role && CONTROL_ROLES.has(role)) return role;
  if (element instanceof HTMLInputElement) return INPUT_ROLES[element.type] ?? 'textbox';
  if (element instanceof HTMLSelectElement) return element.multiple ? 'listbox' : 'combobox';
  if (element.localName === 'textarea' || isEditingHost(element)) return 'textbox';
  if (element.matches('button, summary')) return 'button';
  return element.matches('a[href]') ? 'link' : undefined;
}

/** Scripts make controls of plain elements. A handler, a tab stop or a hand cursor shows it. */
export function looksClickable(element: Element, style: CSSStyleDeclaration): boolean {
  if (element.matches('html, body, canvas, iframe')) return false;
  if ((element as HTMLElement).onclick) return true;
  if (Number.parseInt(element.getAttribute('tabindex') ?? '', 10) >= 0) return true;
  if (style.cursor !== 'pointer') return false;
  const parent = element.assignedSlot ?? parentOrHost(element);
  return !parent || getComputedStyle(parent).cursor !== 'pointer';
}

export function isEditingHost(element: Element): boolean {
  const isEditable = element instanceof HTMLElement && element.isContentEditable;
  return isEditable && !element.parentElement?.isContentEditable;
}

export function labelsOf(element: Element): HTMLLabelElement[] {
  return [...((element as HTMLInputElement).labels ?? [])];
}

export function valueOf(element: Element): string | undefined {
  const value = collapseSpace(rawValueOf(element));
  if (value === '') return undefined;
  const isTyped = !element.matches('select, [type=submit], [type=button], [type=reset]');
  return isTyped && holdsSecret(element) ? REDACTED : redact(value);
}

function rawValueOf(element: Element): string | null {
  if (element instanceof HTMLSelectElement) {
    return [...element.selectedOptions].map(({ label }) => label).join(', ');
  }
  if (element.matches('input[type=checkbox], input[type=radio]')) return null;
  if (isField(element)) return (element as HTMLInputElement).value;
  if (isEditingHost(element)) return drawnText(element);
  return element.getAttribute('aria-valuetext') ?? element.getAttribute('aria-valuenow');
}

function statesOf(element: Element): string[] {
  const says = (name: string, value = 'true'): boolean =>
    element.getAttribute(`aria-${name}`) === value;
  const states = {
    checked: element.matches('input:checked') || says('checked'),
    pressed: says('pressed'),
    selected: says('selected'),
    expanded: element.matches('details[open] > summary') || says('expanded'),
    collapsed: element.matches('details:not([open]) > summary') || says('expanded', 'false'),
  };
  return Object.entries(states).flatMap(([state, holds]) => (holds ? [state] : []));
}

type ControlFacts = Pick<
  SnapshotItem,
  'disabled' | 'states' | 'value' | 'href' | 'inputType' | 'options'
>;

export function factsOf(element: Element): ControlFacts {
  const value = valueOf(element);
  return {
    disabled: element.matches(':disabled') || element.closest('[aria-disabled=true]') !== null,
    states: statesOf(element),
    ...(value !== undefined && { value }),
    ...(element instanceof HTMLAnchorElement && element.href && { href: redact(element.href) }),
    ...(element instanceof HTMLInputElement && { inputType: element.type }),
    ...(element instanceof HTMLSelectElement && {
      options: [...element.options].filter((o) => !o.disabled).map((o) => redact(o.value)),
    }),
  };
}
