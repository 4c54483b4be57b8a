import { HOOK_LIMITS } from '../api.ts';
import { beginBurst, frameClock } from '../frame-clock.ts';
import { Problems, tidyLog } from '../problems.ts';
import { settings } from '../recorder.ts';
import type { Args } from '../records.ts';
import type {
  GpuBuffer,
  GpuFrame,
  GpuModule,
  GpuObject,
  GpuTexture,
  Recording,
} from './records.ts';

const CARRIED_COMMANDS = 4096;

function newFrame(): GpuFrame {
  const counts = { commandCount: 0, encodedDraws: 0, pictureCount: 0 };
  return { log: [], submissions: [], overwritten: [], ...counts };
}

function release({ submissions, overwritten }: GpuFrame): void {
  for (const { recording } of submissions) {
    for (const readback of recording.readbacks) readback.release();
  }
  for (const { buffer, bytes } of overwritten) buffer.spare = bytes;
}

export function logCall(into: Recording | GpuFrame, name: string, args: Args): void {
  if (into.commandCount++ < HOOK_LIMITS.commands && settings.logCommands) into.log.push(name, args);
}

/** Copies a bundle's calls into its pass, or a command buffer's into the frame. */
export function appendLog(into: Recording | GpuFrame, { log, commandCount }: Recording): void {
  const room = Math.min(log.length, (HOOK_LIMITS.commands - into.commandCount) * 2);
  for (let index = 0; index < room; index++) into.log.push(log[index] as string | Args);
  into.commandCount += commandCount;
}

/** The hook's own calls are under way, and are not recorded. */
export const ownCalls = { muted: false };

/** A mirror of one device. Work counts in the frame in which it is submitted. */
export class DeviceRecord {
  readonly handle: GPUDevice;
  readonly hookedLate: boolean;
  readonly buffers = new Set<GpuBuffer>();
  readonly textures = new Set<GpuTexture>();
  readonly modules = new Set<GpuModule>();
  readonly unlisted = { buffer: 0, texture: 0, shader: 0 };
  readonly problems = new Problems();
  /** Compilers that have yet to answer. */
  readonly compiling = new Set<Promise<void>>();
  canvas?: { readonly element: { width: number; height: number }; readonly alphaMode: string };
  frame = newFrame();
  tick = -1;
  drawnFrames = 0;
  submits = 0;
  isLost = false;
  private previous?: GpuFrame;
  private readonly activate: () => void;
  private readonly counts = new Map<string, number>();

  constructor(handle: GPUDevice, hookedLate: boolean, activate: () => void) {
    this.handle = handle;
    this.hookedLate = hookedLate;
    this.activate = activate;
    handle.addEventListener('uncapturederror', ({ error }) => this.noteError(error));
    void handle.lost.then(({ reason, message }) => {
      this.isLost = true;
      if (reason !== 'destroyed')
        this.problems.note({ kind: 'error', subject: 'a lost device', message });
    });
  }

  identify<Kind extends string>(kind: Kind, handle?: unknown): GpuObject & { kind: Kind } {
    const number = (this.counts.get(kind) ?? 0) + 1;
    this.counts.set(kind, number);
    const label = (handle as GPUObjectBase | undefined)?.label.slice(0, 120) || undefined;
    return { kind, number, device: this, label };
  }

  list<Listed>(set: Set<Listed>, record: Listed, kind: keyof DeviceRecord['unlisted']): Listed {
    this.activate();
    if (set.size < HOOK_LIMITS.objects) set.add(record);
    else this.unlisted[kind]++;
    return record;
  }

  unlist<Listed>(set: Set<Listed>, record: Listed, kind: keyof DeviceRecord['unlisted']): void {
    if (!set.delete(record) && this.unlisted[kind] > 0) this.unlisted[kind]--;
  }

  noteError(error: { readonly message: string }, mark?: Error): void {
    const subject = Object.prototype.toString.call(error).slice(8, -1);
    this.problems.note({ kind: 'error', subject, message: tidyLog(error.message), mark });
  }

  /** The number of the frame that work encoded now will belong to. */
  get frameNumber(): number {
    return this.drawnFrames + (this.frame.submissions.length > 0 ? 0 : 1);
  }

  keepTime(): void {
    if (!frameClock.running) beginBurst();
    if (this.tick === frameClock.tick) return;
    this.tick = frameClock.tick;
    if (this.frame.submissions.length > 0) {
      if (this.previous) release(this.previous);
      this.previous = this.frame;
    } else if (this.frame.commandCount < CARRIED_COMMANDS) return;
    this.frame = newFrame();
  }

  submit(recording: Recording): void {
    const { frame } = this;
    const firstCommand = frame.commandCount;
    appendLog(frame, recording);
    if (recording.steps.length === 0) return;
    this.activate();
    this.drawnFrames = this.frameNumber;
    frame.submissions.push({ recording, number: ++this.submits, firstCommand });
  }

  latestDrawnFrame(): GpuFrame | undefined {
    return this.frame.submissions.length > 0 ? this.frame : this.previous;
  }

  forgetFrames(): void {
    this.previous = undefined;
    this.frame = newFrame();
  }

  /** Runs the hook's own calls unrecorded, and keeps their errors from the app. */
  shielded<Result>(work: (device: GPUDevice) => Result): [Result, succeeded: Promise<boolean>] {
    ownCalls.muted = true;
    this.handle.pushErrorScope('validation');
    try {
      const result = work(this.handle);
      return [result, this.popScope()];
    } catch (error) {
      void this.popScope();
      throw error;
    } finally {
      ownCalls.muted = false;
    }
  }

  private popScope(): Promise<boolean> {
    return this.handle.popErrorScope().then(
      (error) => !error,
      () => false,
    );
  }
}
