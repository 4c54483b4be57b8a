import { HOOK_LIMITS } from './api.ts';
import { GL } from './constants.ts';
import { constantName } from './format.ts';
import { Problems } from './problems.ts';
import { settings } from './recorder.ts';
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
import { markStack } from './stacks.ts';
import { Slots, Table } from './table.ts';

/** Keyed by the name of a call, or by the number of a capability. */
export const stateSlots = new Slots<string | number>();

export type Tracker = (context: ContextRecord, args: Args, result: unknown, name: string) => void;

// Calls with no draw after them are kept for the next frame, but an idle loop must not pile up.
const CARRIED_COMMANDS = 4096;

// Asking for errors waits for the GPU, so it is done for an app's first calls, and after that only
// in the frames that follow an error.
const CHECKED_CALLS = 4096;

export function newVertexArray(number: number): VertexArrayRecord {
  const tables = { pointers: new Table<never>(), enabled: new Table<never>() };
  return { kind: 'vertexArray', number, ...tables, divisors: new Table() };
}

function newFrame(): FrameRecord {
  return { log: [], draws: [], clears: [], commandCount: 0, drawCount: 0, clearCount: 0 };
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
  readonly defaultFeedback = { buffers: new Table<BufferRange>() };
  feedback = this.defaultFeedback;
  /** The hook's own programs, which picture textures. */
  readonly viewers = new Map<string, WebGLProgram>();
  readonly buffers = new Map<unknown, BufferRecord | undefined>();
  readonly defaultVertexArray = newVertexArray(0);
  vertexArray = this.defaultVertexArray;
  unit = 0;
  flipsUploads = false;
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
  readonly problems = new Problems();
  /** How many more calls are checked for errors, one by one. */
  checksLeft = settings.trace ? CHECKED_CALLS : 0;
  /** Those of the latest call, if it was checked. */
  callErrors?: number[];
  bound = new Bindings();
  frame = newFrame();
  tick = -1;
  drawnFrames = 0;
  hookedLate: boolean;
  /** The hook's own calls are under way, and are not recorded. */
  muted = false;
  private previous?: FrameRecord;
  private raisedError = false;
  /** Puts the context among those that are captured. */
  readonly activate: () => void;
  private readonly counts = new Map<string, number>();

  constructor(gl: Gl, hookedLate: boolean, activate: () => void) {
    this.activate = activate;
    this.gl = gl;
    this.api = 'texStorage2D' in gl ? 'webgl2' : 'webgl';
    this.hookedLate = hookedLate;
    gl.canvas.addEventListener('webglcontextlost', () => this.forgetObjects());
    gl.canvas.addEventListener('webglcontextrestored', () => this.heldErrors.splice(0));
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

  beginFrame(tick: number): void {
    this.tick = tick;
    if (settings.trace) {
      if (this.checksLeft === 0) this.holdErrors();
      if (this.raisedError) this.checksLeft = CHECKED_CALLS;
      this.raisedError = false;
    }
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

  /** Notes the app's errors, and keeps them for its own `getError`. `call` raised them, if known. */
  holdErrors(call?: string): number[] {
    const errors = this.quietly(takeErrors);
    for (const error of errors) {
      this.noteError(error, call);
      // An error is a flag: raised twice before it is read, it is still reported once.
      if (!this.heldErrors.includes(error)) this.heldErrors.push(error);
    }
    return errors;
  }

  noteError(error: number, call?: string): void {
    if (!error || error === GL.CONTEXT_LOST) return;
    this.raisedError = true;
    const mark = call ? markStack() : undefined;
    this.problems.note({ kind: 'error', subject: constantName(error), message: call ?? '', mark });
  }

  checkCall(name: string): void {
    this.checksLeft--;
    const errors = this.holdErrors(`in ${name}`);
    this.callErrors = errors.length > 0 ? errors : undefined;
  }

  private forgetObjects(): void {
    for (const buffer of this.buffers) buffer.gone = 'lost with its context';
    this.buffers.clear();
    this.textures.clear();
    this.sources.clear();
    const isLossUnread = this.heldErrors.splice(0).includes(GL.CONTEXT_LOST);
    if (isLossUnread) this.heldErrors.push(GL.CONTEXT_LOST);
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
