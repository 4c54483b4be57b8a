import { GL } from './constants.ts';
import { type Tracker, stateSlots } from './context.ts';
import type { Args } from './records.ts';

const PLAIN_SETTERS = [
  'blendColor',
  'clipControl',
  'clearColor',
  'clearDepth',
  'clearStencil',
  'colorMask',
  'cullFace',
  'depthFunc',
  'depthMask',
  'depthRange',
  'frontFace',
  'lineWidth',
  'polygonMode',
  'polygonOffset',
  'polygonOffsetClamp',
  'provokingVertex',
  'sampleCoverage',
  'scissor',
  'viewport',
];

const ON: Args = ['on'];
const OFF: Args = ['off'];

function setter(key: string, widen?: (args: Args) => Args): Tracker {
  const slot = stateSlots.of(key);
  return ({ bound }, args) => bound.state.set(slot, widen ? widen(args) : args);
}

function stencilSetters(name: string): Record<string, Tracker> {
  const front = stateSlots.of(`${name} front`);
  const back = stateSlots.of(`${name} back`);
  return {
    [name]: ({ bound }, args) => {
      bound.state.set(front, args);
      bound.state.set(back, args);
    },
    [`${name}Separate`]: ({ bound }, [face, ...args]) => {
      if (face !== GL.BACK) bound.state.set(front, args);
      if (face !== GL.FRONT) bound.state.set(back, args);
    },
  };
}

function switcher(value: Args): Tracker {
  return ({ bound }, args) => bound.state.set(stateSlots.of(Number(args[0])), value);
}

/** A setting that is made for one draw buffer, which the first argument names. */
function indexed(key: string): Tracker {
  return ({ bound }, [index, ...args]) =>
    bound.state.set(stateSlots.of(`${key} ${Number(index)}`), args);
}

function indexedSwitcher(value: Args): Tracker {
  return ({ bound }, args) => bound.state.set(stateSlots.of(`BLEND ${Number(args[1])}`), value);
}

/** Two ways to say the same, such as `blendFunc` and `blendFuncSeparate`, share a slot. */
export const stateTrackers: Record<string, Tracker> = {
  ...Object.fromEntries(PLAIN_SETTERS.map((name) => [name, setter(name)])),
  enable: switcher(ON),
  disable: switcher(OFF),
  blendFunc: setter('blendFunc', (args) => [args[0], args[1], args[0], args[1]]),
  blendFuncSeparate: setter('blendFunc'),
  blendEquation: setter('blendEquation', (args) => [args[0], args[0]]),
  blendEquationSeparate: setter('blendEquation'),
  enablei: indexedSwitcher(ON),
  disablei: indexedSwitcher(OFF),
  colorMaski: indexed('colorMask'),
  blendFunci: indexed('blendFunc'),
  blendFuncSeparatei: indexed('blendFunc'),
  blendEquationi: indexed('blendEquation'),
  blendEquationSeparatei: indexed('blendEquation'),
  ...stencilSetters('stencilFunc'),
  ...stencilSetters('stencilMask'),
  ...stencilSetters('stencilOp'),
};
