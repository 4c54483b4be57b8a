import type {
  GlContext,
  GlDifference,
  GlDraw,
  GlFrame,
  GlShader,
} from '../../protocol/gl-frame.ts';
import { DEFAULT_GL_STATE, DEFAULT_GPU_STATE } from '../../protocol/gl-state.ts';
import { countOf, shorten } from '../../support/text.ts';
import { type DrawFacts, countDrawCalls, factsOf, shadersOf } from './frame-facts.ts';
import { outlinedFacts } from './outline.ts';
import { type ShaderToken, tokenizeShader } from './shader-text.ts';

const SHOWN_CHARACTERS = 200;

function absentValue(subject: string): string {
  if (subject.startsWith('uniform ') && !subject.startsWith('uniform block ')) return '0';
  const setting = subject.startsWith('state ') ? subject.slice(6) : '';
  return DEFAULT_GL_STATE[setting] ?? DEFAULT_GPU_STATE[setting] ?? 'none';
}

/** Both texts from a little before the place where they part, so that the cause shows. */
function excerpts(left: string, right: string): Pick<GlDifference, 'left' | 'right'> {
  let same = 0;
  while (same < left.length && left[same] === right[same]) same++;
  const start = same < SHOWN_CHARACTERS - 40 ? 0 : same - 40;
  const cut = (text: string): string =>
    shorten((start ? '…' : '') + text.slice(start), SHOWN_CHARACTERS);
  return { left: cut(left), right: cut(right) };
}

function* compareFacts(left: DrawFacts, right: DrawFacts): Generator<GlDifference> {
  for (const subject of new Set([...left.keys(), ...right.keys()])) {
    const [a, b] = [left.get(subject), right.get(subject)];
    if (a !== b)
      yield { subject, ...excerpts(a ?? absentValue(subject), b ?? absentValue(subject)) };
  }
}

function lineOf({ source }: GlShader, token: ShaderToken | undefined): string {
  return token ? (source.split(/\r\n?|\n/)[token.line - 1] ?? '').trim() : 'the end of the shader';
}

function compareShaders(left: GlShader, right: GlShader): GlDifference[] {
  if (left.source === right.source) return [];
  const [a, b] = [tokenizeShader(left.source, left.type), tokenizeShader(right.source, right.type)];
  let index = 0;
  while (index < a.length && a[index]?.text === b[index]?.text) index++;
  if (index === a.length && index === b.length) return [];
  const subject = `${left.type === 'module' ? 'WGSL' : left.type} shader line ${(b[index] ?? a[index])?.line}`;
  return [{ subject, ...excerpts(lineOf(left, a[index]), lineOf(right, b[index])) }];
}

function comparePrograms(left: GlShader[], right: GlShader[]): GlDifference[] {
  if (left.length !== right.length) {
    const [a, b] = [countOf(left.length, 'shader'), countOf(right.length, 'shader')];
    return [{ subject: 'program', left: a, right: b }];
  }
  return left.flatMap((shader, index) => compareShaders(shader, right[index] as GlShader));
}

function contextFacts(contexts: readonly GlContext[]): DrawFacts {
  return new Map(
    contexts.flatMap(({ number, api, width, height, lost, attributes }) => [
      [`context ${number}`, `${api}, ${width}×${height}${lost ? ', lost' : ''}`] as const,
      ...Object.entries(attributes).map(
        ([name, value]) => [`context ${number} ${name}`, String(value)] as const,
      ),
    ]),
  );
}

/** Without logs and ids, which move with a shader's spacing and with the order of set-up. */
function problemFacts({ number, problems = [] }: GlContext): [string, string][] {
  const kinds = problems.map(({ kind, subject }) =>
    kind === 'error' ? subject : `failed ${kind}`,
  );
  return kinds.length > 0
    ? [[`context ${number} errors`, [...new Set(kinds)].sort().join(', ')]]
    : [];
}

function frameFacts(frame: GlFrame): DrawFacts {
  const { contexts, clears } = frame;
  const noun = contexts.some(({ api }) => api === 'webgpu') ? 'pass or copy' : 'clear';
  return new Map([
    ['number of draw calls', String(countDrawCalls(frame))],
    ...clears.map((text, index) => [`${noun} ${index + 1}`, text] as const),
    ...contextFacts(contexts),
    ...contexts.flatMap(problemFacts),
  ]);
}

/** The draws that both frames hold, from `first` on, with their facts where both have an outline. */
function* pairLaterDraws(
  left: GlFrame,
  right: GlFrame,
  first: number,
): Generator<[draw: number, left?: DrawFacts, right?: DrawFacts]> {
  const [ours, theirs] = [outlinedFacts(left), outlinedFacts(right)];
  const shared = Math.min(countDrawCalls(left), countDrawCalls(right));
  for (let index = 0; index < shared; index++) {
    const [a, b] = [ours.next().value, theirs.next().value];
    if (index >= first) yield [index + 1, a, b];
  }
}

/** Of the draws that both frames made, how many `compareFrames` reads and how many it cannot. */
export function countCompared(left: GlFrame, right: GlFrame): { read: number; unread: number } {
  const counts = { read: Math.min(left.draws.length, right.draws.length), unread: 0 };
  for (const [, a, b] of pairLaterDraws(left, right, counts.read)) {
    counts[a && b ? 'read' : 'unread']++;
  }
  return counts;
}

/** Every difference, draw by draw, and then those of the frame as a whole. */
export function* compareFrames(left: GlFrame, right: GlFrame): Generator<GlDifference> {
  const [leftFacts, rightFacts] = [factsOf(left), factsOf(right)];
  const programs = new Map<string, GlDifference[]>();
  const comparePair = (a: GlDraw, b: GlDraw): GlDifference[] => {
    const pair = `${a.program} ${b.program}`;
    const found = programs.get(pair) ?? comparePrograms(shadersOf(left, a), shadersOf(right, b));
    programs.set(pair, found);
    return found;
  };

  for (let index = 0; index < Math.max(left.draws.length, right.draws.length); index++) {
    const [a, b] = [left.draws[index], right.draws[index]];
    const [aFacts = new Map(), bFacts = new Map()] = [leftFacts[index], rightFacts[index]];
    const draw = index + 1;
    if (a && b) {
      for (const found of [...comparePair(a, b), ...compareFacts(aFacts, bFacts)]) {
        yield { draw, ...found };
      }
    } else {
      yield {
        draw,
        subject: 'call',
        ...excerpts(aFacts.get('call') ?? 'none', bFacts.get('call') ?? 'none'),
      };
    }
  }
  const described = Math.min(left.draws.length, right.draws.length);
  for (const [draw, a, b] of pairLaterDraws(left, right, described)) {
    for (const found of a && b ? compareFacts(a, b) : []) yield { draw, ...found };
  }
  yield* compareFacts(frameFacts(left), frameFacts(right));
}
