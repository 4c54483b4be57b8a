/** A name, not a symbol, because app code may shadow `Symbol`. */
export const RECORDER_KEY = '__drydockRecorder';

/** One real call, with its values in the form that fixtures use. */
export interface SeenCall {
  readonly id: number;
  readonly args: unknown[];
  readonly thisArg?: unknown;
  readonly return?: unknown;
  readonly threw?: { name: string; message: string };
  readonly argsAfter: unknown[];
  readonly thisAfter?: unknown;
}

export interface Recorder {
  wrap(id: number, usesThis: boolean, target: (...args: unknown[]) => unknown): unknown;
  /** The calls since the last time, as JSON. */
  drain(): string;
}
