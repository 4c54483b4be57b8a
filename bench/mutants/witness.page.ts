// A second, stricter observer that shares nothing with parity. It hashes all that the app puts out,
// at every moment and not only at states, whether or not anyone could see it.

const digests: Record<string, number> = {};

function note(channel: string, value: unknown): void {
  let digest = digests[channel] ?? 0;
  const mix = (code: number): void => void (digest = (Math.imul(digest, 31) + code) | 0);
  if (ArrayBuffer.isView(value)) {
    new Uint8Array(value.buffer, value.byteOffset, value.byteLength).forEach(mix);
  } else {
    const text = typeof value === 'object' && !Array.isArray(value) ? '' : String(value);
    for (let index = 0; index < text.length; index++) mix(text.charCodeAt(index));
  }
  mix(1);
  digests[channel] = digest;
}

function watch(channel: string, owner: object, names: RegExp): void {
  for (const [name, { value }] of Object.entries(Object.getOwnPropertyDescriptors(owner))) {
    if (typeof value !== 'function' || !names.test(name)) continue;
    Reflect.set(owner, name, function (this: unknown, ...args: unknown[]): unknown {
      for (const part of [name, ...args]) note(channel, part);
      return Reflect.apply(value, this, args);
    });
  }
}

// Calls that carry content. Binding and querying show nothing by themselves.
const GL_OUTPUT =
  /^(draw|clear$|clearColor|uniform\w|buffer\w*Data|tex\w*Image|shaderSource|viewport|scissor|blend)/;
watch('WebGL', WebGLRenderingContext.prototype, GL_OUTPUT);
watch('WebGL', WebGL2RenderingContext.prototype, GL_OUTPUT);
watch(
  '2D canvas',
  CanvasRenderingContext2D.prototype,
  /^(fill|stroke|drawImage|putImageData|clearRect|\w+To|arc|rect)/,
);
watch('console', console, /^(log|info|warn|error)$/);

watch('storage', Storage.prototype, /^(setItem|removeItem|clear)$/);
watch('history', History.prototype, /State$/);
watch('requests', window, /^fetch$/);
watch('requests', XMLHttpRequest.prototype, /^(open|send|setRequestHeader)$/);
watch('dialogs', window, /^(alert|confirm|prompt|open)$/);
addEventListener('error', ({ error }) => note('errors', (error as Error | undefined)?.name));
addEventListener('unhandledrejection', () => note('errors', 'rejection'));

let markup = '';

function noteMarkup(): void {
  const body = document.body?.cloneNode(true) as HTMLElement | undefined;
  for (const script of body?.querySelectorAll('script') ?? []) script.remove();
  if (body?.outerHTML === markup) return;
  markup = body?.outerHTML ?? '';
  note('DOM', markup);
}

// How the parser cuts a page into pieces depends on timing, so watching starts when it is done.
addEventListener('DOMContentLoaded', () => {
  noteMarkup();
  const all = { subtree: true, childList: true, attributes: true, characterData: true };
  new MutationObserver(noteMarkup).observe(document, all);
});

Reflect.set(window, Symbol.for('witness'), digests);
