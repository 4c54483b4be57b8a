import { createHash } from 'node:crypto';
import type { Assumption } from '../../../protocol/match.ts';
import { pageUrl, sitePathOf } from '../../../workspace/urls.ts';
import {
  type Attribute,
  type ElementStep,
  type InlineCode,
  type Step,
  valueOf,
} from './document.ts';

export interface PageOptions {
  /** The page's path below the site's root. */
  readonly page?: string;
  readonly basePath?: string;
  readonly deployedOrigin?: string;
  /** Whether the build holds the donor's very bytes at this path below the site's root. */
  readonly isUnchanged?: (sitePath: string) => boolean;
}

const POLICY_HASH = /'(sha256|sha384|sha512)-([\w+/=-]+)'/g;

/** A parsed page, with what gives its attributes their meaning. */
export class Page {
  readonly steps: readonly Step[];
  readonly code: readonly InlineCode[];
  private readonly options: PageOptions;
  private readonly baseElement: ElementStep | undefined;

  constructor(steps: readonly Step[], options: PageOptions) {
    const elements = steps.filter((step) => step.type === 'element');
    this.steps = steps;
    this.options = options;
    this.code = elements.flatMap(({ code }) => code ?? []);
    this.baseElement = elements.find(
      (step) => step.text === 'base' && !step.isInert && valueOf(step, 'href') !== undefined,
    );
  }

  /** The file of the site that a script or link loads. */
  targetOf(
    element: ElementStep,
  ): { path: string; suffix: string; isAnchored: boolean } | undefined {
    const link = valueOf(element, linkNameOf(element) ?? '');
    if (!link) return undefined;
    const { page = 'index.html', basePath = '/', deployedOrigin } = this.options;
    const { baseElement } = this;
    const base =
      baseElement && baseElement.at < element.at ? (valueOf(baseElement, 'href') ?? '') : '';
    const url = URL.parse(link, URL.parse(base, pageUrl(basePath, page))?.href);
    const path = url ? sitePathOf(url, { basePath, deployedOrigin }) : undefined;
    if (!url || path === undefined) return undefined;
    const isAnchored = [link, base].some((text) => /^\s*(\/|\w+:)/.test(text));
    return { path, suffix: url.search + url.hash, isAnchored };
  }

  /** Whether the element pins a file by a hash that the build may no longer fit. */
  pinsChangedFile(element: ElementStep): boolean {
    const target = valueOf(element, 'integrity') ? this.targetOf(element) : undefined;
    return target !== undefined && !this.options.isUnchanged?.(target.path);
  }

  /** The policy, with the places of the inline blocks that a hash allows in place of that hash. */
  readPolicy(policy: string): string {
    return policy.replace(POLICY_HASH, (whole, algorithm: string, hash: string) => {
      const allowed = this.code.flatMap(({ text }, index) =>
        createHash(algorithm).update(text).digest('base64') === hash ? [index] : [],
      );
      // The parser leaves no NUL in an attribute, so no policy can spell this itself.
      return allowed.length > 0 ? `\0${allowed.join()}\0` : whole;
    });
  }
}

function linkNameOf({ text }: ElementStep): string | undefined {
  if (text === 'script') return 'src';
  return text === 'link' ? 'href' : undefined;
}

export interface Placed {
  readonly page: Page;
  readonly element: ElementStep;
}

/** The first attributes that differ. Their order counts: some libraries act on them in order. */
export function findOtherAttribute(
  donor: Placed,
  candidate: Placed,
  assumptions: Set<Assumption>,
): { donor?: Attribute; candidate?: Attribute } | undefined {
  const after = candidate.element.attributes;
  let before = donor.element.attributes;
  const isUnpinned =
    valueOf(donor.element, 'integrity') !== undefined &&
    valueOf(candidate.element, 'integrity') === undefined &&
    donor.page.targetOf(donor.element) !== undefined;
  if (isUnpinned) {
    before = before.filter(({ name }) => name !== 'integrity');
    assumptions.add('integrity');
  }
  for (let index = 0; index < Math.max(before.length, after.length); index++) {
    const [old, now] = [before[index], after[index]];
    const outcome = old && old.name === now?.name && compareValues(old, now, donor, candidate);
    if (!outcome) return { donor: old, candidate: now };
    if (outcome !== true) assumptions.add(outcome);
  }
  return undefined;
}

/** Whether two values mean the same, or the assumption under which they do. */
function compareValues(
  old: Attribute,
  now: Attribute,
  donor: Placed,
  candidate: Placed,
): boolean | Assumption {
  const { element } = candidate;
  const header =
    element.text === 'meta' && now.name === 'content'
      ? valueOf(element, 'http-equiv')?.toLowerCase()
      : undefined;
  if (header === 'content-security-policy') {
    return donor.page.readPolicy(old.value) === candidate.page.readPolicy(now.value);
  }
  if (old.value === now.value) return true;
  if (header === 'content-type')
    return /^text\/html; ?charset=utf-8$/i.test(now.value) && 'page-encoding';
  if (element.text === 'meta' && now.name === 'charset')
    return /^utf-8$/i.test(now.value) && 'page-encoding';
  if (now.name !== linkNameOf(element)) return false;
  const [from, to] = [donor.page.targetOf(donor.element), candidate.page.targetOf(element)];
  if (!from || from.path !== to?.path || from.suffix !== to.suffix) return false;
  // A single-page app is served at many paths, and a relative link breaks at the deeper ones.
  return (to.isAnchored || !from.isAnchored) && 'page-links';
}
