// The content of files that the page makes itself. One from a server is compared as a request.
import { intercept } from '../real.ts';
import { contentOf } from './describe.ts';
import { noteEffect } from './log.ts';

const realFetch = fetch.bind(globalThis);
const blobs = new Map<string, Blob>();

async function describeFile(blob: Blob | Promise<Blob>): Promise<string> {
  const file = await blob;
  return `(${file.type.replace(/;.*/, '') || 'no type'}) ${await contentOf(file)}`;
}

function noteFile(url: string): void {
  if (!/^(blob|data):/.test(url)) return;
  const read = (): Promise<Blob> => realFetch(url).then((response) => response.blob());
  noteEffect('downloads', 'file', () => describeFile(blobs.get(url) ?? read()));
}

function noteLink(link: unknown): void {
  if (link instanceof HTMLAnchorElement) noteFile(link.href);
}

export function installDownloadLog(): void {
  intercept(URL, 'createObjectURL', (call, _owner, [blob]) => {
    const url = call() as string;
    if (blob instanceof Blob) blobs.set(url, blob);
    return url;
  });
  intercept(URL, 'revokeObjectURL', (call, _owner, [url]) => {
    blobs.delete(String(url));
    return call();
  });
  intercept(window, 'open', (call, _window, [url]) => {
    noteFile(String(url));
    return call();
  });
  // A link that is not in the page sends its click nowhere else.
  intercept<Node>(HTMLElement.prototype, 'click', (call, element) => {
    if (!element.isConnected) noteLink(element);
    return call();
  });
  intercept<Node>(HTMLAnchorElement.prototype, 'dispatchEvent', (call, link, [event]) => {
    if (!link.isConnected && (event as Event)?.type === 'click') noteLink(link);
    return call();
  });
  let clicked: string | undefined;
  const noteClick = (event: Event): void => {
    const link = event.composedPath().find((node) => node instanceof HTMLAnchorElement);
    clicked = link?.href;
    noteLink(link);
  };
  addEventListener('click', noteClick, { capture: true, passive: true });
  // A link may get its address during the click, and `location` may be given one.
  (Reflect.get(window, 'navigation') as EventTarget | undefined)?.addEventListener(
    'navigate',
    (event) => {
      const { url } = Reflect.get(event, 'destination') as { url: string };
      const source = Reflect.get(event, 'sourceElement') as Node | null | undefined;
      if (url !== clicked && source?.isConnected !== false) noteFile(url);
      clicked = undefined;
    },
  );
}
