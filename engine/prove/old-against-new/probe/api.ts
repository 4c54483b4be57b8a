/** Watched functions and the engine find the probe at `globalThis[Symbol.for(PROBE_KEY)]`. */
export const PROBE_KEY = 'drydock.probe';

export type Primitive = string | number | boolean | null;

/** Where a value came into the app: a field by its name, or else JSON from the network. */
export interface Source {
  readonly field?: string;
  readonly value: Primitive;
}

/** Has a source give the value `to`. */
export interface Steer extends Source {
  readonly to: Primitive;
}

export interface ProbeSettings {
  /** For each watched function, the constants of both its sides. */
  readonly constants: readonly (readonly Primitive[])[];
  readonly steers: readonly Steer[];
}

/** A plain value among the arguments, by its path, such as `1` or `0.price`. */
export interface Input {
  readonly path: string;
  readonly value: Primitive;
}

export interface MadeUpInput extends Input {
  /** The sources that held the recorded value which this one replaces. */
  readonly sources: readonly Source[];
}

/** What one side did in one call. */
export interface Call {
  /** The function's number. */
  readonly index: number;
  /** The same on both sides for calls that belong together. */
  readonly key: string;
  /** A hash of all that the call was seen to start from. */
  readonly start: string;
  readonly args: readonly string[];
  /** Set for a call that the app did not make. */
  readonly madeUp?: readonly MadeUpInput[];
  /** Another changed function called it, or was called by it. */
  isMixed: boolean;
  /** It gave a promise. `result` is then what that came to. */
  waits: boolean;
  result?: { readonly threw: boolean; readonly text: string };
  /** Arguments, `this` and outer variables, as `path = value`. */
  changes: string[];
  page: string[];
  effects: string[];
  /** For each write that it started, what it had shown by the time that the write was done. */
  readonly order: Record<string, string>;
}

export interface Probe {
  /** Runs the body of a watched function. */
  run(index: number, body: Body, self: () => unknown, args: unknown[], outer: Outer): unknown;
  /** Makes a function known as it is created, so that it can be called if the app never does. */
  offer<Callable>(index: number, callable: Callable): Callable;
  /** Calls a function with made-up inputs. `evenUncalled` takes in one that the app never called. */
  tryInputs(index: number, evenUncalled: boolean): void;
  /** The calls since the last time. */
  take(): Call[];
}

export type Body = (...args: unknown[]) => unknown;

/** Reads each outer variable that the function shares with its counterpart. */
export type Outer = Readonly<Record<string, () => unknown>>;
