// These run before the app does. They are sent as text, and may use nothing from outside themselves.

export interface ScriptFault {
  /** `load`: it never ran. `start`: it threw while the page loaded. `later`: it threw after that. */
  readonly when: 'load' | 'start' | 'later';
  readonly url: string;
  readonly message: string;
}

/** Timers wait for the page to load, so what throws earlier is start-up. */
export function watchScripts(): void {
  const faults: ScriptFault[] = [];
  Object.defineProperty(window, Symbol.for('drydock.faults'), { value: faults });
  const note = (fault: ScriptFault): void => void (faults.length < 50 && faults.push(fault));
  const onError = (event: Event): void => {
    if (event.target instanceof HTMLScriptElement) {
      note({ when: 'load', url: event.target.src || location.href, message: '' });
    } else if (event instanceof ErrorEvent && !event.message.includes('ResizeObserver loop')) {
      const when = document.readyState === 'complete' ? 'later' : 'start';
      note({ when, url: event.filename, message: event.message });
    }
  };
  addEventListener('error', onError, true);
  addEventListener('unhandledrejection', ({ reason }) => {
    const message = reason instanceof Error ? `${reason.name}: ${reason.message}` : 'a rejection';
    note({ when: 'later', url: '', message });
  });
}

/** Keeps the few lines that each 2D canvas has had written on it since it was last painted over. */
export function watchCanvasText(): void {
  const written = new WeakMap<HTMLCanvasElement, Set<string>>();
  Object.defineProperty(window, Symbol.for('drydock.canvasText'), { value: written });
  const pen = CanvasRenderingContext2D.prototype;
  for (const name of ['fillText', 'clearRect', 'fillRect', 'drawImage', 'putImageData'] as const) {
    const value = new Proxy(pen[name], {
      apply(draw, context: CanvasRenderingContext2D, args: unknown[]) {
        const result: unknown = Reflect.apply(draw, context, args);
        const { canvas } = context;
        const lines = written.get(canvas);
        const isSmall = name.endsWith('Rect') && Number(args[3]) < canvas.height / 4;
        if (name !== 'fillText') {
          if (lines && !isSmall) written.delete(canvas);
        } else if (typeof args[0] === 'string' && (lines?.size ?? 0) < 10) {
          written.set(canvas, (lines ?? new Set<string>()).add(args[0]));
        }
        return result;
      },
    });
    Object.defineProperty(pen, name, { value });
  }
}
