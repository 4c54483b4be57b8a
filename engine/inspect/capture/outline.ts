// This file runs in Node and in the page.
import type { GlContext, GlDraw, GlFrame } from '../../protocol/gl-frame.ts';
import { type DrawFacts, digestOf, factsOf, shadersOf } from './frame-facts.ts';
import { normaliseShader } from './shader-text.ts';

type Outline = NonNullable<GlContext['outline']>;

const LONGEST_VALUE = 48;
const KEPT_START = 24;

function brief(value: string): string {
  if (value.length <= LONGEST_VALUE) return value;
  return `${value.slice(0, KEPT_START)}… #${digestOf(value)}`;
}

/** For each draw, the facts that differ from those of the draw before. Null is a fact that ended. */
export function outlineOf(frame: GlFrame): Outline {
  const programs = new Map<string | null, string>();
  const digestProgram = (draw: GlDraw): string => {
    const digest =
      programs.get(draw.program) ??
      digestOf(
        shadersOf(frame, draw)
          .map(({ source, type }) => normaliseShader(source, type))
          .join('\0'),
      );
    programs.set(draw.program, digest);
    return `#${digest}`;
  };
  let before: DrawFacts = new Map();
  return factsOf(frame).map((own, index) => {
    const facts = new Map(own).set('shaders', digestProgram(frame.draws[index] as GlDraw));
    const changes: Outline[number] = {};
    for (const subject of before.keys()) if (!facts.has(subject)) changes[subject] = null;
    for (const [subject, value] of facts) {
      if (before.get(subject) !== value) changes[subject] = brief(value);
    }
    before = facts;
    return changes;
  });
}

/** The facts of each draw call of a frame in turn, or undefined for one that has no outline. */
export function* outlinedFacts({ contexts }: GlFrame): Generator<DrawFacts | undefined, undefined> {
  for (const { drawCalls, outline = [] } of contexts) {
    const facts = new Map<string, string>();
    for (let index = 0; index < drawCalls; index++) {
      for (const [subject, value] of Object.entries(outline[index] ?? {})) {
        if (value === null) facts.delete(subject);
        else facts.set(subject, value);
      }
      yield index < outline.length ? facts : undefined;
    }
  }
}
