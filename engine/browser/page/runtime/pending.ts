import { intercept, interceptSetter, prototypeOf, realNow } from './real.ts';

/** Work that has not ended after this long is a stream or a long poll, and is not waited for. */
export const GIVE_UP_MS = 20_000;

const underWay = new Set<{ readonly since: number }>();
let activity = 0;

export function noteActivity(): void {
  activity++;
}

export function activityCount(): number {
  return activity;
}

export function pendingCount(): number {
  const isLoading =
    typeof document !== 'undefined' &&
    (document.readyState !== 'complete' || document.fonts.status === 'loading');
  const recent = [...underWay].filter(({ since }) => realNow() - since < GIVE_UP_MS);
  return recent.length + (isLoading ? 1 : 0);
}

/** Returns the function that marks the work as ended. */
export function beginWork(): () => void {
  const work = { since: realNow() };
  underWay.add(work);
  activity++;
  return () => void underWay.delete(work);
}

function beginUntil(target: EventTarget, ...events: string[]): void {
  const end = beginWork();
  for (const event of events) target.addEventListener(event, end, { once: true });
}

const BODY_READERS = ['arrayBuffer', 'blob', 'bytes', 'formData', 'json', 'text'];

function promiseMethods(): [owner: object | undefined, names: string[]][] {
  return [
    [globalThis, ['fetch', 'createImageBitmap']],
    [Response.prototype, BODY_READERS],
    [Blob.prototype, BODY_READERS],
    [WebAssembly, ['compile', 'compileStreaming', 'instantiate', 'instantiateStreaming']],
    [prototypeOf('HTMLImageElement'), ['decode']],
    [prototypeOf('FontFace'), ['load']],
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

const watched = new Set<object>();

function watchPromises(): void {
  for (const [owner, names] of promiseMethods()) {
    if (!owner || watched.has(owner)) continue;
    watched.add(owner);
    for (const name of names) {
      intercept(owner, name, (call) => {
        const result = call() as Promise<unknown>;
        // The app gets the derived promise, so that a rejection it ignores is still reported.
        return result.finally(beginWork());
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
  interceptSetter<HTMLImageElement>(HTMLImageElement.prototype, 'src', (image, url) => {
    if (/^(blob|data):/.test(String(url)) && image.loading !== 'lazy') {
      beginUntil(image, 'load', 'error');
    }
  });
}

/** Counts the real work that the clock must wait for. A second call takes in classes that are new. */
export function installPendingWork(): void {
  const isFirst = watched.size === 0;
  watchPromises();
  if (!isFirst) return;
  watchEvents();
  if (typeof window === 'undefined') return;
  watchImages();
  intercept(Worker.prototype, 'postMessage', (call) => {
    activity++;
    return call();
  });
}
