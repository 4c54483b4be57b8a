// A live audio context tells the virtual time, and its sources end by it.
import { intercept, watchNew } from '../real.ts';
import { currentTime } from '../time.ts';

const { dispatchEvent, addEventListener } = EventTarget.prototype;
const SOURCES = {
  createOscillator: 'OscillatorNode',
  createBufferSource: 'AudioBufferSourceNode',
  createConstantSource: 'ConstantSourceNode',
};

const births = new WeakMap<BaseAudioContext, number>();
const endings = new WeakMap<AudioNode, { at: number; timer?: number }>();

function isLive(context: unknown): boolean {
  return context instanceof AudioContext;
}

/** A context's time starts when it is first asked for. */
export function audioTimeOf(context: BaseAudioContext): number {
  if (!isLive(context)) return 0;
  if (!births.has(context)) births.set(context, currentTime());
  return (currentTime() - (births.get(context) ?? 0)) / 1000;
}

function naturalLength(source: AudioNode, offset = 0, duration = Infinity): number {
  if (!(source instanceof AudioBufferSourceNode) || !source.buffer) return Infinity;
  const left = source.loop ? Infinity : source.buffer.duration - offset;
  return Math.min(left, duration) / Math.abs(source.playbackRate.value);
}

export function installAudioClock(): void {
  const real = Object.getOwnPropertyDescriptor(BaseAudioContext.prototype, 'currentTime');
  Object.defineProperty(BaseAudioContext.prototype, 'currentTime', {
    ...real,
    get(this: BaseAudioContext): unknown {
      return isLive(this) ? audioTimeOf(this) : real?.get?.call(this);
    },
  });
  const { setTimeout: schedule, clearTimeout: cancel } = window;
  const endAt = (source: AudioNode, at: number): void => {
    const ending = endings.get(source);
    if (!ending || !Number.isFinite(at)) return;
    cancel(ending.timer);
    const end = (): void => {
      endings.delete(source);
      dispatchEvent.call(source, new Event('ended'));
    };
    ending.timer = schedule(end, Math.max(0, at - audioTimeOf(source.context)) * 1000);
  };
  // Outside a tree, listeners run in the order in which they came, so this one must be first.
  const silence = (source: AudioNode): void => {
    if (!isLive(source.context)) return;
    addEventListener.call(source, 'ended', (event) => {
      if (event.isTrusted) event.stopImmediatePropagation();
    });
  };
  for (const [maker, kind] of Object.entries(SOURCES)) {
    watchNew(kind, silence);
    intercept(BaseAudioContext.prototype, maker, (call) => {
      const source = call() as AudioNode;
      silence(source);
      return source;
    });
  }
  for (const owner of [AudioScheduledSourceNode.prototype, AudioBufferSourceNode.prototype]) {
    intercept<AudioNode>(owner, 'start', (call, source, args) => {
      call();
      if (!isLive(source.context)) return;
      const [when = 0, offset, duration] = args as (number | undefined)[];
      const at =
        Math.max(when, audioTimeOf(source.context)) + naturalLength(source, offset, duration);
      endings.set(source, { at });
      endAt(source, at);
    });
  }
  intercept<AudioNode>(AudioScheduledSourceNode.prototype, 'stop', (call, source, [when]) => {
    call();
    endAt(source, Math.min(Number(when ?? 0), endings.get(source)?.at ?? 0));
  });
}
