import type { GlFrame } from '../../../protocol/gl-frame.ts';
import { digestOf } from '../frame-facts.ts';
import { encodePicture } from './canvases.ts';
import { readStack } from './stacks.ts';

/** A picture, or one that the GPU has yet to hand back. */
export type Shot = OffscreenCanvas | Promise<OffscreenCanvas | undefined>;

interface Pictured {
  picture?: string;
}

/** The stacks and pictures that a frame's parts name by key. Equal ones are kept once. */
export class Appendix {
  private readonly stacks: GlFrame['stacks'] = {};
  private readonly pictures: GlFrame['pictures'] = {};
  private readonly encoded = new Map<Shot, Promise<string | undefined>>();
  private readonly waiting: Promise<void>[] = [];

  addStack(mark: Error | undefined): string | undefined {
    const frames = mark ? readStack(mark) : [];
    if (frames.length === 0) return undefined;
    const key = digestOf(frames.flatMap(Object.values).join());
    this.stacks[key] = frames;
    return key;
  }

  /** Gives `owner` the picture's key. */
  addPicture(owner: Pictured, shot: Shot | undefined): void {
    this.whenEncoded(shot, (png) => {
      owner.picture = digestOf(png);
      this.pictures[owner.picture] = png;
    });
  }

  /** Gives `owner` the picture itself. */
  embedPicture(owner: Pictured, shot: Shot | undefined): void {
    this.whenEncoded(shot, (png) => (owner.picture = png));
  }

  async finish(): Promise<Pick<GlFrame, 'stacks' | 'pictures'>> {
    for (const work of this.waiting) await work;
    return { stacks: this.stacks, pictures: this.pictures };
  }

  private whenEncoded(shot: Shot | undefined, use: (png: string) => void): void {
    if (!shot) return;
    const encode = async (): Promise<string | undefined> => {
      const canvas = await shot;
      return canvas && encodePicture(canvas);
    };
    const png = this.encoded.get(shot) ?? encode();
    this.encoded.set(shot, png);
    this.waiting.push(png.then((text) => void (text && use(text))));
  }
}
