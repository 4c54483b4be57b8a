import type { DevTools } from '../../../browser/page/worker-hooks.ts';

/** A Playwright page, a Puppeteer page, or anything else that evaluates an expression. */
export interface PageLike {
  evaluate(expression: string): Promise<unknown>;
}

export interface FrameLike extends PageLike {
  url(): string;
  parentFrame(): unknown;
}

export interface ResponseLike {
  url(): string;
  status(): number;
  request(): { resourceType(): string };
  body?(): Promise<Uint8Array>;
  content?(): Promise<Uint8Array>;
}

/** What the two drivers offer besides. The hook uses each where it is there. */
export interface DriverPage extends PageLike {
  frames?(): FrameLike[];
  addInitScript?(source: string): Promise<unknown>;
  evaluateOnNewDocument?(source: string): Promise<unknown>;
  createCDPSession?(): Promise<DevTools>;
  context?(): { newCDPSession(page: unknown): Promise<DevTools> };
  on?(event: 'response', listener: (response: ResponseLike) => void): unknown;
}

/** Undefined for a browser that is not Chromium, or a page that is not a driver's. */
export async function openDevTools(page: DriverPage): Promise<DevTools | undefined> {
  try {
    return await (page.createCDPSession?.() ?? page.context?.().newCDPSession(page));
  } catch {
    return undefined;
  }
}
