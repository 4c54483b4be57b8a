import type { GlBinding, GlDraw, GlShader, GlTexture } from '../../engine/protocol/gl-frame.ts';
import type { StoredCapture } from '../../engine/protocol/spector.ts';

export function shadersOf(
  { programs, shaders }: StoredCapture,
  draw: GlDraw | undefined,
): GlShader[] {
  const ids = programs.find(({ id }) => id === draw?.program)?.shaders ?? [];
  return ids.flatMap((id) => shaders.find((shader) => shader.id === id) ?? []);
}

export function languageOfShader({ type }: GlShader): 'wgsl' | 'glsl' {
  return type === 'module' ? 'wgsl' : 'glsl';
}

export function isTarget({ role }: GlBinding): boolean {
  return role.startsWith('target ');
}

export function imagesOf({ bindings }: GlDraw): GlBinding[] {
  return bindings.filter(({ id }) => /^(texture|renderbuffer|canvas)-/.test(id));
}

export function targetOf(draw: GlDraw): string {
  return draw.bindings.find(isTarget)?.id ?? 'the canvas';
}

/** WebGPU is pictured at the end of each pass, and WebGL after each draw. */
export function pictureOf(
  { pictures }: StoredCapture,
  draw: GlDraw,
): { png: string; moment: string } | undefined {
  if (draw.picture) return { png: draw.picture, moment: 'After this draw' };
  const png = pictures[draw.bindings.find(isTarget)?.picture ?? ''];
  return png ? { png, moment: 'At the end of its pass' } : undefined;
}

export function hasPictures(capture: StoredCapture): boolean {
  return capture.draws.some((draw) => pictureOf(capture, draw));
}

export function labelled({ id, label }: { id: string; label?: string }): string {
  return label ? `${id} “${label}”` : id;
}

export function sizeOf({ width, height, depth }: GlTexture): string {
  return [width, height, ...(depth > 1 ? [depth] : [])].join('×');
}

/** How many draws use each buffer, texture and shader, by its id. */
export function countUses({ draws, programs }: StoredCapture): Map<string, number> {
  const uses = new Map<string, number>();
  for (const { attributes, bindings, program } of draws) {
    const ids = new Set([
      ...attributes.flatMap(({ buffer }) => buffer ?? []),
      ...bindings.map(({ id }) => id),
      ...(programs.find(({ id }) => id === program)?.shaders ?? []),
    ]);
    for (const id of ids) uses.set(id, (uses.get(id) ?? 0) + 1);
  }
  return uses;
}
