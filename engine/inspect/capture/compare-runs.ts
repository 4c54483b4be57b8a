import type { GlDifference, GlFrame } from '../../protocol/gl-frame.ts';
import type { CaptureComparison, CaptureRun } from '../../protocol/spector.ts';
import { countOf } from '../../support/text.ts';
import { readRun } from './archive/read.ts';
import { compareFrames, countCompared } from './compare.ts';

const MOST_LISTED = 500;

/** Draws past the first limit are in the outline, and what the others leave out is not compared. */
const HARMLESS_LIMITS = [
  'maxDrawCalls',
  'commands',
  'pictures',
  'texturePictures',
  'textures',
  'shaders',
];

const UNREAD_UNIFORMS =
  'Its uniform buffers were not read in full, which takes --capture-buffers and enough --buffer-prefix-bytes.';

function hasShaders({ capture }: CaptureRun): boolean {
  return capture.shaders.length > 0 || capture.programs.length === 0;
}

/** The sampled buffers of a run, by the draw and the role in which it first used them. */
function samplesByUse({
  capture,
  bufferSamples,
}: CaptureRun): Map<string, [draw: number, subject: string, bytes: Buffer]> {
  const unused = new Map(bufferSamples?.buffers.map(({ id, samplePrefix }) => [id, samplePrefix]));
  const uses = new Map<string, [number, string, Buffer]>();
  for (const [index, { attributes, bindings }] of capture.draws.entries()) {
    const roles = [
      ...attributes.map(({ name, buffer }) => ({ role: `attribute ${name}`, id: buffer ?? '' })),
      ...bindings,
    ];
    for (const { role, id } of roles) {
      const prefix = unused.get(id);
      unused.delete(id);
      if (prefix) uses.set(`${index} ${role}`, [index + 1, role, Buffer.from(prefix, 'base64')]);
    }
  }
  return uses;
}

function compareSamples(left: CaptureRun, right: CaptureRun): GlDifference[] {
  const others = samplesByUse(right);
  return [...samplesByUse(left)].flatMap(([key, [draw, role, bytes]]) => {
    const other = others.get(key)?.[2] ?? bytes;
    const at = bytes.subarray(0, other.length).findIndex((byte, index) => byte !== other[index]);
    if (at < 0) return [];
    const hex = (side: Buffer): string => side.toString('hex', at, at + 8);
    return [{ draw, subject: `${role}, from byte ${at}`, left: hex(bytes), right: hex(other) }];
  });
}

function isWebGpu({ contexts }: GlFrame, number: number): boolean {
  return contexts[number - 1]?.api === 'webgpu';
}

/** WebGPU's uniforms are buffer content, so a run holds as much of them as its samples allow. */
function withoutGpuUniforms(frame: GlFrame): GlFrame {
  const otherFacts = <Value>(facts: Record<string, Value>): Record<string, Value> =>
    Object.fromEntries(Object.entries(facts).filter(([name]) => !name.startsWith('uniform ')));
  return {
    ...frame,
    draws: frame.draws.map((draw) =>
      isWebGpu(frame, draw.context) ? { ...draw, uniforms: [] } : draw,
    ),
    contexts: frame.contexts.map((context) =>
      context.api === 'webgpu'
        ? { ...context, outline: context.outline?.map(otherFacts) }
        : context,
    ),
  };
}

function hasUnreadUniforms({ capture, bufferSamples }: CaptureRun): boolean {
  const isWhole = (id: string): boolean =>
    bufferSamples?.buffers.some((sample) => sample.id === id && sample.sha256Full) ?? false;
  return capture.draws.some(
    ({ uniforms, bindings }) =>
      uniforms.some(({ unread }) => unread) ||
      bindings.some(({ role, id }) => role.startsWith('uniform block ') && !isWhole(id)),
  );
}

/** What a run lacks that a comparison would have read. */
function caveatsOf(run: CaptureRun): string[] {
  const { gaps, draws, passes, truncation } = run.capture;
  const { reasons, reasonDetails } = truncation;
  return [
    ...reasonDetails.filter((_, index) => !HARMLESS_LIMITS.includes(reasons[index] ?? '')),
    ...gaps,
    ...(hasUnreadUniforms(run) ? [UNREAD_UNIFORMS] : []),
    ...(draws.length + passes.length === 0 ? ['It describes no draws.'] : []),
    ...(hasShaders(run) ? [] : ['It has no shader sources, so shaders were not compared.']),
  ];
}

function bySide(left: string[], right: string[]): string[] {
  return [...new Set([...left, ...right])].map((caveat) => {
    const side = !right.includes(caveat) ? 'Left' : left.includes(caveat) ? 'Both' : 'Right';
    return `${side}: ${caveat}`;
  });
}

/** Leaves out what only `other` holds because of its options, which is no difference of the app. */
function comparablePart({ capture }: CaptureRun, other: CaptureRun): GlFrame {
  const reached = (limit: string): boolean => other.capture.truncation.reasons.includes(limit);
  const upTo = <Item>(limit: string, items: Item[], others: Item[]): Item[] =>
    reached(limit) ? items.slice(0, others.length) : items;
  return {
    ...capture,
    contexts: capture.contexts.map((context) =>
      other.capture.contexts.every(({ problems }) => problems)
        ? context
        : { ...context, problems: [] },
    ),
    draws: upTo('maxDrawCalls', capture.draws, other.capture.draws),
    buffers: upTo('maxBuffers', capture.buffers, other.capture.buffers),
    shaders: hasShaders(other) ? capture.shaders : [],
  };
}

export async function compareRuns(
  root: string,
  leftId: string,
  rightId: string,
): Promise<CaptureComparison> {
  const [left, right] = await Promise.all([readRun(root, leftId), readRun(root, rightId)]);

  const readAlike =
    left.bufferSamples?.bufferPrefixBytes === right.bufferSamples?.bufferPrefixBytes;
  const partOf = (run: CaptureRun, other: CaptureRun): GlFrame =>
    readAlike ? comparablePart(run, other) : withoutGpuUniforms(comparablePart(run, other));
  const frames = [partOf(left, right), partOf(right, left)] as const;
  const { read, unread } = countCompared(...frames);
  const caveats = bySide(caveatsOf(left), caveatsOf(right));
  if (!readAlike && left.capture.contexts.some(({ api }) => api === 'webgpu')) {
    caveats.push(
      'The runs read different amounts of each buffer, so uniforms were compared only as samples.',
    );
  }
  if (unread > 0) caveats.unshift(`${countOf(unread, 'draw')} of each run could not be compared.`);
  const differences = [...compareFrames(...frames), ...compareSamples(left, right)].sort(
    (a, b) => (a.draw ?? Number.MAX_SAFE_INTEGER) - (b.draw ?? Number.MAX_SAFE_INTEGER),
  );
  const verdictIfEqual = caveats.length > 0 ? 'yellow' : 'green';
  return {
    verdict: differences.length > 0 ? 'red' : verdictIfEqual,
    comparedDraws: read,
    differences: differences.slice(0, MOST_LISTED),
    total: differences.length,
    caveats,
  };
}
