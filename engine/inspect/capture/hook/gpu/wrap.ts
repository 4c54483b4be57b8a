import { type Method, prototypeOf, replaceMethod } from '../methods.ts';
import { enlist } from '../recorder.ts';
import type { Args } from '../records.ts';
import { markStack } from '../stacks.ts';
import { DeviceRecord, logCall, ownCalls } from './device.ts';
import { recorderOf } from './read-device.ts';
import { type GpuTexture, TEXTURE_USAGE, gpuObjects, known } from './records.ts';
import { Encoder, encoderTrackers, encoders } from './track-encoders.ts';
import {
  type DeviceTracker,
  madeReadable,
  newPipeline,
  newView,
  objectTrackers,
  textureFields,
} from './track-objects.ts';
import { keepMappedRanges, trackWrite } from './uploads.ts';

const ENCODERS = [
  'GPUCommandEncoder',
  'GPURenderPassEncoder',
  'GPUComputePassEncoder',
  'GPURenderBundleEncoder',
];

/** How the app's requests for an adapter were answered. */
export const adapters = { given: false, refused: false };

/** Keyed by devices and by their queues. */
const devices = new WeakMap<object, DeviceRecord>();

const deviceTrackers: Record<string, DeviceTracker> = {
  ...objectTrackers,
  createCommandEncoder: (device, _args, handle: GPUCommandEncoder) =>
    encoders.set(handle, new Encoder(device, handle)),
  createRenderBundleEncoder: (device, _args, handle: object) =>
    encoders.set(handle, new Encoder(device)),
  writeBuffer: (_device, args) => trackWrite(args),
  submit: (device, [buffers]) => {
    for (const buffer of buffers as object[]) {
      const recording = known(buffer, 'commandBuffer')?.recording;
      if (recording) device.submit(recording);
    }
  },
};

function adopt(handle: GPUDevice, hookedLate: boolean): DeviceRecord {
  const device: DeviceRecord = new DeviceRecord(handle, hookedLate, () => enlist(recorder));
  const recorder = recorderOf(device);
  devices.set(handle, device).set(handle.queue, device);
  return device;
}

function deviceOf(owner: object): DeviceRecord | undefined {
  return devices.get(owner) ?? ('queue' in owner ? adopt(owner as GPUDevice, true) : undefined);
}

type Observer = (owner: object, args: Args, result: never) => void;

/** The app's call goes first. Nothing that follows it may throw. */
function observing(observe: Observer, adjust?: (descriptor: unknown) => unknown) {
  return (native: Method): Method =>
    function (...args) {
      if (ownCalls.muted) return native.apply(this, args);
      const result = native.apply(this, adjust && args.length > 0 ? [adjust(args[0])] : args);
      try {
        observe(this, args, result as never);
      } catch {
        // What the hook cannot follow, such as an iterator that is spent, stays unrecorded.
      }
      return result;
    };
}

/** The app gets a promise that settles alike, so a rejection that it ignores is still reported. */
function awaiting<Value>(
  begin: (owner: object, args: Args) => { got(value: Value): void; failed?(error: Error): void },
) {
  return (native: Method): Method =>
    function (...args) {
      const promise = native.apply(this, args) as Promise<Value>;
      if (ownCalls.muted) return promise;
      try {
        const { got, failed } = begin(this, args);
        const pass = (value: Value): Value => {
          got(value);
          return value;
        };
        return promise.then(pass, (error: Error) => {
          failed?.(error);
          throw error;
        });
      } catch {
        return promise;
      }
    };
}

function wrapDevices(): void {
  for (const prototype of ['GPUDevice', 'GPUQueue'].map(prototypeOf)) {
    for (const name of Object.keys(prototype ?? {})) {
      const track = deviceTrackers[name];
      const observe: Observer = (owner, args, result) => {
        const device = deviceOf(owner);
        if (!device) return;
        device.keepTime();
        logCall(device.frame, name, args);
        track?.(device, args, result);
      };
      const adjust = (descriptor: unknown): unknown => madeReadable(descriptor, false);
      replaceMethod(
        prototype,
        name,
        observing(observe, name === 'createTexture' ? adjust : undefined),
      );
    }
  }
}

function wrapEncoders(): void {
  for (const prototype of ENCODERS.map(prototypeOf)) {
    for (const name of Object.keys(prototype ?? {})) {
      const track = encoderTrackers[name];
      const observe: Observer = (owner, args, result) => {
        const encoder = encoders.get(owner);
        if (!encoder) return;
        logCall(encoder.recording, name, args);
        track?.(encoder, args, result, name);
      };
      replaceMethod(prototype, name, observing(observe));
    }
  }
}

function wrapAnswers(): void {
  const adapter = awaiting(() => ({
    got: (given) => (adapters[given ? 'given' : 'refused'] = true),
  }));
  replaceMethod(prototypeOf('GPU'), 'requestAdapter', adapter);
  const device = awaiting<GPUDevice>(() => ({ got: (handle) => adopt(handle, false) }));
  replaceMethod(prototypeOf('GPUAdapter'), 'requestDevice', device);

  const scope = awaiting<GPUError | null>((owner) => {
    const mark = markStack();
    return { got: (error) => error && deviceOf(owner)?.noteError(error, mark) };
  });
  replaceMethod(prototypeOf('GPUDevice'), 'popErrorScope', scope);
  const pipeline = awaiting<object>((owner, [descriptor]) => {
    const record = newPipeline(deviceOf(owner) as DeviceRecord, descriptor);
    const mark = markStack();
    return {
      got: (handle) => gpuObjects.set(handle, record),
      failed: (error) => record.device.noteError(error, mark),
    };
  });
  replaceMethod(prototypeOf('GPUDevice'), 'createRenderPipelineAsync', pipeline);
  replaceMethod(prototypeOf('GPUDevice'), 'createComputePipelineAsync', pipeline);
}

function wrapResources(): void {
  const observe = (className: string, name: string, observer: Observer): void =>
    replaceMethod(prototypeOf(className), name, observing(observer));
  observe('GPUTexture', 'createView', (owner, [descriptor], handle: object) => {
    const texture = known(owner, 'texture') ?? known(owner, 'canvas');
    if (texture) gpuObjects.set(handle, newView(texture, owner as GPUTexture, descriptor));
  });
  observe('GPUTexture', 'destroy', (owner) => {
    const texture = known(owner, 'texture');
    if (!texture) return;
    texture.isReadable = false;
    texture.device.unlist(texture.device.textures, texture, 'texture');
  });
  observe('GPUBuffer', 'destroy', (owner) => {
    const buffer = known(owner, 'buffer');
    if (!buffer || buffer.isDestroyed) return;
    buffer.isDestroyed = true;
    buffer.mapped = undefined;
    buffer.device.unlist(buffer.device.buffers, buffer, 'buffer');
  });
  observe('GPUBuffer', 'getMappedRange', (owner, [offset], range: ArrayBuffer) => {
    const buffer = known(owner, 'buffer');
    if (buffer?.kept) (buffer.mapped ??= []).push([Number(offset ?? 0), range]);
  });
  replaceMethod(
    prototypeOf('GPUBuffer'),
    'unmap',
    (native) =>
      function () {
        const buffer = known(this, 'buffer');
        if (buffer) keepMappedRanges(buffer);
        return native.call(this);
      },
  );
}

function wrapCanvases(): void {
  const canvases = new WeakMap<
    object,
    { device: DeviceRecord; usage: number; texture?: GpuTexture }
  >();
  const configure: Observer = (owner, [configuration]) => {
    const given = configuration as GPUCanvasConfiguration;
    const { usage = TEXTURE_USAGE.RENDER_ATTACHMENT, alphaMode = 'opaque' } = given;
    const device = deviceOf(given.device) as DeviceRecord;
    device.canvas = { element: (owner as GPUCanvasContext).canvas, alphaMode };
    canvases.set(owner, { device, usage });
  };
  const current: Observer = (owner, _args, handle: GPUTexture) => {
    const canvas = canvases.get(owner);
    if (!canvas || gpuObjects.has(handle)) return;
    const fields = textureFields(handle, canvas.usage);
    canvas.texture = Object.assign(canvas.texture ?? canvas.device.identify('canvas'), fields);
    gpuObjects.set(handle, canvas.texture);
  };
  const prototype = prototypeOf('GPUCanvasContext');
  replaceMethod(
    prototype,
    'configure',
    observing(configure, (given) => madeReadable(given, true)),
  );
  replaceMethod(prototype, 'getCurrentTexture', observing(current));
}

export function wrapWebGpu(): void {
  wrapDevices();
  wrapEncoders();
  wrapAnswers();
  wrapResources();
  wrapCanvases();
}
