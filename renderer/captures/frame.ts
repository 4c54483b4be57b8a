import type { GlDraw, GlShader } from '../../engine/protocol/gl-frame.ts';
import type { StoredCapture } from '../../engine/protocol/spector.ts';

export function shaderOf(
  { programs, shaders }: StoredCapture,
  draw: GlDraw | undefined,
  type: string,
): GlShader | undefined {
  const ids = programs.find(({ id }) => id === draw?.program)?.shaders ?? [];
  return shaders.find((shader) => shader.type === type && ids.includes(shader.id));
}

export function targetOf(draw: GlDraw): string {
  return draw.bindings.find(({ role }) => role.startsWith('target '))?.id ?? 'the canvas';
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
