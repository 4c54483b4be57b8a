// Runs in each frame of both sides. It notes the calls of the watched functions, and makes more.
import {
  type Body,
  type Call,
  PROBE_KEY,
  type Probe,
  type ProbeSettings,
  type Source,
} from './probe/api.ts';
import { leavesOf, variationsOf, withInputs } from './probe/inputs.ts';
import { sourcesOf, watchSources } from './probe/sources.ts';
import { type Invocation, forgetRunningCalls, watchCall, watchEffects } from './probe/watch.ts';

/** A recorded call that others are made from. */
interface Model extends Invocation {
  readonly leaves: ReturnType<typeof leavesOf>;
  readonly sources: ReadonlyMap<string, Source[]>;
}

interface Watched {
  instant: number;
  callsInInstant: number;
  recorded: number;
  readonly models: Map<string, Model>;
  offered?: Body;
}

const MAX_RECORDED = 300;
const MAX_IN_INSTANT = 12;
const MAX_MODELS = 4;

const { constants, steers } = Reflect.get(
  window,
  Symbol.for(`${PROBE_KEY}.settings`),
) as ProbeSettings;
const watched = constants.map((): Watched => ({
  instant: -1,
  callsInInstant: 0,
  recorded: 0,
  models: new Map(),
}));
const log: Call[] = [];
/** The watched functions on the stack, with their calls if those are being noted. */
const stack: { readonly index: number; readonly place?: number }[] = [];
let isTrying = false;
/** Set while an offered function is being called, for the body to pick up. */
let nextTrial: Pick<Call, 'index' | 'key' | 'madeUp'> | undefined;

function keepAsModel({ models }: Watched, invocation: Invocation): void {
  const leaves = leavesOf(invocation.args);
  const key = JSON.stringify(leaves);
  if (leaves.length === 0 || models.has(key)) return;
  // Later calls tend to be those with a form filled in.
  if (models.size === MAX_MODELS) models.delete([...models.keys()][1] as string);
  const sources = new Map(leaves.map(({ path, value }) => [path, sourcesOf(value)]));
  models.set(key, { ...invocation, leaves, sources });
}

/** Undefined for a call that is not among those sampled. */
function identify(index: number, invocation: Invocation): Pick<Call, 'index' | 'key'> | undefined {
  const one = watched[index] as Watched;
  const instant = performance.now();
  one.callsInInstant = instant === one.instant ? one.callsInInstant + 1 : 1;
  one.instant = instant;
  const isSampled = one.callsInInstant <= MAX_IN_INSTANT && one.recorded < MAX_RECORDED;
  const isSteered = (): boolean =>
    one.recorded < 2 * MAX_RECORDED &&
    leavesOf(invocation.args).some(({ value }) => steers.some(({ to }) => to === value));
  if (!isSampled && !(steers.length > 0 && isSteered())) return undefined;
  one.recorded++;
  keepAsModel(one, invocation);
  return { index, key: `${instant} ${one.callsInInstant}` };
}

function enter(
  index: number,
  invocation: Invocation,
  identity?: Pick<Call, 'index' | 'key' | 'madeUp'>,
): unknown {
  const others = stack.filter((frame) => frame.index !== index);
  const place = identity && log.length;
  stack.push({ index, place });
  try {
    return identity ? watchCall(invocation, identity, log) : invocation.body(...invocation.args);
  } finally {
    stack.pop();
    for (const frame of others.length > 0 ? [...others, { place }] : []) {
      const call = log[frame.place ?? -1];
      if (call) call.isMixed = true;
    }
  }
}

function quietly(work: () => unknown): void {
  try {
    work();
  } catch {
    // What it threw is in the log.
  }
}

function tryModels(index: number, { models }: Watched): void {
  for (const [number, model] of [...models.values()].toReversed().entries()) {
    for (const inputs of variationsOf(model.leaves, constants[index] ?? [])) {
      const madeUp = inputs.map((one) => ({ ...one, sources: model.sources.get(one.path) ?? [] }));
      const key = `${number} ${JSON.stringify(inputs)}`;
      const args = withInputs(model.args, inputs);
      quietly(() => enter(index, { ...model, args }, { index, key, madeUp }));
    }
  }
}

function tryOffered(index: number, offered: Body): void {
  const leaves = Array.from({ length: offered.length }, (_, at) => ({
    path: `${at}`,
    value: null,
  }));
  const variations = variationsOf(leaves, constants[index] ?? []);
  const whole = variations.filter((inputs) => inputs.length === leaves.length);
  for (const inputs of leaves.length > 0 ? whole : [[]]) {
    const madeUp = inputs.map((one) => ({ ...one, sources: [] }));
    nextTrial = { index, key: `uncalled ${JSON.stringify(inputs)}`, madeUp };
    quietly(() => offered(...withInputs([], inputs)));
  }
}

const probe: Probe = {
  run(index, body, self, args, outer) {
    const invocation = { body, self, args, outer };
    const trial = nextTrial;
    nextTrial = undefined;
    return enter(index, invocation, isTrying ? trial : identify(index, invocation));
  },
  offer(index, callable) {
    (watched[index] as Watched).offered = callable as Body;
    return callable;
  },
  tryInputs(index, evenUncalled) {
    const one = watched[index] as Watched;
    // The page is not used again, and must stay until its calls have been read.
    isTrying = true;
    stack.length = 0;
    forgetRunningCalls();
    Object.assign(window, { alert: () => undefined, confirm: () => true, prompt: () => '' });
    tryModels(index, one);
    if (evenUncalled && one.offered) tryOffered(index, one.offered);
    nextTrial = undefined;
  },
  take: () => log.splice(0),
};

Object.defineProperty(window, Symbol.for(PROBE_KEY), { value: probe });
watchSources(steers);
watchEffects();
(Reflect.get(window, 'navigation') as EventTarget | undefined)?.addEventListener(
  'navigate',
  (event) => (isTrying && stack.length > 0 ? event.preventDefault() : undefined),
);
