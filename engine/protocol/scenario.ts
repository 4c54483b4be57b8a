import { z } from 'zod';

const point = z.tuple([z.number(), z.number()]);
const selector = z.string().min(1);

/** A place on the page: a CSS selector, or `[x, y]` in the viewport. */
const target = z.union([selector, point]);

const file = {
  name: z.string().min(1),
  type: z.string().optional(),
  content: z.string(),
  encoding: z.literal('base64').optional(),
};

export const WIDTHS = { least: 120, most: 3840 } as const;

export const stepSchema = z.discriminatedUnion('do', [
  z.looseObject({
    do: z.literal('open'),
    url: z.string().optional(),
    fresh: z.boolean().optional(),
  }),
  z.looseObject({ do: z.literal('back') }),
  z.looseObject({ do: z.literal('forward') }),
  z.looseObject({
    do: z.literal('click'),
    target,
    button: z.enum(['left', 'middle', 'right']).optional(),
    count: z.number().int().min(1).max(3).optional(),
  }),
  z.looseObject({ do: z.literal('hover'), target }),
  z.looseObject({ do: z.literal('fill'), target: selector, text: z.string() }),
  z.looseObject({ do: z.literal('paste'), text: z.string() }),
  z.looseObject({ do: z.literal('upload'), target, ...file }),
  z.looseObject({ do: z.literal('drop'), target, ...file }),
  z.looseObject({ do: z.literal('type'), target: target.optional(), text: z.string() }),
  z.looseObject({ do: z.literal('select'), target: selector, value: z.string() }),
  z.looseObject({ do: z.literal('key'), key: z.string().min(1), target: selector.optional() }),
  z.looseObject({ do: z.literal('drag'), from: target, to: target }),
  z.looseObject({ do: z.literal('wheel'), target, deltaY: z.number() }),
  z.looseObject({ do: z.literal('scroll'), screens: z.number() }),
  z.looseObject({
    do: z.literal('resize'),
    width: z.number().int().min(WIDTHS.least).max(WIDTHS.most),
  }),
  z.looseObject({ do: z.literal('theme'), scheme: z.enum(['light', 'dark']) }),
  z.looseObject({
    do: z.literal('network'),
    mode: z.enum(['normal', 'offline', 'failing', 'slow']),
  }),
  z.looseObject({ do: z.literal('storage'), mode: z.enum(['normal', 'full']) }),
  z.looseObject({ do: z.literal('socket'), messages: z.array(z.string()) }),
  z.looseObject({ do: z.literal('advance'), ms: z.number().positive().max(3_600_000) }),
  z.looseObject({ do: z.literal('state'), name: z.string().min(1).max(80) }),
]);

export type Step = z.infer<typeof stepSchema>;
export type StepOf<Kind extends Step['do']> = Extract<Step, { do: Kind }>;
export type Target = z.infer<typeof target>;
export type Point = z.infer<typeof point>;

/** Left out of the comparison: the elements that a selector finds, or `[x, y, width, height]`. */
const maskSchema = z.union([selector, z.tuple([z.number(), z.number(), z.number(), z.number()])]);

export type Mask = z.infer<typeof maskSchema>;

const toleranceSchema = z.looseObject({
  /** How many pixels may differ. */
  pixels: z.number().int().min(0).default(0),
  /** How far a colour channel may move, of 255, before its pixel counts as different. */
  colour: z.number().min(0).max(255).default(0),
});

export type Tolerance = z.infer<typeof toleranceSchema>;

export const MAX_SCENARIO_STEPS = 1000;

export const scenarioSchema = z.looseObject({
  schemaVersion: z.literal('drydock-scenario/v1').default('drydock-scenario/v1'),
  source: z.enum(['written', 'recorded', 'explored']).default('written'),
  masks: z.array(maskSchema).default([]),
  tolerance: toleranceSchema.default({ pixels: 0, colour: 0 }),
  steps: z.array(stepSchema).min(1).max(MAX_SCENARIO_STEPS),
});

/** A scenario's name is its file's name. */
export type Scenario = z.infer<typeof scenarioSchema> & { readonly name: string };

/** How many steps are tried by default, and for how long at most. */
export const EXPLORE_BUDGET = { steps: 200, seconds: 300 } as const;
export const SEARCH_BUDGET = { steps: 100, seconds: 240 } as const;

export const VIEWPORT = { width: 1024, height: 640 } as const;

function describeTarget(place: Target): string {
  return typeof place === 'string' ? place : `(${place.join(', ')})`;
}

const NETWORK_WORDS = {
  normal: 'Let requests through',
  offline: 'Go offline',
  failing: 'Make requests fail with status 500',
  slow: 'Make requests lag',
};

function clickWord({ button = 'left', count = 1 }: StepOf<'click'>): string {
  if (button !== 'left') return button === 'right' ? 'Right-click' : 'Middle-click';
  return ['Click', 'Double-click', 'Triple-click'][count - 1] ?? 'Click';
}

export function describeStep(step: Step): string {
  // The recorder and the explorer note what a control was called, which reads better.
  const label = typeof step.label === 'string' ? `“${step.label}”` : undefined;
  switch (step.do) {
    case 'open':
      return `Open ${step.url ?? 'the app'}${step.fresh ? ' afresh' : ''}`;
    case 'back':
      return 'Go back';
    case 'forward':
      return 'Go forward';
    case 'click':
      return `${clickWord(step)} ${label ?? describeTarget(step.target)}`;
    case 'hover':
      return `Point at ${label ?? describeTarget(step.target)}`;
    case 'fill':
      if (/pass|pwd/i.test(step.target + label)) return 'Enter a password';
      return step.text
        ? `Enter “${step.text}” in ${label ?? step.target}`
        : `Clear ${label ?? step.target}`;
    case 'paste':
      return `Paste “${step.text}”`;
    case 'upload':
      return `Upload ${step.name} with ${label ?? describeTarget(step.target)}`;
    case 'drop':
      return `Drop ${step.name} on ${label ?? describeTarget(step.target)}`;
    case 'resize':
      return `Make the window ${step.width} pixels wide`;
    case 'theme':
      return `Prefer the ${step.scheme} theme`;
    case 'network':
      return NETWORK_WORDS[step.mode];
    case 'storage':
      return step.mode === 'full' ? 'Make writes to storage fail' : 'Let writes to storage through';
    case 'socket':
      return `Have sockets receive ${step.messages.join(', ') || 'nothing'}`;
    case 'type':
      return /pass|pwd/i.test(String(step.target)) ? 'Type a password' : `Type “${step.text}”`;
    case 'select':
      return `Choose “${step.value}” in ${label ?? step.target}`;
    case 'key':
      return `Press ${step.key}`;
    case 'drag':
      return `Drag from ${describeTarget(step.from)} to ${describeTarget(step.to)}`;
    case 'wheel':
      return `Wheel by ${step.deltaY} at ${describeTarget(step.target)}`;
    case 'scroll':
      return `Scroll by ${step.screens} screens`;
    case 'advance':
      return `Advance ${step.ms} ms`;
    case 'state':
      return `Compare as “${step.name}”`;
  }
}
