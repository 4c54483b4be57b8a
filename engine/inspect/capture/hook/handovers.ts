import { prototypeOf, replaceMethod } from './methods.ts';

/** Summed over a page and its workers, `away` is above 0 only if a canvas went where no hook is. */
export const handovers = { away: 0 };

export function watchHandovers(): void {
  const inUse = new WeakSet<object>();
  replaceMethod(
    prototypeOf('HTMLCanvasElement'),
    'transferControlToOffscreen',
    (native) =>
      function () {
        const canvas = native.call(this);
        handovers.away++;
        return canvas;
      },
  );
  replaceMethod(
    prototypeOf('OffscreenCanvas'),
    'getContext',
    (native) =>
      function (...args) {
        if (!inUse.has(this)) handovers.away--;
        inUse.add(this);
        return native.apply(this, args);
      },
  );
}
