import { HOOK_LIMITS, type HookSettings } from './api.ts';
import type {
  Args,
  BufferRange,
  BufferRecord,
  FrameRecord,
  FramebufferRecord,
  Gl,
  ImageRecord,
  LinkRecord,
  ObjectRecord,
  ProgramRecord,
  SourceRecord,
  VertexArrayRecord,
} from './records.ts';
import { Slots, Table } from './table.ts';

export const settings: HookSettings = {
  keepUploads: true,
  logCommands: true,
  drawLimit: HOOK_LIMITS.describedDraws,
  pictures: 'none',
  pictureFrames: [],
};

/** The contexts that have done work. One that only probes for support stays collectable. */
export const activeContexts: ContextRecord[] = [];

/** Keyed by the name of a call, or by the number of a capability. */
export const stateSlots = new Slots<string | number>();

export type Tracker = (context: ContextRecord, args: Args, result: unknown, name: string) => void;

// Calls with no draw after them are kept for the next frame, but an idle loop must not pile up.
const CARRIED_COMMANDS = 4096;

export function newVertexArray(number: number): VertexArrayRecord {
  const tables = { pointers: new Table<never>(), enabled: new Table<never>() };
  return { kind: 'vertexArray', number, ...tables, divisors: new Table() };
}

function newFrame(): FrameRecord {
  return { log: [], draws: [], clears: [], commandCount: 0, drawCount: 0 };
}

function hasDrawn(frame: FrameRecord): boolean {
  return frame.drawCount > 0 || frame.clears.length > 0;
}

/** All that a lost context forgets. */
export class Bindings {
  readonly state = new Table<Args>();
  readonly constants = new Table<ArrayLike<unknown>>();
  readonly units = new Table<ImageRecord>();
  readonly uniformBuffers = new Table<BufferRange>();
  readonly buffers = new Map<unknown, BufferRecord | undefined>();
  readonly defaultVertexArray = newVertexArray(0);
  vertexArray = this.defaultVertexArray;
  unit = 0;
  program?: ProgramRecord;
  link?: LinkRecord;
  framebuffer?: FramebufferRecord;
  readFramebuffer?: FramebufferRecord;
  renderbuffer?: ImageRecord;
}

/** A mirror of one context, built from the app's own calls, so that the GPU is seldom asked. */
export class ContextRecord {
  readonly gl: Gl;
  readonly api: 'webgl' | 'webgl2';
  readonly stateSlots = stateSlots;
  readonly objects = new WeakMap<object, ObjectRecord>();
  readonly buffers = new Set<BufferRecord>();
  readonly textures = new Set<ImageRecord>();
  readonly sources = new Set<SourceRecord>();
  readonly extensions = new Set<string>();
  /** Objects past the limit, which work as usual but are listed only if a draw uses them. */
  readonly unlisted = { buffer: 0, texture: 0, shader: 0 };
  /** Errors of the app that the hook took out of the way of its own calls. */
  readonly heldErrors: number[] = [];
  bound = new Bindings();
  frame = newFrame();
  tick = -1;
  drawnFrames = 0;
  hookedLate: boolean;
  /** The hook's own calls are under way, and are not recorded. */
  muted = false;
  private previous?: FrameRecord;
  private active = false;
  private readonly counts = new Map<string, number>();

  constructor(gl: Gl, hookedLate: boolean) {
    this.gl = gl;
    this.api = 'texStorage2D' in gl ? 'webgl2' : 'webgl';
    this.hookedLate = hookedLate;
    gl.canvas.addEventListener('webglcontextlost', () => this.forgetObjects());
  }

  nextNumber(kind: string): number {
    this.activate();
    const number = (this.counts.get(kind) ?? 0) + 1;
    this.counts.set(kind, number);
    return number;
  }

  /** The record of an object, made on first sight. Undefined for null. */
  recordOf<Made extends ObjectRecord>(
    handle: unknown,
    make: (context: ContextRecord, handle: object) => Made,
  ): Made | undefined {
    if (typeof handle !== 'object' || handle === null) return undefined;
    let record = this.objects.get(handle);
    if (!record) {
      record = make(this, handle);
      this.objects.set(handle, record);
    }
    return record as Made;
  }

  list<Listed>(set: Set<Listed>, record: Listed, kind: keyof ContextRecord['unlisted']): Listed {
    if (set.size < HOOK_LIMITS.objects) set.add(record);
    else this.unlisted[kind]++;
    return record;
  }

  activate(): void {
    if (this.active) return;
    this.active = true;
    if (activeContexts.length >= HOOK_LIMITS.contexts) {
      const idlest = activeContexts.reduce((a, b) => (b.tick < a.tick ? b : a));
      activeContexts.splice(activeContexts.indexOf(idlest), 1);
      idlest.active = false;
    }
    activeContexts.push(this);
  }

  beginFrame(tick: number): void {
    this.tick = tick;
    if (hasDrawn(this.frame)) this.previous = this.frame;
    else if (this.frame.commandCount < CARRIED_COMMANDS) return;
    this.frame = newFrame();
  }

  latestDrawnFrame(): FrameRecord | undefined {
    return hasDrawn(this.frame) ? this.frame : this.previous;
  }

  forgetFrames(): void {
    this.previous = undefined;
    this.frame = newFrame();
  }

  /** Runs the hook's own WebGL calls unrecorded. */
  quietly<Result>(work: (gl: Gl) => Result): Result {
    const wasMuted = this.muted;
    this.muted = true;
    try {
      return work(this.gl);
    } finally {
      this.muted = wasMuted;
    }
  }

  /** For calls that can fail. The app keeps its own errors and never sees these. */
  shielded<Result>(work: (gl: Gl) => Result): Result | undefined {
    return this.quietly((gl) => {
      this.holdErrors();
      const result = work(gl);
      const errors = takeErrors(gl);
      if (errors.includes(gl.CONTEXT_LOST_WEBGL)) this.heldErrors.push(gl.CONTEXT_LOST_WEBGL);
      return errors.length === 0 ? result : undefined;
    });
  }

  holdErrors(): void {
    // An error is a flag: raised twice before it is read, it is still reported once.
    for (const error of this.quietly(takeErrors)) {
      if (!this.heldErrors.includes(error)) this.heldErrors.push(error);
    }
  }

  private forgetObjects(): void {
    for (const buffer of this.buffers) buffer.gone = 'lost with its context';
    this.buffers.clear();
    this.textures.clear();
    this.sources.clear();
    this.heldErrors.length = 0;
    this.bound = new Bindings();
  }
}

function takeErrors(gl: Gl): number[] {
  const errors: number[] = [];
  for (let error = gl.getError(); error && errors.length < 16; error = gl.getError()) {
    errors.push(error);
  }
  return errors;
}
