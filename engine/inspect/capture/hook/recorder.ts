import type { GlContext } from '../../../protocol/gl-frame.ts';
import { HOOK_LIMITS, type HookSettings, type Snapshot, type SnapshotRequest } from './api.ts';

export const settings: HookSettings = {
  keepUploads: true,
  logCommands: true,
  trace: false,
  digestUploads: false,
  pictures: 'none',
  pictureFrames: [],
};

/** What follows one WebGL context or one WebGPU device. */
export interface Recorder {
  readonly tick: number;
  readonly drawnFrames: number;
  lacksStacks(): boolean;
  /** The latest frame with all its draws. Undefined if a stream has nothing new. */
  read(request: SnapshotRequest, place: GlContext['place']): Promise<Snapshot | undefined>;
}

/** Those that have done work. A context that only probes for support stays collectable. */
export const recorders = new Set<Recorder>();

export function enlist(recorder: Recorder): void {
  if (recorders.has(recorder)) return;
  if (recorders.size >= HOOK_LIMITS.contexts) {
    recorders.delete([...recorders].reduce((a, b) => (b.tick < a.tick ? b : a)));
  }
  recorders.add(recorder);
}

/** Whether a context's frame with this number gets pictures. */
export function isPictured(frameNumber: number): boolean {
  const { pictures, pictureFrames } = settings;
  if (pictures === 'none') return false;
  // A worker may run on the real clock, so its frames cannot be counted ahead.
  if (pictureFrames.length === 0 || typeof window === 'undefined') return true;
  return pictureFrames.includes(frameNumber) || frameNumber > Math.max(...pictureFrames);
}
