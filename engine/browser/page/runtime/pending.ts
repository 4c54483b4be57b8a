import { intercept, realNow } from './real.ts';

/** Work that has not ended after this long is a stream or a long poll, and is not waited for. */
const GIVE_UP_MS = 20_000;

const underWay = new Set<{ readonly since: number }>();
let activity = 0;

export function noteActivity(): void {
  activity++;
}

export function activityCount(): number {
  return activity;
}

export function pendingCount(): number {
  const isLoading = document.readyState !== 'complete' || document.fonts.status === 'loading';
  const recent = [...underWay].filter(({ since }) => realNow() - since < GIVE_UP_MS);
  return recent.length + (isLoading ? 1 : 0);
}

/** Returns the function that marks the work as ended. */
function begin(): () => void {
  const work = { since: realNow() };
  underWay.add(work);
  activity++;
  return () => void underWay.delete(work);
}

function beginUntil(target: EventTarget, ...events: string[]): void {
  const end = begin();
  for (const event of events) target.addEventListener(event, end, { once: true });
}

const BODY_READERS = ['arrayBuffer', 'blob', 'bytes', 'formData', 'json', 'text'];

function promiseMethods(): [owner: object | undefined, names: string[]][] {
  const prototypeOf = (name: string): object | undefined =>
    (window as unknown as Record<string, { prototype: object } | undefined>)[name]?.prototype;
  return [
    [window, ['fetch', 'createImageBitmap']],
    [Response.prototype, BODY_READERS],
    [Blob.prototype, BODY_READERS],
    [WebAssembly, ['compile', 'compileStreaming', 'instantiate', 'instantiateStreaming']],
    [HTMLImageElement.prototype, ['decode']],
    [FontFace.prototype, ['load']],
    [prototypeOf('OffscreenCanvas'), ['convertToBlob']],
    [prototypeOf('BaseAudioContext'), ['decodeAudioData']],
    [prototypeOf('SubtleCrypto'), ['digest', 'decrypt', 'encrypt', 'importKey', 'deriveKey']],
    [prototypeOf('ServiceWorkerContainer'), ['register', 'getRegistration']],
    [prototypeOf('CacheStorage'), ['open', 'match', 'keys']],
    [prototypeOf('Cache'), ['match', 'put', 'add', 'addAll']],
    [prototypeOf('GPU'), ['requestAdapter']],
    [prototypeOf('GPUAdapter'), ['requestDevice']],
    [
      prototypeOf('GPUDevice'),
      ['createRenderPipelineAsync', 'createComputePipelineAsync', 'popErrorScope'],
    ],
    [prototypeOf('GPUShaderModule'), ['getCompilationInfo']],
    [prototypeOf('GPUBuffer'), ['mapAsync']],
    [prototypeOf('GPUQueue'), ['onSubmittedWorkDone']],
    [prototypeOf('XRSystem'), ['isSessionSupported']],
  ];
}

function watchPromises(): void {
  for (const [owner, names] of promiseMethods()) {
    for (const name of names) {
      intercept(owner, name, (call) => {
        const result = call() as Promise<unknown>;
        // The app gets the derived promise, so that a rejection it ignores is still reported.
        return result.finally(begin());
      });
    }
  }
}

function watchEvents(): void {
  intercept<XMLHttpRequest>(XMLHttpRequest.prototype, 'send', (call, request) => {
    call();
    if (request.readyState !== XMLHttpRequest.DONE) beginUntil(request, 'loadend');
  });
  for (const name of ['readAsArrayBuffer', 'readAsDataURL', 'readAsText', 'readAsBinaryString']) {
    intercept<FileReader>(FileReader.prototype, name, (call, reader) => {
      call();
      beginUntil(reader, 'loadend');
    });
  }
  const untilEvents = (owner: object, name: string, events: string[]): void =>
    intercept(owner, name, (call) => {
      const result = call() as EventTarget;
      beginUntil(result, ...events);
      return result;
    });
  untilEvents(IDBFactory.prototype, 'open', ['success', 'error', 'blocked']);
  untilEvents(IDBDatabase.prototype, 'transaction', ['complete', 'abort']);
}

/** Images from `blob:` and `data:` URLs load with no request that the engine could see end. */
function watchImages(): void {
  const property = Object.getOwnPropertyDescriptor(HTMLImageElement.prototype, 'src');
  Object.defineProperty(HTMLImageElement.prototype, 'src', {
    ...property,
    set(this: HTMLImageElement, url: unknown) {
      property?.set?.call(this, url);
      if (/^(blob|data):/.test(String(url)) && this.loading !== 'lazy') {
        beginUntil(this, 'load', 'error');
      }
    },
  });
}

/** Counts the real work that the virtual clock must wait for before it moves on. */
export function installPendingWork(): void {
  watchPromises();
  watchEvents();
  watchImages();
  intercept(Worker.prototype, 'postMessage', (call) => {
    activity++;
    return call();
  });
}
