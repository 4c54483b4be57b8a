// Each of these is sent to the page as text, so it may use nothing from outside itself.

export type Box = readonly [x: number, y: number, width: number, height: number];

export function readVisibleText(): string[] {
  const fields = [...document.querySelectorAll<HTMLInputElement>('input, textarea, select')]
    .filter(
      (field) => field.type !== 'password' && field.checkVisibility({ checkVisibilityCSS: true }),
    )
    .map((field) => `[${field.type}] ${field.checked ? 'checked ' : ''}${field.value}`);
  const lines = (document.body?.innerText ?? '').split('\n').map((line) => line.trim());
  return [
    `address: ${location.href}`,
    `title: ${document.title}`,
    ...lines.filter(Boolean),
    ...fields,
  ];
}

/** Hides what the selectors find from the text and the snapshot, and returns where it is. */
export function hideMasked(selectors: string[]): Box[] {
  const sheet = new CSSStyleSheet();
  const boxes: Box[] = [];
  for (const selector of selectors) {
    for (const element of document.querySelectorAll(selector)) {
      const { x, y, width, height } = element.getBoundingClientRect();
      boxes.push([x, y, width, height]);
    }
    sheet.insertRule(
      `:is(${selector}), :is(${selector}) * { visibility: hidden !important; transition: none !important }`,
    );
  }
  document.adoptedStyleSheets.push(sheet);
  return boxes;
}

export function showMasked(): void {
  document.adoptedStyleSheets.pop();
}

/** The start tags of the body, for what no picture shows: link targets, roles, what is scrolled away. */
export function readMarkup(masks: string[]): string[] {
  const MAX_ELEMENTS = 20_000;
  // Tags that load code are left out, because a candidate may split or join its files.
  const leftOut = [
    'script',
    'link',
    'style',
    ...masks.map((mask) => `:is(${mask}), :is(${mask}) *`),
  ].join();
  const tags: string[] = [];
  const elements = [...document.querySelectorAll('html, body, body *')];
  for (const element of elements) {
    if (tags.length === MAX_ELEMENTS) break;
    if (element.matches(leftOut)) continue;
    for (const inner of element.shadowRoot?.querySelectorAll('*') ?? []) elements.push(inner);
    const isSecret = element.matches('input[type="password"]');
    const attributes = [...element.attributes].filter(({ name }) => !isSecret || name !== 'value');
    tags.push(
      `<${element.localName}${attributes
        .map(({ name, value }) => ` ${name}="${value}"`)
        .sort()
        .join('')}>`,
    );
  }
  return tags;
}

/** Each class that a selector names, in order, and how often. */
export function readStyledClasses(): [name: string, uses: number][] {
  const uses = new Map<string, number>();
  const read = (owner: CSSStyleSheet | CSSRule): void => {
    const {
      selectorText = '',
      cssRules = [],
      styleSheet,
    } = owner as Partial<CSSStyleRule & CSSImportRule>;
    for (const [, escaped] of selectorText.matchAll(
      /"(?:[^"\\]|\\.)*"|\.((?:\\[\da-f]+ |\\.|[-\w\P{ASCII}])+)/gu,
    )) {
      const name = escaped?.replace(
        /\\(?:([\da-f]+) |(.))/g,
        (_, code?: string, plain?: string) =>
          plain ?? String.fromCodePoint(Number.parseInt(code ?? '', 16)),
      );
      if (name) uses.set(name, (uses.get(name) ?? 0) + 1);
    }
    for (const rule of cssRules) read(rule);
    if (styleSheet) read(styleSheet);
  };
  const roots: (Document | ShadowRoot)[] = [document];
  for (const root of roots) {
    for (const { shadowRoot } of root.querySelectorAll('*')) if (shadowRoot) roots.push(shadowRoot);
    for (const sheet of [...root.styleSheets, ...root.adoptedStyleSheets]) {
      try {
        read(sheet);
      } catch {
        // A sheet from another origin cannot be read.
      }
    }
  }
  return [...uses];
}
