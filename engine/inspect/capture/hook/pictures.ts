import { HOOK_LIMITS } from './api.ts';
import { GL } from './constants.ts';
import { type ContextRecord, settings } from './context.ts';
import type { Gl, PassRecord, Picture } from './records.ts';

const LONGEST_SIDE = 480;
const MOST_TARGET_PIXELS = 2048 * 2048;

function shrink(source: CanvasImageSource, width: number, height: number): OffscreenCanvas {
  const scale = Math.min(1, LONGEST_SIDE / Math.max(width, height));
  const size = (side: number): number => Math.max(1, Math.round(side * scale));
  const canvas = new OffscreenCanvas(size(width), size(height));
  const painter = canvas.getContext('2d', { willReadFrequently: true });
  painter?.drawImage(source, 0, 0, canvas.width, canvas.height);
  // Reading makes the canvas paint now, rather than hold on to the full-size image.
  painter?.getImageData(0, 0, 1, 1);
  return canvas;
}

function readRows(gl: Gl, width: number, height: number): Uint8Array | Float32Array {
  const type: unknown = gl.getParameter(gl.IMPLEMENTATION_COLOR_READ_TYPE);
  const isFloat = type === gl.FLOAT || type === gl.HALF_FLOAT;
  const rows = new (isFloat ? Float32Array : Uint8Array)(width * height * 4);
  gl.readPixels(0, 0, width, height, gl.RGBA, isFloat ? gl.FLOAT : gl.UNSIGNED_BYTE, rows);
  return isFloat ? rows.map((value) => value * 255) : rows;
}

/** Nothing for a target that cannot be read as colours, such as a multisampled one. */
function pictureOfTarget(context: ContextRecord, pass: PassRecord): OffscreenCanvas | undefined {
  const { framebuffer, attachments = [] } = pass;
  const image = framebuffer && attachments[framebuffer.points.of(GL.COLOR_ATTACHMENT0)]?.image;
  if (!image?.width || !image.height || context.bound.readFramebuffer !== framebuffer) return;
  const { width, height } = image;
  if (width * height > MOST_TARGET_PIXELS) return undefined;
  const rows = context.shielded((gl) => readRows(gl, width, height));
  if (!rows) return;
  const upright = new ImageData(width, height);
  const stride = width * 4;
  for (let row = 0; row < height; row++) {
    upright.data.set(rows.subarray(row * stride, (row + 1) * stride), (height - 1 - row) * stride);
  }
  const full = new OffscreenCanvas(width, height);
  full.getContext('2d', { willReadFrequently: true })?.putImageData(upright, 0, 0);
  return shrink(full, width, height);
}

function isWanted({ drawnFrames }: ContextRecord): boolean {
  const { pictureFrames } = settings;
  // A worker runs on the real clock, so its frames cannot be counted ahead.
  if (pictureFrames.length === 0 || typeof window === 'undefined') return true;
  return pictureFrames.includes(drawnFrames) || drawnFrames > Math.max(...pictureFrames);
}

export function takePicture(context: ContextRecord, pass: PassRecord): Picture | undefined {
  if (pass.drawsBefore >= HOOK_LIMITS.pictures || !isWanted(context)) return undefined;
  if (pass.framebuffer) {
    const canvas = settings.pictures === 'all' ? pictureOfTarget(context, pass) : undefined;
    return canvas && { canvas, offscreen: true };
  }
  const { canvas } = context.gl;
  if (canvas.width === 0 || canvas.height === 0) return undefined;
  return { canvas: shrink(canvas, canvas.width, canvas.height), offscreen: false };
}

export function toBase64(bytes: Uint8Array): string {
  let text = '';
  for (const byte of bytes) text += String.fromCharCode(byte);
  return btoa(text);
}

export async function encodePicture({ canvas }: Picture): Promise<string> {
  const png = await canvas.convertToBlob({ type: 'image/png' });
  return toBase64(new Uint8Array(await png.arrayBuffer()));
}
