import type { GlBinding, GlDraw, GlPass } from '../../../../protocol/gl-frame.ts';
import { DEFAULT_GPU_STATE } from '../../../../protocol/gl-state.ts';
import { digestOf } from '../../frame-facts.ts';
import type { SnapshotRequest } from '../api.ts';
import type { Appendix } from '../appendix.ts';
import { formatNumber } from '../format.ts';
import { idOf } from '../records.ts';
import {
  BUFFER_USAGE,
  type BufferSlice,
  type GpuBuffer,
  type GpuDraw,
  type GpuModule,
  type GpuObject,
  type GpuPassRecord,
  type GpuPipeline,
  type GpuTexture,
  type GpuView,
} from './records.ts';
import { listSettings, shapeOf } from './settings.ts';
import { sliceOf } from './track-objects.ts';
import type { ContentReader } from './uploads.ts';
import { type Declaration, declarationsIn } from './wgsl.ts';

/** What a call's later arguments are when they are left out. */
const DEFAULT_ARGS: Record<string, readonly number[]> = {
  draw: [0, 1, 0, 0],
  drawIndexed: [0, 1, 0, 0, 0],
  dispatchWorkgroups: [0, 1, 1],
};

const SMALLEST_FLOAT = 2 ** -126;

function joined(...parts: (string | number | false | undefined)[]): string {
  return parts.filter(Boolean).join(', ');
}

/** Each word as a float, or as an integer where no app would mean that float. */
function formatWords(bytes: Uint8Array): string {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  return Array.from({ length: bytes.length >> 2 }, (_, index) => {
    const float = view.getFloat32(index * 4, true);
    const isFloat = float === 0 || Math.abs(float) >= SMALLEST_FLOAT;
    return isFloat ? formatNumber(float) : String(view.getInt32(index * 4, true));
  }).join(', ');
}

function describeSlice({ format, offset, size }: BufferSlice): string {
  return joined(format, offset && `from byte ${offset}`, size !== undefined && `${size} bytes`);
}

/** Puts one device's work into words, and remembers the objects that it names. */
export class Describer {
  readonly buffers = new Set<GpuBuffer>();
  readonly textures = new Set<GpuTexture>();
  readonly modules = new Set<GpuModule>();
  readonly pipelines = new Set<GpuPipeline>();
  private readonly digests = new Map<Uint8Array, Map<string, string>>();
  private readonly request: SnapshotRequest;
  private readonly appendix: Appendix;
  private readonly contentOf: ContentReader;

  constructor(request: SnapshotRequest, appendix: Appendix, contentOf: ContentReader) {
    this.request = request;
    this.appendix = appendix;
    this.contentOf = contentOf;
  }

  idOf(record: GpuObject): string {
    return idOf(record, this.request.firstContext);
  }

  describePass(pass: GpuPassRecord, drawCalls: number): GlPass {
    const { kind, label } = pass;
    const targets = pass.targets.map(({ role, view, detail }) =>
      this.bindView(role, view, detail, pass),
    );
    return { context: this.request.firstContext, kind, label, drawCalls, targets };
  }

  describeDraw(draw: GpuDraw, submission: number, isShown: boolean): GlDraw {
    const { name, args, pipeline, indices, pass } = draw;
    const indirect = sliceOf(args[0], args[1]);
    const { bindings, uniforms } = this.describeGroups(
      draw,
      submission,
      isShown ? pass : undefined,
    );
    const state = Object.entries({ ...pipeline?.settings, ...draw.settings });
    return {
      context: this.request.firstContext,
      name,
      args: (DEFAULT_ARGS[name] ?? []).map((usual, index) => String(Number(args[index] ?? usual))),
      program: pipeline ? this.usePipeline(pipeline) : null,
      uniforms,
      attributes: (pipeline?.attributes ?? []).map(({ slot, location, layout }) => {
        const slice = draw.vertices[slot];
        return {
          name: `location ${location}`,
          location,
          buffer: slice ? this.useBuffer(slice.buffer) : null,
          layout: joined(layout, slice && describeSlice(slice)),
        };
      }),
      bindings: [
        ...(indices ? [this.bindSlice('indices', indices)] : []),
        ...(indirect ? [this.bindSlice('indirect arguments', indirect)] : []),
        ...bindings,
        ...(pass?.targets ?? []).map(({ role, view }) =>
          this.bindView(role, view, '', isShown ? pass : undefined),
        ),
      ],
      state: Object.fromEntries(state.filter(([key, value]) => value !== DEFAULT_GPU_STATE[key])),
    };
  }

  private describeGroups(
    { groups, pipeline }: GpuDraw,
    submission: number,
    pass: GpuPassRecord | undefined,
  ): Pick<GlDraw, 'bindings' | 'uniforms'> {
    const bindings: GlBinding[] = [];
    const uniforms: GlDraw['uniforms'] = [];
    for (const [index, bound] of groups.entries()) {
      for (const { binding, resource } of bound?.group.entries ?? []) {
        const place = `group ${index} binding ${binding}`;
        const declared = pipeline?.modules
          .map((one) => declarationsIn(one).get(place))
          .find(Boolean);
        const role = declared ? `${place} (${declared.name})` : place;
        if (resource?.kind === 'view') bindings.push(this.bindView(role, resource, '', pass));
        if (resource?.kind === 'sampler') {
          bindings.push({ role, id: this.idOf(resource), detail: listSettings(resource.settings) });
        }
        if (resource?.kind !== 'slice') continue;
        const shift = Number(bound?.offsets?.[bound.group.dynamic.indexOf(binding)] ?? 0);
        const slice = { ...resource, offset: resource.offset + shift };
        bindings.push(this.bindSlice(role, slice));
        if (slice.buffer.usage & BUFFER_USAGE.UNIFORM && declared?.isUniform !== false) {
          uniforms.push(this.describeUniform(place, declared, slice, submission));
        }
      }
    }
    return { bindings, uniforms };
  }

  private describeUniform(
    place: string,
    declared: Declaration | undefined,
    { buffer, offset, size = buffer.size - offset }: BufferSlice,
    submission: number,
  ): GlDraw['uniforms'][number] {
    const { stream, prefixBytes } = this.request;
    const { name = place, type = '' } = declared ?? {};
    const content = this.contentOf(buffer, submission);
    const bytes = content?.subarray(offset, offset + size);
    if (!content || !bytes?.length || (!stream && prefixBytes === 0))
      return { name, type, value: '', unread: true };
    if (stream) return { name, type, value: `content #${this.digest(content, bytes)}` };
    const value = formatWords(bytes.subarray(0, prefixBytes));
    const isWhole = Math.min(bytes.length, prefixBytes) >= size;
    return isWhole ? { name, type, value } : { name, type, value: `${value}, …`, unread: true };
  }

  /** Most draws of a frame bind the same few ranges. */
  private digest(content: Uint8Array, range: Uint8Array): string {
    const digests = this.digests.get(content) ?? new Map<string, string>();
    const key = `${range.byteOffset} ${range.length}`;
    const digest = digests.get(key) ?? digestOf(range.join());
    this.digests.set(content, digests.set(key, digest));
    return digest;
  }

  private useBuffer(buffer: GpuBuffer): string {
    this.buffers.add(buffer);
    return this.idOf(buffer);
  }

  private usePipeline(pipeline: GpuPipeline): string {
    this.pipelines.add(pipeline);
    for (const module of pipeline.modules) this.modules.add(module);
    return this.idOf(pipeline);
  }

  private bindSlice(role: string, slice: BufferSlice): GlBinding {
    return { role, id: this.useBuffer(slice.buffer), detail: describeSlice(slice) };
  }

  private bindView(role: string, view: GpuView, use: string, pass?: GpuPassRecord): GlBinding {
    const { texture } = view;
    const isCanvas = texture.kind === 'canvas';
    if (!isCanvas) this.textures.add(texture);
    const detail = joined(isCanvas && shapeOf(texture), listSettings(view.settings), use);
    const binding = { role, id: this.idOf(texture), detail };
    const { pictures } = this.request;
    if (pictures === 'all' || (pictures === 'canvas' && isCanvas)) {
      this.appendix.addPicture(binding as GlBinding, pass?.shots?.get(view)?.picture());
    }
    return binding;
  }
}
