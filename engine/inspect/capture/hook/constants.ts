export const GL = {
  ARRAY_BUFFER: 0x8892,
  ELEMENT_ARRAY_BUFFER: 0x8893,
  UNIFORM_BUFFER: 0x8a11,
  VERTEX_SHADER: 0x8b31,
  FRAMEBUFFER: 0x8d40,
  READ_FRAMEBUFFER: 0x8ca8,
  TRANSFORM_FEEDBACK_BUFFER: 0x8c8e,
  COLOR_ATTACHMENT0: 0x8ce0,
  STENCIL_ATTACHMENT: 0x8d20,
  UNPACK_FLIP_Y: 0x9240,
  CONTEXT_LOST: 0x9242,
  TEXTURE0: 0x84c0,
  TEXTURE_2D: 0x0de1,
  TEXTURE_3D: 0x806f,
  TEXTURE_2D_ARRAY: 0x8c1a,
  TEXTURE_CUBE_MAP: 0x8513,
  FRONT: 0x0404,
  BACK: 0x0405,
  DEPTH_BUFFER_BIT: 0x0100,
  STENCIL_BUFFER_BIT: 0x0400,
  COLOR_BUFFER_BIT: 0x4000,
} as const;

/** By their value, which other constants share. */
export const PRIMITIVES = [
  'POINTS',
  'LINES',
  'LINE_LOOP',
  'LINE_STRIP',
  'TRIANGLES',
  'TRIANGLE_STRIP',
  'TRIANGLE_FAN',
];

/** What a texture unit can hold at once. */
export const UNIT_SLOT = { flat: 0, cube: 1, volume: 2, layers: 3, sampler: 4 } as const;

/** Above any driver's number of units, attributes or binding points. A larger index is an error. */
export const MAX_INDEX = 256;

export function unitSlot(unit: number, slot: keyof typeof UNIT_SLOT): number {
  return unit * 5 + UNIT_SLOT[slot];
}

export function isIndex(value: unknown): value is number {
  return typeof value === 'number' && value >= 0 && value < MAX_INDEX;
}
