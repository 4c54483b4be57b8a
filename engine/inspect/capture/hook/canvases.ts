export const DRAW_SIDE = 480;
export const TEXTURE_SIDE = 256;

/** A size within a square of `side`, in the same proportions. */
export function fitInto(side: number, width: number, height: number): [number, number] {
  const scale = Math.min(1, side / Math.max(width, height));
  return [Math.max(1, Math.round(width * scale)), Math.max(1, Math.round(height * scale))];
}

export function shrink(source: HTMLCanvasElement | OffscreenCanvas, side: number): OffscreenCanvas {
  const canvas = new OffscreenCanvas(...fitInto(side, source.width, source.height));
  const painter = painterOf(canvas);
  painter?.drawImage(source, 0, 0, canvas.width, canvas.height);
  // Reading makes the canvas paint now, rather than hold on to the full-size image.
  painter?.getImageData(0, 0, 1, 1);
  return canvas;
}

// Taken before the hook wraps it, so that its own canvases do not count as the app's.
const getContext = (globalThis.OffscreenCanvas as typeof OffscreenCanvas | undefined)?.prototype
  .getContext as (kind: '2d', options: object) => OffscreenCanvasRenderingContext2D | null;

function painterOf(canvas: OffscreenCanvas): OffscreenCanvasRenderingContext2D | null {
  return getContext.call(canvas, '2d', { willReadFrequently: true });
}

/** Depth comes as 24 bits over red, green and blue. Most of a scene lies in a sliver of its range. */
function stretchDepth(pixels: Uint8ClampedArray): void {
  const view = new DataView(pixels.buffer);
  const farthest = 0xffffff;
  const depths = Array.from({ length: pixels.length / 4 }, (_, at) => view.getUint32(at * 4) >>> 8);
  const drawn = depths.filter((depth) => depth > 0 && depth < farthest);
  const low = drawn.reduce((a, b) => Math.min(a, b), farthest);
  const high = drawn.reduce((a, b) => Math.max(a, b), 0);
  for (const [at, depth] of depths.entries()) {
    const isDrawn = depth > 0 && depth < farthest;
    const grey = isDrawn ? 32 + (192 * (depth - low)) / (high - low || 1) : depth && 255;
    pixels.fill(grey, at * 4, at * 4 + 3);
  }
}

/** RGBA bytes, top row first. */
export function canvasOfPixels(image: ImageData, isDepth: boolean): OffscreenCanvas {
  const { data, width, height } = image;
  if (isDepth) stretchDepth(data);
  // A target whose alpha is never written would show nothing at all.
  const isClear = data.every((value, index) => index % 4 < 3 || value === 0);
  if (isClear && data.some(Boolean)) for (let at = 3; at < data.length; at += 4) data[at] = 255;
  const canvas = new OffscreenCanvas(width, height);
  painterOf(canvas)?.putImageData(image, 0, 0);
  return canvas;
}

export function toBase64(bytes: Uint8Array): string {
  let text = '';
  for (const byte of bytes) text += String.fromCharCode(byte);
  return btoa(text);
}

export async function encodePicture(canvas: OffscreenCanvas): Promise<string> {
  const png = await canvas.convertToBlob({ type: 'image/png' });
  return toBase64(new Uint8Array(await png.arrayBuffer()));
}
