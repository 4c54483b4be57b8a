import type { GlDraw } from '../../../protocol/gl-frame.ts';
import { DEFAULT_GL_STATE } from '../../../protocol/gl-state.ts';
import { type Catalogue, describeParameters } from './catalogue.ts';
import { GL, type UNIT_SLOT, unitSlot } from './constants.ts';
import { constantName, formatArgs, formatList } from './format.ts';
import type { Args, ImageRecord, PassRecord } from './records.ts';

type Binding = GlDraw['bindings'][number];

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
  return (link?.names.entries(uniforms) ?? [])
    .map(([name, values]) => {
      const active = link?.reflection?.uniforms.get(name.replace(/\[\d+\]$/, ''));
      return { name, type: active ? constantName(active.type) : '', value: formatList(values) };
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

function describeSamplers(catalogue: Catalogue, pass: PassRecord): Binding[] {
  const { link, uniforms = [], units } = pass;
  const set = new Map(link?.names.entries(uniforms));
  return [...(link?.reflection?.uniforms ?? [])].sort().flatMap(([name, { type, size }]) => {
    const typeName = constantName(type);
    if (!typeName.includes('SAMPLER')) return [];
    return Array.from({ length: size }, (_, index) => {
      const element = size > 1 ? `${name}[${index}]` : name;
      const unit = Number(set.get(element)?.[0] ?? set.get(name)?.[index] ?? 0);
      const texture = units[unitSlot(unit, slotOfSampler(typeName))];
      const detail = `unit ${unit}${samplerDetail(units[unitSlot(unit, 'sampler')])}`;
      return texture
        ? [{ role: `texture ${element}`, id: catalogue.useImage(texture), detail }]
        : [];
    }).flat();
  });
}

function describeBlocks(catalogue: Catalogue, { link, uniformBuffers }: PassRecord): Binding[] {
  return (link?.reflection?.blocks ?? []).flatMap((name, index) => {
    const bound = uniformBuffers[link?.blockBindings.get(index) ?? 0];
    if (!bound) return [];
    const detail = bound.range.length > 0 ? `offset and size ${formatList(bound.range)}` : '';
    return [{ role: `uniform block ${name}`, id: catalogue.useBuffer(bound.buffer), detail }];
  });
}

function describeTargets(catalogue: Catalogue, pass: PassRecord): Binding[] {
  const attached = pass.framebuffer?.points.entries(pass.attachments ?? []) ?? [];
  return attached
    .sort(([a], [b]) => a - b)
    .map(([point, { image, detail }]) => ({
      role: `target ${constantName(point)}`,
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
      ...describeTargets(catalogue, pass),
    ],
    state: describeState(catalogue, pass),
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
