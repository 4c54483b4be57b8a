// The reader is sent to the page as text, so it may use nothing from outside itself.
import type { ScriptFault } from './listeners.ts';

/** Something that the screen shows: a line of text, or an element that has none. */
export interface Shown {
  readonly text: string;
  readonly fontSize: number;
  /** The words in its id, classes, role and picture name, which are English in most apps. */
  readonly names: string;
  readonly isInControl: boolean;
  /** It is in a header, menu or footer, which an app shows whether it works or not. */
  readonly isInShell: boolean;
  readonly isCentral: boolean;
  /** It is on a layer that hides the rest of the page. */
  readonly isCovering: boolean;
  /** An animation with no end. `spin` is a small round thing that turns. */
  readonly motion?: 'spin' | 'other';
}

export interface Screen {
  readonly url: string;
  readonly title: string;
  readonly shown: readonly Shown[];
  /** The text nodes, as they are in the document. */
  readonly fragments: readonly string[];
  /** Those outside the shell. */
  readonly controls: { links: number; buttons: number; fields: number };
  readonly hasEmailField: boolean;
  /** Lines that the app has written on a large canvas, if they are few. */
  readonly canvasText: readonly string[];
  /** A field for credentials. */
  readonly signIn?: { readonly isCovering: boolean; readonly canSend: boolean };
  /** A large video, or a large canvas with something on it. */
  readonly hasPicture: boolean;
  /** The length of each script that the page names, by URL. Zero where it is not inline. */
  readonly scripts: readonly (readonly [string, number])[];
  readonly faults: readonly ScriptFault[];
}

export function readScreen(): Screen {
  const MAX_ELEMENTS = 5000;
  const CONTROL = 'a[href], button, select, textarea, input, [role=button], [role=tab]';
  const SHELL = 'header, nav, footer, aside, [role=banner], [role=navigation], [role=contentinfo]';
  const viewArea = innerWidth * innerHeight;
  const all = [...document.querySelectorAll('body, body *')];
  for (const element of all) {
    for (const inner of element.shadowRoot?.querySelectorAll('*') ?? []) all.push(inner);
  }
  const areaOf = (element: Element): number => {
    const { left, right, top, bottom } = element.getBoundingClientRect();
    const width = Math.min(right, innerWidth) - Math.max(left, 0);
    return Math.max(0, width) * Math.max(0, Math.min(bottom, innerHeight) - Math.max(top, 0));
  };
  const isVisible = (element: Element): boolean =>
    element.checkVisibility({ checkOpacity: true, checkVisibilityCSS: true });
  const visible = all
    .slice(0, MAX_ELEMENTS)
    .filter((element) => isVisible(element) && (areaOf(element) > 4 || element === document.body));
  const matching = (selector: string): Element[] => visible.filter((e) => e.matches(selector));

  const inContent = (selector: string): Element[] =>
    matching(selector).filter((element) => !element.closest(SHELL));

  const onTop = document.elementFromPoint(innerWidth / 2, innerHeight / 2);
  const cover = visible.findLast(
    (element) =>
      element.contains(onTop) &&
      !element.querySelector('canvas') &&
      (element.matches(':modal, [aria-modal=true]') ||
        (/fixed|absolute/.test(getComputedStyle(element).position) &&
          areaOf(element) > viewArea * 0.8)) &&
      (element as HTMLElement).innerText?.length < 300,
  );

  const motionOf = (element: Element): Shown['motion'] => {
    const { offsetWidth = element.clientWidth } = element as HTMLElement;
    // The subtree has the pseudo-elements, and a drawing turns as a whole.
    const endless = element
      .getAnimations({ subtree: element.matches('svg') || element.childElementCount === 0 })
      .filter(({ playState }) => playState === 'running')
      .flatMap(({ effect }) => (effect instanceof KeyframeEffect ? effect : []))
      .filter((effect) => effect.getTiming().iterations === Infinity);
    const isTurning =
      // A logo may turn too, but slowly.
      endless.some(
        (effect) =>
          Number(effect.getTiming().duration) < 4000 &&
          JSON.stringify(effect.getKeyframes()).includes('rotate'),
      ) ||
      (visible.length < 8 && element.matches('div[style*="rotate("]')) ||
      element.matches('svg:has(animateTransform[type=rotate][repeatCount=indefinite])');
    const isRound =
      element.matches('svg, i') ||
      [null, '::before', '::after'].some(
        (part) => parseFloat(getComputedStyle(element, part).borderTopLeftRadius) >= 8,
      );
    if (isTurning && isRound && offsetWidth <= 130) return 'spin';
    return endless.length > 0 ? 'other' : undefined;
  };

  const describe = (element: Element, text: string): Shown => {
    const { x, y, width, height } = element.getBoundingClientRect();
    const attributes = ['id', 'class', 'role'].map((name) => element.getAttribute(name));
    const isBusy = element.matches('[aria-busy=true], :is(progress):indeterminate');
    const isEndless = element.matches('[role=progressbar]:not([aria-valuenow])');
    const picture = element.matches('img') && element.getAttribute('src')?.slice(-40);
    const [red = 0, green = 0, blue = 0] = (
      getComputedStyle(element).color.match(/\d+/g) ?? []
    ).map(Number);
    const isRed = text !== '' && red > 150 && green < 90 && blue < 90;
    return {
      text: text.replace(/\s+/g, ' ').trim().slice(0, 1000),
      fontSize: parseFloat(getComputedStyle(element).fontSize),
      names: [
        element.localName,
        ...attributes,
        picture,
        (isBusy || isEndless) && 'spinner',
        isRed && 'red',
      ]
        .filter(Boolean)
        .join(' ')
        .replace(/(?<=[a-z])(?=[A-Z])|[^A-Za-z]+/g, ' ')
        .toLowerCase(),
      isInControl: element.closest(`${CONTROL}, label`) !== null,
      isInShell: element.closest(SHELL) !== null,
      isCentral:
        Math.abs((x + width / 2) / innerWidth - 0.5) < 0.2 &&
        Math.abs((y + height / 2) / innerHeight - 0.5) < 0.3,
      isCovering: cover?.contains(element) ?? false,
      motion: text ? undefined : motionOf(element),
    };
  };

  // A line is the text of one block, with that of the inline elements in it.
  const lines = new Map<Element, string>();
  const fragments: string[] = [];
  const shownElements = new Set(visible);
  const gather = (parent: Element, block: Element): void => {
    for (const node of [...(parent.shadowRoot?.childNodes ?? []), ...parent.childNodes]) {
      if (node.nodeName === '#text' && shownElements.has(parent)) {
        lines.set(block, (lines.get(block) ?? '') + node.nodeValue);
        fragments.push(node.nodeValue ?? '');
      } else if (node instanceof Element) {
        const isPhrase = node.matches('b, i, u, em, strong, code, br, span:not([class], [id])');
        if (node.matches('br')) lines.set(block, `${lines.get(block) ?? ''} `);
        if (getComputedStyle(node).display === 'contents') shownElements.add(node);
        gather(node, isPhrase ? block : node);
      }
    }
  };
  if (document.body) gather(document.body, document.body);
  const textless = visible.filter(
    (element) => !element.textContent?.trim() && !element.parentElement?.closest('svg'),
  );

  const isPainted = (canvas: HTMLCanvasElement): boolean => {
    try {
      const context = new OffscreenCanvas(64, 64).getContext('2d');
      context?.drawImage(canvas, 0, 0, 64, 64);
      return context?.getImageData(0, 0, 64, 64).data.some(Boolean) ?? false;
    } catch {
      // It has no size, or holds a picture from another origin.
      return canvas.width > 0 && canvas.height > 0;
    }
  };
  const [credential] = inContent(
    'input:is([type=password], [autocomplete~=username], [autocomplete~=one-time-code]):not([readonly])',
  );
  const buttons = inContent('button, [role=button], [role=tab], [type=submit], [type=button]');
  const canSend = buttons.length > 0 || Boolean(credential?.closest('form'));
  const large = matching('canvas, video').filter((element) => areaOf(element) > viewArea / 20);
  const watched = window as unknown as Record<symbol, unknown>;
  const written = watched[Symbol.for('drydock.canvasText')] as
    | WeakMap<Element, Set<string>>
    | undefined;
  const canvasText = large.flatMap((canvas) => [...(written?.get(canvas) ?? [])]);
  return {
    url: location.href,
    title: document.title,
    shown: [
      ...[...lines].filter(([, text]) => text.trim()).map((line) => describe(...line)),
      ...textless.map((element) => describe(element, '')),
    ],
    fragments: fragments.filter((text) => text.trim()),
    controls: {
      links: inContent('a[href]').length,
      buttons: buttons.length,
      fields: inContent(
        'select, textarea, input:not([type=submit], [type=button], [type=checkbox])',
      ).length,
    },
    hasEmailField: inContent('input:is([type=email], [name*=email i], [name*=user i])').length > 0,
    canvasText: canvasText.length <= 3 ? canvasText : [],
    signIn: credential && { canSend, isCovering: cover?.contains(credential) ?? false },
    hasPicture: large.some(
      (element) => !(element instanceof HTMLCanvasElement) || isPainted(element),
    ),
    scripts: [...document.scripts]
      .filter(({ type }) => /^(module|.*script|)$/i.test(type))
      .map(({ src, text }) => [src || location.href, src ? 0 : text.length]),
    faults: (watched[Symbol.for('drydock.faults')] as ScriptFault[] | undefined) ?? [],
  };
}
