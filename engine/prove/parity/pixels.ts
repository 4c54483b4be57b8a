import pixelmatch from 'pixelmatch';
import { PNG } from 'pngjs';
import type { ParityState } from '../../protocol/parity.ts';
import { type Tolerance, VIEWPORT } from '../../protocol/scenario.ts';
import type { Box } from './page-readers.ts';

const { height: HEIGHT } = VIEWPORT;

/** What moves in one run is near what moves in another, so this much around it is set aside too. */
const UNSTABLE_MARGIN = 16;

/** Fewer pixels than this against the background are no picture. */
const LEAST_INK = 30;

const COMPARED = 0;
const MASKED = 1;
const UNSTABLE = 2;
const TINTS = { [MASKED]: [120, 150, 200], [UNSTABLE]: [240, 190, 60] };

function decode(picture: string): Buffer {
  return PNG.sync.read(Buffer.from(picture, 'base64')).data;
}

/** From the PNG's header. A scenario may change the window's width. */
function widthOf(picture: string): number {
  return Buffer.from(picture.slice(0, 32), 'base64').readUInt32BE(16);
}

function fill(roles: Uint8Array, [x, y, width, height]: Box, role: number): void {
  const stride = roles.length / HEIGHT;
  const left = Math.max(0, Math.floor(x));
  const right = Math.min(stride, Math.ceil(x + width));
  for (
    let row = Math.max(0, Math.floor(y));
    row < Math.min(HEIGHT, y + height) && left < right;
    row++
  ) {
    roles.fill(role, row * stride + left, row * stride + right);
  }
}

function differs(a: Buffer, b: Buffer, pixel: number, colourTolerance: number): boolean {
  for (let byte = pixel * 4; byte < pixel * 4 + 3; byte++) {
    if (Math.abs((a[byte] ?? 0) - (b[byte] ?? 0)) > colourTolerance) return true;
  }
  return false;
}

/** The donor's picture at one state, with what is masked or moves between its own runs. */
export class DonorPicture {
  readonly unstable: number = 0;
  readonly masked: number;
  private readonly picture: string;
  private readonly colourTolerance: number;
  private readonly width: number;
  private readonly roles: Uint8Array;
  private decoded?: Buffer;

  constructor(first: string, second: string, masks: readonly Box[], tolerance: Tolerance) {
    this.picture = first;
    this.width = widthOf(first);
    this.roles = new Uint8Array(this.width * HEIGHT);
    this.colourTolerance = tolerance.colour;
    for (const box of masks) fill(this.roles, box, MASKED);
    const moving = this.differingPixels(second);
    this.unstable = moving.length;
    const tileOf = (pixel: number): number =>
      Math.floor(pixel / this.width / UNSTABLE_MARGIN) * this.width +
      Math.floor((pixel % this.width) / UNSTABLE_MARGIN);
    // Noise within the tolerance is not reported, so nothing may be set aside for it.
    const setAside = moving.length > tolerance.pixels ? moving : [];
    for (const tile of new Set(setAside.map(tileOf))) {
      const [x, y] = [(tile % this.width) - 1, Math.floor(tile / this.width) - 1];
      fill(
        this.roles,
        [x * UNSTABLE_MARGIN, y * UNSTABLE_MARGIN, 3 * UNSTABLE_MARGIN, 3 * UNSTABLE_MARGIN],
        UNSTABLE,
      );
    }
    for (const box of masks) fill(this.roles, box, MASKED);
    this.masked = masks.length > 0 ? this.roles.filter((role) => role === MASKED).length : 0;
  }

  private get data(): Buffer {
    return (this.decoded ??= decode(this.picture));
  }

  private differingPixels(other: string): number[] {
    if (other === this.picture) return [];
    const [own, theirs] = [this.data, decode(other)];
    const pixels: number[] = [];
    for (let pixel = 0; pixel < this.roles.length; pixel++) {
      if (this.roles[pixel] === COMPARED && differs(own, theirs, pixel, this.colourTolerance))
        pixels.push(pixel);
    }
    return pixels;
  }

  /** Whether all that is not masked has one colour. */
  get isBlank(): boolean {
    const { data, roles } = this;
    const background = data.readUInt32LE(
      Math.max(
        roles.findIndex((role) => role !== MASKED),
        0,
      ) * 4,
    );
    let ink = 0;
    for (let pixel = 0; pixel < this.roles.length && ink < LEAST_INK; pixel++) {
      if (roles[pixel] !== MASKED && data.readUInt32LE(pixel * 4) !== background) ink++;
    }
    return ink < LEAST_INK;
  }

  count(candidate: string | undefined): ParityState['pixels'] {
    const different = candidate === undefined ? 0 : this.differingPixels(candidate).length;
    return { total: this.roles.length, different, unstable: this.unstable, masked: this.masked };
  }

  /** The donor in grey, with differences red, unstable areas amber and masks blue. */
  drawDifference(candidate: string): Buffer {
    const counted = Buffer.from(this.data);
    const image = new PNG({ width: this.width, height: HEIGHT });
    for (const pixel of this.differingPixels(candidate))
      counted[pixel * 4] = (counted[pixel * 4] ?? 0) ^ 0x80;
    pixelmatch(this.data, counted, image.data, this.width, HEIGHT, {
      threshold: 0,
      includeAA: true,
      alpha: 0.25,
    });
    this.roles.forEach((role, pixel) => {
      if (role === MASKED || role === UNSTABLE) image.data.set(TINTS[role], pixel * 4);
    });
    return PNG.sync.write(image, { deflateLevel: 3, filterType: 1 });
  }
}
