import { z } from 'zod';

const point = z.tuple([z.number(), z.number()]);
const selector = z.string().min(1);

/** A place on the page: a CSS selector, or `[x, y]` in the viewport. */
const target = z.union([selector, point]);

export const stepSchema = z.discriminatedUnion('do', [
  z.looseObject({ do: z.literal('open'), url: z.string().optional() }),
  z.looseObject({ do: z.literal('click'), target }),
  z.looseObject({ do: z.literal('type'), target: target.optional(), text: z.string() }),
  z.looseObject({ do: z.literal('select'), target: selector, value: z.string() }),
  z.looseObject({ do: z.literal('key'), key: z.string().min(1) }),
  z.looseObject({ do: z.literal('drag'), from: point, to: point }),
  z.looseObject({ do: z.literal('wheel'), target, deltaY: z.number() }),
  z.looseObject({ do: z.literal('scroll'), screens: z.number() }),
  z.looseObject({ do: z.literal('advance'), ms: z.number().positive().max(3_600_000) }),
  z.looseObject({ do: z.literal('state'), name: z.string().min(1).max(80) }),
]);

export type Step = z.infer<typeof stepSchema>;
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

export const VIEWPORT = { width: 1024, height: 640 } as const;

function describeTarget(place: Target): string {
  return typeof place === 'string' ? place : `(${place.join(', ')})`;
}

export function describeStep(step: Step): string {
  // The recorder and the explorer note what a control was called, which reads better.
  const label = typeof step.label === 'string' ? `“${step.label}”` : undefined;
  switch (step.do) {
    case 'open':
      return `Open ${step.url ?? 'the app'}`;
    case 'click':
      return `Click ${label ?? describeTarget(step.target)}`;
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
