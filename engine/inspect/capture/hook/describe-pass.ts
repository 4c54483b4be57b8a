import type { GlBinding, GlDraw } from '../../../protocol/gl-frame.ts';
import { DEFAULT_GL_STATE } from '../../../protocol/gl-state.ts';
import { type Catalogue, describeParameters } from './catalogue.ts';
import { GL, type UNIT_SLOT, unitSlot } from './constants.ts';
import { constantName, formatArgs, formatList } from './format.ts';
import type { Args, Attachment, BufferRange, ImageRecord, PassRecord } from './records.ts';

const FLAG_SETTERS = new Set(['colorMask', 'depthMask']);
const CLEAR_VALUES = [
  ['clearColor', GL.COLOR_BUFFER_BIT, '0, 0, 0, 0'],
  ['clearDepth', GL.DEPTH_BUFFER_BIT, '1'],
  ['clearStencil', GL.STENCIL_BUFFER_BIT, '0'],
] as const;

function byName(a: { name: string }, b: { name: string }): number {
  return a.name < b.name ? -1 : 1;
}

// A setter makes a new list on each call, and most draws share most of them.
const settingTexts = new WeakMap<Args, string>();

function formatSetting(name: string, args: Args): string {
  let text = settingTexts.get(args);
  if (text === undefined) {
    text = formatArgs(name, FLAG_SETTERS.has(name) ? args.map(Boolean) : args).join(', ');
    settingTexts.set(args, text);
  }
  return text;
}

function settingsOf({ context }: Catalogue, pass: PassRecord): Map<string, string> {
  return new Map(
    context.stateSlots.entries(pass.state).map(([key, args]) => {
      const name = typeof key === 'number' ? constantName(key) : key;
      return [name, formatSetting(name, args)];
    }),
  );
}

function describeState(catalogue: Catalogue, pass: PassRecord): Record<string, string> {
  const changed = [...settingsOf(catalogue, pass)].filter(
    ([name, text]) => text !== DEFAULT_GL_STATE[name] && !name.startsWith('clear'),
  );
  if (pass.drawBuffers)
    changed.push(['drawBuffers', pass.drawBuffers.map(constantName).join(', ')]);
  return Object.fromEntries(changed.sort());
}

function describeUniforms({ link, uniforms = [] }: PassRecord): GlDraw['uniforms'] {
  const active = link?.reflection?.uniforms;
  const baseOf = (name: string): string => name.replace(/\[\d+\]$/, '');
  const values = new Map(link?.names.entries(uniforms));
  for (const name of active?.keys() ?? []) if (!values.has(name)) values.set(name, [0]);
  return [...values]
    .map(([name, value]) => {
      const type = active?.get(baseOf(name))?.type;
      return { name, type: type ? constantName(type) : '', value: formatList(value) };
    })
    .sort(byName);
}

function describeLayout(pass: PassRecord, location: number): string {
  const pointer = pass.pointers[location];
  if (!pass.enabled[location])
    return `constant ${formatList(pass.constants[location] ?? [0, 0, 0, 1])}`;
  if (!pointer) return 'enabled, with no pointer';
  const [, size, type, normalised, stride, offset] = pointer.args;
  const divisor = pass.divisors[location];
  const parts = [
    `${Number(size)} × ${constantName(Number(type))}`,
    normalised === 'integer' ? normalised : normalised && 'normalised',
    `stride ${Number(stride)}`,
    `offset ${Number(offset)}`,
    divisor && `divisor ${divisor}`,
  ];
  return parts.filter(Boolean).join(', ');
}

function describeAttributes(catalogue: Catalogue, pass: PassRecord): GlDraw['attributes'] {
  return (pass.link?.reflection?.attributes ?? []).toSorted(byName).map(({ name, location }) => {
    const buffer = pass.enabled[location] ? pass.pointers[location]?.buffer : undefined;
    const layout = describeLayout(pass, location);
    return { name, location, buffer: buffer ? catalogue.useBuffer(buffer) : null, layout };
  });
}

function slotOfSampler(type: string): keyof typeof UNIT_SLOT {
  if (type.includes('CUBE')) return 'cube';
  if (type.includes('3D')) return 'volume';
  return type.includes('ARRAY') ? 'layers' : 'flat';
}

function samplerDetail(sampler: ImageRecord | undefined): string {
  if (!sampler) return '';
  const parameters = Object.entries(describeParameters(sampler));
  return `, sampled with ${parameters.map((pair) => pair.join(' ')).join(', ') || 'the defaults'}`;
}

interface Sampled {
  readonly role: string;
  readonly texture: ImageRecord;
  readonly detail: string;
}

export function samplersOf({ link, uniforms = [], units }: PassRecord): Sampled[] {
  const set = new Map(link?.names.entries(uniforms));
  return [...(link?.reflection?.uniforms ?? [])].sort().flatMap(([name, { type, size }]) => {
    const typeName = constantName(type);
    if (!typeName.includes('SAMPLER')) return [];
    return Array.from({ length: size }, (_, index) => {
      const element = size > 1 ? `${name}[${index}]` : name;
      const unit = Number(set.get(element)?.[0] ?? set.get(name)?.[index] ?? 0);
      const texture = units[unitSlot(unit, slotOfSampler(typeName))];
      const detail = `unit ${unit}${samplerDetail(units[unitSlot(unit, 'sampler')])}`;
      return texture ? [{ role: `texture ${element}`, texture, detail }] : [];
    }).flat();
  });
}

function describeSamplers(catalogue: Catalogue, pass: PassRecord): GlBinding[] {
  return samplersOf(pass).map(({ role, texture, detail }) => ({
    role,
    id: catalogue.useImage(texture),
    detail,
  }));
}

function describeRange(catalogue: Catalogue, role: string, bound?: BufferRange): GlBinding[] {
  if (!bound) return [];
  const detail = bound.range.length > 0 ? `offset and size ${formatList(bound.range)}` : '';
  return [{ role, id: catalogue.useBuffer(bound.buffer), detail }];
}

function describeBlocks(catalogue: Catalogue, { link, uniformBuffers }: PassRecord): GlBinding[] {
  return (link?.reflection?.blocks ?? []).flatMap((name, index) => {
    const bound = uniformBuffers[link?.blockBindings.get(index) ?? 0];
    return describeRange(catalogue, `uniform block ${name}`, bound);
  });
}

function describeFeedback(catalogue: Catalogue, pass: PassRecord): GlBinding[] {
  return pass.feedbackBuffers
    .slice(0, pass.link?.reflection?.feedbackBuffers ?? 0)
    .flatMap((bound, index) => describeRange(catalogue, `transform feedback ${index}`, bound));
}

/** Colours first. */
export function targetsOf(
  pass: PassRecord,
): { role: string; point: number; attachment: Attachment }[] {
  const attached = pass.framebuffer?.points.entries(pass.attachments ?? []) ?? [];
  const rank = (point: number): number => (point < GL.COLOR_ATTACHMENT0 ? Infinity : point);
  return attached
    .sort(([a], [b]) => rank(a) - rank(b))
    .map(([point, attachment]) => ({ role: `target ${constantName(point)}`, point, attachment }));
}

function describeTargets(catalogue: Catalogue, pass: PassRecord): GlBinding[] {
  return targetsOf(pass).map(({ role, attachment: { image, detail } }) => ({
    role,
    id: catalogue.useImage(image),
    detail: detail || `${image.width}×${image.height} ${constantName(image.format)}`,
  }));
}

export function describeDraw(catalogue: Catalogue, pass: PassRecord): GlDraw {
  const { name, args, link } = pass;
  const indices = name.includes('Elements') ? pass.indices : undefined;
  return {
    context: catalogue.number,
    name,
    args: formatArgs(name, args),
    program: link ? catalogue.useLink(link) : null,
    uniforms: describeUniforms(pass),
    attributes: describeAttributes(catalogue, pass),
    bindings: [
      ...(indices ? [{ role: 'indices', id: catalogue.useBuffer(indices), detail: '' }] : []),
      ...describeSamplers(catalogue, pass),
      ...describeBlocks(catalogue, pass),
      ...describeFeedback(catalogue, pass),
      ...describeTargets(catalogue, pass),
    ],
    state: describeState(catalogue, pass),
    errors: pass.errors?.map(constantName),
  };
}

export function describeClear(
  catalogue: Catalogue,
  pass: PassRecord,
  earlierDraws: number,
): string {
  const settings = settingsOf(catalogue, pass);
  const values = CLEAR_VALUES.filter(
    ([, bit]) => pass.name === 'clear' && Number(pass.args[0]) & bit,
  );
  return [
    `${pass.name}(${formatArgs(pass.name, pass.args).join(', ')})`,
    ...values.map(([name, , initial]) => `${name} ${settings.get(name) ?? initial}`),
    ...(settings.get('SCISSOR_TEST') === 'on' ? [`scissor ${settings.get('scissor')}`] : []),
    `${pass.framebuffer ? 'offscreen' : 'on the canvas'}, before draw ${earlierDraws + pass.drawsBefore + 1}`,
  ].join('; ');
}
