import type { GlBuffer, GlFrame, GlTexture } from '../../../protocol/gl-frame.ts';
import type { ContextRecord } from './context.ts';
import { constantName } from './format.ts';
import {
  type BufferRecord,
  type ImageRecord,
  type LinkRecord,
  type ObjectRecord,
  type ShaderRecord,
  type SourceRecord,
  idOf,
} from './records.ts';
import type { LocationRecord } from './track-programs.ts';

export function describeParameters({ parameters }: ImageRecord): Record<string, string> {
  const named = [...parameters].map(([name, value]) => [constantName(name), constantName(value)]);
  return Object.fromEntries(named.sort()) as Record<string, string>;
}

/** Names the objects of one context, and remembers those that were asked for, in that order. */
export class Catalogue {
  readonly context: ContextRecord;
  readonly number: number;
  readonly buffers = new Set<BufferRecord>();
  readonly textures = new Set<ImageRecord>();
  readonly sources = new Set<SourceRecord>();
  private readonly links = new Set<LinkRecord>();

  constructor(context: ContextRecord, number: number) {
    this.context = context;
    this.number = number;
  }

  idOf(record: ObjectRecord): string {
    return idOf(record, this.number);
  }

  nameOfHandle(handle: object): string | undefined {
    const record = this.context.objects.get(handle);
    if (record?.kind === 'uniform') return (record as LocationRecord).name;
    const named = record?.kind === 'shader' ? (record as ShaderRecord).source : record;
    return named && this.idOf(named);
  }

  useBuffer(buffer: BufferRecord): string {
    this.buffers.add(buffer);
    return this.idOf(buffer);
  }

  useImage(image: ImageRecord): string {
    if (image.kind === 'texture') this.textures.add(image);
    return this.idOf(image);
  }

  useLink(link: LinkRecord): string {
    this.links.add(link);
    for (const source of link.sources) this.sources.add(source);
    return this.idOf(link);
  }

  /** Adds what the context holds besides, after what the frame used. */
  useTheRest(): void {
    const { buffers, textures, sources } = this.context;
    for (const buffer of buffers) if (buffer.target) this.buffers.add(buffer);
    for (const texture of textures) if (texture.target) this.textures.add(texture);
    for (const source of sources) this.sources.add(source);
  }

  describeObjects(): Pick<GlFrame, 'programs' | 'shaders' | 'buffers' | 'textures'> {
    return {
      programs: [...this.links].map((link) => ({
        id: this.idOf(link),
        shaders: link.sources.map((source) => this.idOf(source)),
        log: link.log,
      })),
      shaders: [...this.sources].map((record) => ({
        id: this.idOf(record),
        type: record.type,
        source: record.source,
        log: record.log,
      })),
      buffers: [...this.buffers].map((buffer) => this.describeBuffer(buffer)),
      textures: [...this.textures].map((texture) => this.describeTexture(texture)),
    };
  }

  private describeBuffer(buffer: BufferRecord): GlBuffer {
    return {
      id: this.idOf(buffer),
      target: constantName(buffer.target),
      usage: buffer.usage === undefined ? undefined : constantName(buffer.usage),
      byteLength: buffer.byteLength,
    };
  }

  private describeTexture(texture: ImageRecord): GlTexture {
    const { target, width, height, depth, format } = texture;
    return {
      id: this.idOf(texture),
      target: constantName(target),
      width,
      height,
      depth,
      format: format ? constantName(format) : 'none',
      parameters: describeParameters(texture),
    };
  }
}
