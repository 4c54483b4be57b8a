// Apps reuse and change their descriptors, so each is put into words when it is passed.
import { DEFAULT_GPU_STATE } from '../../../../protocol/gl-state.ts';
import { formatNumber } from '../format.ts';
import { type GpuTexture, type Settings, gpuObjects } from './records.ts';

const DEEPEST = 5;
const IGNORED = new Set(['label', 'module', 'layout', 'buffers']);

/** Members that have the same default wherever they stand. */
const MEMBER_DEFAULTS: Settings = {
  addressModeU: 'clamp-to-edge',
  addressModeV: 'clamp-to-edge',
  addressModeW: 'clamp-to-edge',
  aspect: 'all',
  baseArrayLayer: '0',
  baseMipLevel: '0',
  depthFailOp: 'keep',
  dstFactor: 'zero',
  failOp: 'keep',
  lodMaxClamp: '32',
  lodMinClamp: '0',
  magFilter: 'nearest',
  maxAnisotropy: '1',
  minFilter: 'nearest',
  mipLevel: '0',
  mipmapFilter: 'nearest',
  passOp: 'keep',
  srcFactor: 'one',
  writeMask: '15',
};

export function shapeOf({ kind, handle }: GpuTexture): string {
  return `${handle.width}×${handle.height} ${handle.format} ${kind}`;
}

/** Objects are named by their shape, since ids depend on the order of set-up. */
function wordsOf(value: unknown): string | undefined {
  if (typeof value === 'number') return formatNumber(value);
  if (typeof value === 'string' || typeof value === 'boolean') return String(value);
  const record = gpuObjects.get(value as object);
  if (record?.kind === 'buffer') return `buffer of ${record.size} bytes`;
  return record?.kind === 'texture' || record?.kind === 'canvas' ? shapeOf(record) : undefined;
}

/** Without what is left at its default. */
export function flatten(descriptor: unknown): Settings {
  const flat: [string, string][] = [];
  const visit = (owner: unknown, prefix: string, depth: number): void => {
    if (typeof owner !== 'object' || depth > DEEPEST) return;
    for (const key in owner) {
      if (IGNORED.has(key)) continue;
      const value: unknown = Reflect.get(owner, key);
      const [name, words] = [prefix + key, wordsOf(value)];
      if (words === undefined) visit(value, `${name}.`, depth + 1);
      else if (words !== (DEFAULT_GPU_STATE[name] ?? MEMBER_DEFAULTS[key]))
        flat.push([name, words]);
    }
  };
  visit(descriptor, '', 0);
  return Object.fromEntries(flat.sort());
}

export function listSettings(settings: Settings): string {
  return Object.entries(settings)
    .map((pair) => pair.join(' '))
    .join(', ');
}

export function describeArgument(value: unknown): string {
  return wordsOf(value) ?? `{${listSettings(flatten(value))}}`;
}

export function describeColour(colour: unknown = [0, 0, 0, 0]): string {
  const { r, g, b, a } = colour as GPUColorDict;
  const parts = r === undefined ? Array.from(colour as number[]) : [r, g, b, a];
  return parts.map((part) => formatNumber(Number(part))).join(', ');
}

export function nameFlags(names: Readonly<Record<string, number>>, flags: number): string {
  return Object.keys(names)
    .filter((name) => flags & (names[name] ?? 0))
    .join(' | ');
}
