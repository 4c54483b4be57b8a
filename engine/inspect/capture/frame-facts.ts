// This file runs in Node and in the page.
import type { GlDraw, GlFrame, GlShader, GlTexture } from '../../protocol/gl-frame.ts';

/** What a draw was told, by subject, in a form that does not depend on object ids. */
export type DrawFacts = ReadonlyMap<string, string>;

export function joinFrames(parts: readonly GlFrame[]): GlFrame {
  return {
    contexts: parts.flatMap((part) => part.contexts),
    draws: parts.flatMap((part) => part.draws),
    clears: parts.flatMap((part) => part.clears),
    programs: parts.flatMap((part) => part.programs),
    shaders: parts.flatMap((part) => part.shaders),
    buffers: parts.flatMap((part) => part.buffers),
    textures: parts.flatMap((part) => part.textures),
    passes: parts.flatMap((part) => part.passes),
    stacks: Object.fromEntries(parts.flatMap((part) => Object.entries(part.stacks))),
    pictures: Object.fromEntries(parts.flatMap((part) => Object.entries(part.pictures))),
  };
}

export function countDrawCalls({ contexts }: Pick<GlFrame, 'contexts'>): number {
  return contexts.reduce((sum, { drawCalls }) => sum + drawCalls, 0);
}

/** Two 32-bit multiplicative hashes. It tells texts apart, and guards no secret. */
export function digestOf(text: string): string {
  let low = 0x811c9dc5;
  let high = 0x9e3779b9;
  for (let index = 0; index < text.length; index++) {
    const code = text.charCodeAt(index);
    low = Math.imul(low ^ code, 0x01000193);
    high = Math.imul(high ^ code, 0x85ebca6b) ^ (high >>> 15);
  }
  return [low, high].map((half) => (half >>> 0).toString(16).padStart(8, '0')).join('');
}

function describeTexture({ width, height, depth, format, parameters }: GlTexture): string {
  const size = [width, height, ...(depth > 1 ? [depth] : [])].join('×');
  const settings = Object.entries(parameters).map((pair) => pair.join(' '));
  return [`${size} ${format}`, ...settings].join(', ');
}

/** Names objects by the order in which the frame first uses them. */
function objectNamer({ buffers, textures }: GlFrame): (id: string) => string {
  const shapes = new Map([
    ...buffers.map(({ id, byteLength }) => [id, `${byteLength} bytes`] as const),
    ...textures.map((texture) => [texture.id, describeTexture(texture)] as const),
  ]);
  const names = new Map<string, string>();
  const counts = new Map<string, number>();
  return (id) => {
    let name = names.get(id);
    if (name === undefined) {
      const [kind = id] = id.split('-');
      counts.set(kind, (counts.get(kind) ?? 0) + 1);
      name = `${kind} ${counts.get(kind)}${shapes.has(id) ? ` (${shapes.get(id)})` : ''}`;
      names.set(id, name);
    }
    return name;
  };
}

export function factsOf(frame: GlFrame): DrawFacts[] {
  const nameOf = objectNamer(frame);
  const join = (...parts: (string | null)[]): string => parts.filter(Boolean).join(', ');
  return frame.draws.map((draw) => {
    const facts = new Map([
      ['call', `${draw.name}(${draw.args.join(', ')})`],
      ['context', String(draw.context)],
    ]);
    for (const { name, value } of draw.uniforms) {
      // A uniform that was never set is zero too.
      if (!/^[0, ]*$/.test(value)) facts.set(`uniform ${name}`, value);
    }
    for (const [name, value] of Object.entries(draw.state)) facts.set(`state ${name}`, value);
    for (const { name, buffer, layout } of draw.attributes) {
      facts.set(`attribute ${name}`, join(buffer && nameOf(buffer), layout));
    }
    for (const { role, id, detail } of draw.bindings) facts.set(role, join(nameOf(id), detail));
    return facts;
  });
}

export function shadersOf(frame: GlFrame, { program }: GlDraw): GlShader[] {
  const ids = frame.programs.find(({ id }) => id === program)?.shaders ?? [];
  return ids.flatMap((id) => frame.shaders.find((shader) => shader.id === id) ?? []);
}
