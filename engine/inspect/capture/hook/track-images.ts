import { GL, type UNIT_SLOT, isIndex, unitSlot } from './constants.ts';
import type { ContextRecord, Tracker } from './context.ts';
import type { Args, FramebufferRecord, ImageRecord } from './records.ts';
import { Slots, Table } from './table.ts';

type Shape = [format: unknown, width: unknown, height: unknown, depth?: unknown];

function imageMaker(kind: string): (context: ContextRecord, handle: object) => ImageRecord {
  return (context, handle) => {
    const shape = { handle, target: 0, width: 0, height: 0, depth: 1, format: 0, bottomUp: false };
    const record = { kind, number: context.nextNumber(kind), ...shape, parameters: new Map() };
    return kind === 'texture' ? context.list(context.textures, record, kind) : record;
  };
}

const newTexture = imageMaker('texture');
const newRenderbuffer = imageMaker('renderbuffer');
const newSampler = imageMaker('sampler');

function newFramebuffer(context: ContextRecord): FramebufferRecord {
  const number = context.nextNumber('framebuffer');
  return { kind: 'framebuffer', number, points: new Slots(), attachments: new Table() };
}

function slotOfTarget(target: unknown): keyof typeof UNIT_SLOT {
  if (target === GL.TEXTURE_2D) return 'flat';
  if (target === GL.TEXTURE_3D) return 'volume';
  return target === GL.TEXTURE_2D_ARRAY ? 'layers' : 'cube';
}

function boundTexture({ bound }: ContextRecord, target: unknown): ImageRecord | undefined {
  return bound.units.get(unitSlot(bound.unit, slotOfTarget(target)));
}

function reshape(image: ImageRecord | undefined, [format, width, height, depth = 1]: Shape): void {
  if (!image) return;
  const size = (value: unknown): number => Math.max(0, Math.trunc(Number(value)) || 0);
  image.format = Number(format);
  image.width = size(width);
  image.height = size(height);
  image.depth = size(depth);
}

function sizeOfSource(source: unknown): [unknown, unknown] {
  const sized = source as Record<string, unknown>;
  return [
    sized.naturalWidth ?? sized.videoWidth ?? sized.displayWidth ?? sized.width,
    sized.naturalHeight ?? sized.videoHeight ?? sized.displayHeight ?? sized.height,
  ];
}

const overwrite: Tracker = (context, args) => {
  const texture = boundTexture(context, args[0]);
  if (!texture) return;
  texture.bottomUp ||= context.bound.flipsUploads;
  context.frame.textureShots?.delete(texture);
};

/** Only level 0 says how large a texture is. */
function upload(shapeOf: (args: Args) => Shape): Tracker {
  return (context, args, result, name) => {
    if (args[1] === 0) reshape(boundTexture(context, args[0]), shapeOf(args));
    overwrite(context, args, result, name);
  };
}

const flatUpload = upload((args) =>
  args.length === 6 ? [args[2], ...sizeOfSource(args[5])] : [args[2], args[3], args[4]],
);
const deepUpload = upload((args) => [args[2], args[3], args[4], args[5]]);

const storage: Tracker = (context, args) =>
  reshape(boundTexture(context, args[0]), [args[2], args[3], args[4], args[5]]);

const textureParameter: Tracker = (context, [target, name, value]) =>
  boundTexture(context, target)?.parameters.set(Number(name), Number(value));

const samplerParameter: Tracker = (context, [sampler, name, value]) =>
  context.recordOf(sampler, newSampler)?.parameters.set(Number(name), Number(value));

function attach(
  { bound }: ContextRecord,
  [target, point]: Args,
  image: ImageRecord | undefined,
  detail: string,
  level = 0,
): void {
  if (image) image.bottomUp = true;
  const framebuffer = target === GL.READ_FRAMEBUFFER ? bound.readFramebuffer : bound.framebuffer;
  framebuffer?.attachments.set(
    framebuffer.points.of(Number(point)),
    image && { image, level, detail },
  );
}

export const imageTrackers: Record<string, Tracker> = {
  createTexture: (context, _args, handle) => context.recordOf(handle, newTexture),
  deleteTexture: (context, [handle]) => {
    const texture = context.recordOf(handle, newTexture);
    if (!texture) return;
    const { textures, unlisted, bound } = context;
    if (!textures.delete(texture) && unlisted.texture > 0) unlisted.texture--;
    bound.units.share().forEach((held, slot) => {
      if (held === texture) bound.units.set(slot, undefined);
    });
  },
  activeTexture: ({ bound }, args) => {
    const unit = Number(args[0]) - GL.TEXTURE0;
    if (isIndex(unit)) bound.unit = unit;
  },
  bindTexture: (context, args) => {
    const texture = context.recordOf(args[1], newTexture);
    if (texture) texture.target ||= Number(args[0]);
    context.bound.units.set(unitSlot(context.bound.unit, slotOfTarget(args[0])), texture);
  },
  texImage2D: flatUpload,
  compressedTexImage2D: flatUpload,
  texImage3D: deepUpload,
  compressedTexImage3D: deepUpload,
  copyTexImage2D: upload((args) => [args[2], args[5], args[6]]),
  texSubImage2D: overwrite,
  texSubImage3D: overwrite,
  compressedTexSubImage2D: overwrite,
  compressedTexSubImage3D: overwrite,
  copyTexSubImage2D: overwrite,
  copyTexSubImage3D: overwrite,
  pixelStorei: ({ bound }, args) => {
    if (args[0] === GL.UNPACK_FLIP_Y) bound.flipsUploads = Boolean(args[1]);
  },
  texStorage2D: storage,
  texStorage3D: storage,
  texParameteri: textureParameter,
  texParameterf: textureParameter,
  samplerParameteri: samplerParameter,
  samplerParameterf: samplerParameter,
  bindSampler: (context, [unit, handle]) => {
    if (!isIndex(unit)) return;
    context.bound.units.set(unitSlot(unit, 'sampler'), context.recordOf(handle, newSampler));
  },
  bindRenderbuffer: (context, args) => {
    context.bound.renderbuffer = context.recordOf(args[1], newRenderbuffer);
  },
  renderbufferStorage: ({ bound }, args) =>
    reshape(bound.renderbuffer, [args[1], args[2], args[3]]),
  renderbufferStorageMultisample: ({ bound }, args) =>
    reshape(bound.renderbuffer, [args[2], args[3], args[4]]),
  bindFramebuffer: (context, [target, handle]) => {
    const framebuffer = context.recordOf(handle, newFramebuffer);
    if (target !== GL.READ_FRAMEBUFFER) context.bound.framebuffer = framebuffer;
    if (target === GL.READ_FRAMEBUFFER || target === GL.FRAMEBUFFER) {
      context.bound.readFramebuffer = framebuffer;
    }
  },
  deleteFramebuffer: (context, [handle]) => {
    const { bound } = context;
    const framebuffer = context.recordOf(handle, newFramebuffer);
    if (bound.framebuffer === framebuffer) bound.framebuffer = undefined;
    if (bound.readFramebuffer === framebuffer) bound.readFramebuffer = undefined;
  },
  framebufferTexture2D: (context, args) => {
    const face =
      args[2] === GL.TEXTURE_2D ? '' : `, face ${Number(args[2]) - GL.TEXTURE_CUBE_MAP - 2}`;
    const level = Number(args[4]);
    attach(context, args, context.recordOf(args[3], newTexture), `level ${level}${face}`, level);
  },
  framebufferTextureLayer: (context, args) => {
    const detail = `level ${Number(args[3])}, layer ${Number(args[4])}`;
    attach(context, args, context.recordOf(args[2], newTexture), detail, Number(args[3]));
  },
  framebufferRenderbuffer: (context, args) =>
    attach(context, args, context.recordOf(args[3], newRenderbuffer), ''),
  drawBuffers: ({ bound }, args) => {
    const points = Array.from(args[0] as ArrayLike<number>);
    args[0] = points;
    if (bound.framebuffer) bound.framebuffer.drawBuffers = points;
  },
};
