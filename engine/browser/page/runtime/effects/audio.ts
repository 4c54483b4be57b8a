// Each sound as the path from its source to the speakers, in whatever order the app built that.
import { intercept, interceptSetter, soon, watchNew } from '../real.ts';
import { audioTimeOf } from './audio-clock.ts';
import { bytesOf, hashOfBytes } from './describe.ts';
import { noteEffect } from './log.ts';

interface Wire {
  readonly to: AudioNode | AudioParam;
  readonly output: number;
  readonly input: number;
}

type Change = readonly [name: string, ...args: unknown[]];

/** Each method that schedules a parameter, with the place of its time among the arguments. */
const AUTOMATION = {
  setValueAtTime: 1,
  linearRampToValueAtTime: 1,
  exponentialRampToValueAtTime: 1,
  setTargetAtTime: 1,
  setValueCurveAtTime: 1,
  cancelScheduledValues: 0,
  cancelAndHoldAtTime: 0,
};
const WITH_PARAMS = [
  'AudioBufferSource',
  'AudioWorklet',
  'BiquadFilter',
  'ConstantSource',
  'Delay',
  'DynamicsCompressor',
  'Gain',
  'Oscillator',
  'Panner',
  'StereoPanner',
];
const SETTINGS = ['type', 'loop', 'loopStart', 'loopEnd', 'panningModel', 'oversample'];

const wires = new WeakMap<AudioNode, Wire[]>();
const owners = new WeakMap<AudioParam, [node: AudioNode, name: string]>();
/** A parameter's own `value` follows the real clock. */
const values = new WeakMap<AudioParam, number>();
const plans = new WeakMap<object, Change[]>();
const hashes = new WeakMap<object, string>();
/** Nodes that have been part of a sound. What happens to them later is logged as it happens. */
const heard = new WeakSet<AudioNode>();
/** Sources that play, and do not reach the speakers yet. */
const unheard = new Set<AudioNode>();
let isDue = false;

const kindOf = (node: AudioNode): string => node[Symbol.toStringTag as never];
const nameOf = (node: AudioNode): string => kindOf(node).replace(/^Audio|Node$/g, '');
const rounded = (value: number): number => Number(value.toPrecision(5));

function paramsOf(node: AudioNode): [string, AudioParam][] {
  const found = [...(Reflect.get(node, 'parameters') ?? [])] as [string, AudioParam][];
  for (const name of Object.keys(Object.getPrototypeOf(node) as object)) {
    const value: unknown = Reflect.get(node, name);
    if (value instanceof AudioParam) found.push([name, value]);
  }
  for (const [name, param] of found) owners.set(param, [node, name]);
  return found;
}

function describeSamples(samples: AudioBuffer | Float32Array): string {
  if (!hashes.has(samples)) {
    const channels =
      samples instanceof AudioBuffer
        ? Array.from({ length: samples.numberOfChannels }, (_, at) => samples.getChannelData(at))
        : [samples];
    hashes.set(samples, channels.map((channel) => hashOfBytes(bytesOf(channel))).join('+'));
  }
  return `#${hashes.get(samples)}`;
}

function describeChange([name, ...args]: Change): string {
  const shown = args.map((one) =>
    typeof one === 'object' ? describeSamples(Float32Array.from(one as number[])) : one,
  );
  return `${name}(${shown.join()})`;
}

function describeNode(node: AudioNode): string {
  const plan = (owner: object): string[] => plans.get(owner)?.splice(0).map(describeChange) ?? [];
  const params = paramsOf(node).flatMap(([name, param]) => {
    const value = values.get(param) ?? param.value;
    const parts = [...(value === param.defaultValue ? [] : [rounded(value)]), ...plan(param)];
    return parts.length > 0 ? `${name}=${parts.join(' ')}` : [];
  });
  const settings = SETTINGS.filter((name) => Reflect.get(node, name)).map(
    (name) => `${name}=${Reflect.get(node, name)}`,
  );
  const samples = (Reflect.get(node, 'buffer') ?? Reflect.get(node, 'curve')) as AudioBuffer | null;
  const parts = [...settings, ...params, ...(samples ? [describeSamples(samples)] : [])];
  return `${nameOf(node)}(${[...parts, ...plan(node)].join(', ')})`;
}

function nodeAt({ to }: Wire): AudioNode | undefined {
  return to instanceof AudioParam ? owners.get(to)?.[0] : to;
}

function isAudible(node: AudioNode | undefined, seen = new Set<AudioNode>()): boolean {
  if (!node || seen.has(node)) return false;
  if (kindOf(node).endsWith('DestinationNode')) return true;
  seen.add(node);
  return (wires.get(node) ?? []).some((wire) => isAudible(nodeAt(wire), seen));
}

/** A node that two paths share has one description, and a loop ends where it closes. */
function describePath(node: AudioNode, known: Map<AudioNode, string>): string {
  if (kindOf(node).endsWith('DestinationNode')) return 'speakers';
  const earlier = known.get(node);
  if (earlier) return earlier;
  heard.add(node);
  known.set(node, `back to ${nameOf(node)}`);
  const onward = (wires.get(node) ?? []).flatMap((wire) => {
    const next = nodeAt(wire);
    if (!next || !isAudible(next)) return [];
    const param = wire.to instanceof AudioParam ? `${owners.get(wire.to)?.[1]} of ` : '';
    const jacks = wire.output + wire.input > 0 ? `${wire.output}:${wire.input} ` : '';
    return jacks + param + describePath(next, known);
  });
  const rest = onward.length > 1 ? `(${onward.sort().join(' | ')})` : onward.join('');
  const path = `${describeNode(node)} → ${rest}`;
  const isLong = path.length > 2000;
  known.set(node, isLong ? `#${hashOfBytes(new TextEncoder().encode(path))}` : path);
  return known.get(node) ?? '';
}

function noteNewSounds(): void {
  isDue = false;
  const known = new Map<AudioNode, string>();
  for (const source of unheard) {
    if (!isAudible(source)) continue;
    unheard.delete(source);
    noteEffect('audio', 'play', () => describePath(source, known));
  }
}

function lookSoon(): void {
  if (!isDue) soon(noteNewSounds);
  isDue = true;
}

/** Seconds from now, since a context's age means nothing. */
function delayOf(node: AudioNode | undefined, time: unknown): number {
  const now = node ? audioTimeOf(node.context) : 0;
  return Math.max(0, Math.round((Number(time ?? 0) - now) * 1000) / 1000);
}

function change(owner: AudioNode | AudioParam, made: Change): void {
  const [node, name] = owner instanceof AudioParam ? (owners.get(owner) ?? []) : [owner];
  if (node && heard.has(node)) {
    const place = [nameOf(node), name].filter(Boolean).join('.');
    noteEffect('audio', `${place} ${describeChange(made)}`);
  } else if (made[0] !== 'set') {
    plans.set(owner, [...(plans.get(owner) ?? []), made]);
  }
}

function setValue(param: AudioParam, value: number): void {
  if (values.get(param) !== Math.fround(value)) change(param, ['set', rounded(value)]);
  values.set(param, Math.fround(value));
}

function watchParams(): void {
  interceptSetter<AudioParam>(AudioParam.prototype, 'value', (param, value) =>
    setValue(param, Number(value)),
  );
  for (const [name, timeAt] of Object.entries(AUTOMATION)) {
    intercept<AudioParam>(AudioParam.prototype, name, (call, param, args) => {
      if (!values.has(param)) values.set(param, param.value);
      const result = call();
      const delay = delayOf(owners.get(param)?.[0], args[timeAt]);
      if (name === 'setValueAtTime' && delay === 0) setValue(param, Number(args[0]));
      else change(param, [name, ...args.with(timeAt, delay)]);
      return result;
    });
  }
}

function watchWires(): void {
  intercept<AudioNode>(AudioNode.prototype, 'connect', (call, node, [to, output, input]) => {
    const result = call();
    const wire = { to, output: Number(output ?? 0), input: Number(input ?? 0) } as Wire;
    const others = (wires.get(node) ?? []).filter(
      (old) => old.to !== to || old.output !== wire.output || old.input !== wire.input,
    );
    wires.set(node, [...others, wire]);
    const playsByItself = /^(Media\w+Source|AudioWorklet|ScriptProcessor)Node$/.test(kindOf(node));
    if (playsByItself || heard.has(node)) unheard.add(node);
    lookSoon();
    return result;
  });
  intercept<AudioNode>(AudioNode.prototype, 'disconnect', (call, node, [which]) => {
    call();
    const kept = ({ to, output }: Wire): boolean =>
      which !== undefined && to !== which && output !== which;
    wires.set(node, (wires.get(node) ?? []).filter(kept));
    if (heard.has(node)) change(node, ['disconnect']);
  });
}

function watchSources(): void {
  for (const owner of [AudioScheduledSourceNode.prototype, AudioBufferSourceNode.prototype]) {
    intercept<AudioNode>(owner, 'start', (call, source, [when, ...rest]) => {
      call();
      change(source, ['start', delayOf(source, when), ...rest.filter(Boolean)]);
      unheard.add(source);
      lookSoon();
    });
  }
  intercept<AudioNode>(AudioScheduledSourceNode.prototype, 'stop', (call, source, [when]) => {
    call();
    change(source, ['stop', delayOf(source, when)]);
  });
}

/** A parameter does not know its node, so each node tells its own as it is made. */
function watchNodes(): void {
  for (const name of Object.keys(BaseAudioContext.prototype)) {
    if (!name.startsWith('create')) continue;
    intercept(BaseAudioContext.prototype, name, (call) => {
      const made = call();
      if (made instanceof AudioNode) paramsOf(made);
      return made;
    });
  }
  for (const kind of WITH_PARAMS) watchNew<AudioNode>(`${kind}Node`, paramsOf);
}

export function installAudioLog(): void {
  watchNodes();
  watchParams();
  watchWires();
  watchSources();
  intercept<HTMLMediaElement>(HTMLMediaElement.prototype, 'play', (call, media) => {
    const { src, muted, volume, loop } = media;
    const place = (src || media.querySelector('source')?.src || '').replace(location.origin, '');
    noteEffect('audio', `play ${place} at volume ${muted ? 0 : volume}${loop ? ' in a loop' : ''}`);
    return call();
  });
}
