const DECLARATION =
  /\buniform\s+(?:(?:lowp|mediump|highp)\s+)?\w+\s+((?:\w+\s*(?:\[[^\]\n]*\])?\s*,\s*)*\w+)\s*(?:\[[^\]\n]*\])?\s*;/g;

/** The uniforms that a piece of GLSL declares. */
export function uniformsIn(shader: string): string[] {
  if (!shader.includes('uniform')) return [];
  return [...shader.matchAll(DECLARATION)].flatMap(([, list = '']) =>
    list.replace(/\[[^\]]*\]|\s/g, '').split(','),
  );
}
