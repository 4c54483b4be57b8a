import { listRoots, parentOrHost } from './dom.ts';
import { redact } from './redact.ts';

const NAMING_ATTRIBUTES = ['id', 'data-testid', 'name'];

/** Values with counters or hashes in them change between runs and builds. */
function looksAuthored(value: string): boolean {
  return /^[a-z][\w-]*$/i.test(value) && !/\d.*\d/.test(value) && redact(value) === value;
}

function stepTo(element: Element): string {
  let position = 1;
  for (let at = element.previousElementSibling; at; at = at.previousElementSibling) {
    if (at.localName === element.localName) position++;
  }
  return `${CSS.escape(element.localName)}:nth-of-type(${position})`;
}

/** Makes selectors that each find one element with Playwright's CSS engine. */
export function createSelectorMaker(): (element: Element) => string {
  const roots = listRoots();
  const isUnique = (selector: string): boolean =>
    roots.reduce((count, root) => count + root.querySelectorAll(selector).length, 0) === 1;

  function ownSelector(element: Element): string | undefined {
    if (element === document.body) return 'body';
    return NAMING_ATTRIBUTES.flatMap((attribute) => {
      const value = element.getAttribute(attribute) ?? '';
      if (!looksAuthored(value)) return [];
      return attribute === 'id' ? `#${value}` : `[${attribute}="${value}"]`;
    }).find(isUnique);
  }

  return function selectorOf(element: Element): string {
    const own = ownSelector(element);
    const parent = parentOrHost(element);
    if (own || !parent) return own ?? 'html';
    const step = stepTo(element);
    const path = `${selectorOf(parent)} > ${step}`;
    if (!parent.shadowRoot) return path;
    // To Playwright a host's children are both its own and its shadow root's, in that order.
    const twins = [...parent.children, ...parent.shadowRoot.children].filter((child) =>
      child.matches(step),
    );
    return twins.length > 1 ? `:nth-match(${path}, ${twins.indexOf(element) + 1})` : path;
  };
}
