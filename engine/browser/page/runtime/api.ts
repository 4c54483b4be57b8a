/** The engine finds the runtime at `window[Symbol.for(RUNTIME_KEY)]`. */
export const RUNTIME_KEY = 'drydock.runtime';

/** Starts the `console.debug` messages that carry effects to the engine. */
export const EFFECTS_MARK = 'drydock.effects ';

export const EFFECT_CHANNELS = [
  'requests',
  'storage',
  'messages',
  'downloads',
  'clipboard',
  'history',
  'dialogs',
  'defaults',
  'audio',
] as const;

export type EffectChannel = (typeof EFFECT_CHANNELS)[number];

/** Something that the app did and no picture shows, or why one could not be read. */
export interface Effect {
  readonly channel: EffectChannel | 'gap';
  readonly line: string;
  /** Effects with one subject are compared in order. */
  readonly subject?: string;
}

/** A scenario puts its `Conditions` at `window[Symbol.for(CONDITIONS_KEY)]`. */
export const CONDITIONS_KEY = 'drydock.conditions';

export interface Conditions {
  /** Requests for data leave this much later, by the virtual clock. */
  readonly lagMs?: number;
  readonly isStorageFull?: boolean;
  /** A socket that has no recording opens, and gets these. */
  readonly messages?: readonly string[];
}

export interface FrameStatus {
  /** Real work under way: fetches, decodes, database calls. */
  readonly pending: number;
  /** Rises when such work starts, a shader links, or a worker sends a message. */
  readonly activity: number;
  /** Something is shown: text, a picture or a canvas that has been drawn on. */
  readonly hasContent: boolean;
  /** A visible WebGL canvas has had no draw call yet. */
  readonly awaitsFirstDraw: boolean;
  /** A visible WebGL canvas has not even been cleared. */
  readonly hasUntouchedCanvas: boolean;
  /** A visible WebGL canvas has had a draw call. */
  readonly hasDrawn: boolean;
}

/** A socket that the recording lacks, or a frame that it has no answer to. */
export interface UnansweredStream {
  readonly method: 'WebSocket' | 'send';
  readonly url: string;
}

export interface PageRuntime {
  /** Moves the clock on and runs one animation frame. Resolves to the activity count. */
  tick(milliseconds: number): Promise<number>;
  /** Lets queued tasks and one real frame run, with the clock stopped. */
  drain(): Promise<Pick<FrameStatus, 'pending' | 'activity'>>;
  status(): FrameStatus;
  /** Hides the caret, which blinks by the real clock. */
  hideCaret(): void;
  /** Reports the effects that are still held back, and returns what is in storage as lines. */
  closeState(): string[];
  /** The WebSockets that the frame has tried to open. */
  socketAttempts(): string[];
  unansweredStreams(): UnansweredStream[];
  /** For another script in the frame: `listen` hears each effect while the app is causing it. */
  listenToEffects(listen: (line: string) => void): void;
}
