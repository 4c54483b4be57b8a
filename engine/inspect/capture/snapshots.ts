// This file runs in Node and in the page.
import type { GlFrame } from '../../protocol/gl-frame.ts';
import { countDrawCalls, joinFrames } from './frame-facts.ts';
import { HOOK_LIMITS, type Snapshot, type SnapshotRequest } from './hook/api.ts';
import { outlineOf } from './outline.ts';

function append(whole: Snapshot, part: Snapshot): Snapshot {
  const draws = part.frame.draws.map((draw) =>
    draw.command === undefined ? draw : { ...draw, command: draw.command + whole.commands.length },
  );
  return {
    frame: joinFrames([whole.frame, { ...part.frame, draws }]),
    commands: [...whole.commands, ...part.commands],
    samples: [...whole.samples, ...part.samples],
    totals: {
      buffers: whole.totals.buffers + part.totals.buffers,
      textures: whole.totals.textures + part.totals.textures,
      shaders: whole.totals.shaders + part.totals.shaders,
    },
  };
}

/** One snapshot of several contexts, documents or workers, which share the limits of `request`. */
export async function gather<Source>(
  sources: readonly Source[],
  request: SnapshotRequest,
  read: (source: Source, rest: SnapshotRequest) => Promise<Snapshot | undefined>,
): Promise<Snapshot> {
  const totals = { buffers: 0, textures: 0, shaders: 0 };
  let whole: Snapshot = { frame: joinFrames([]), commands: [], samples: [], totals };
  for (const source of sources) {
    const { contexts, draws, buffers } = whole.frame;
    const part = await read(source, {
      ...request,
      firstContext: request.firstContext + contexts.length,
      earlierDraws: request.earlierDraws + countDrawCalls(whole.frame),
      maxDraws: request.maxDraws - draws.length,
      maxBuffers: request.maxBuffers - buffers.length,
    });
    if (part) whole = append(whole, part);
  }
  return whole;
}

/** Cuts one context's frame down to the limits. The draws that go are kept in outline. */
export function trimFrame(frame: GlFrame, request: SnapshotRequest): GlFrame {
  const draws = frame.draws.slice(0, request.maxDraws);
  const used = new Set(
    draws.flatMap(({ program, bindings }) => [program, ...bindings.map(({ id }) => id)]),
  );
  const programs = frame.programs.filter(({ id }) => used.has(id));
  for (const id of programs.flatMap(({ shaders }) => shaders)) used.add(id);
  const upTo = (limit: number) => (one: { id: string }, index: number) =>
    index < limit || used.has(one.id);
  // Two streams have the same limit, so one that fits it is compared in full.
  const needsOutline = !request.stream || draws.length < frame.draws.length;
  return {
    ...frame,
    contexts: frame.contexts.map((context) => ({
      ...context,
      commands: request.stream ? 0 : context.commands,
      outline: needsOutline ? outlineOf(frame) : undefined,
    })),
    draws,
    programs,
    shaders: request.shaders ? frame.shaders.filter(upTo(HOOK_LIMITS.listedShaders)) : [],
    buffers: frame.buffers.slice(0, request.maxBuffers),
    textures: frame.textures.filter(upTo(HOOK_LIMITS.listedTextures)),
  };
}
