// A function that hands its body to a helper is the generator or async function that it was made from.
import { countMentions, visitLevels } from '../normal/levels.ts';
import { assignmentIn } from '../normal/wrappers.ts';
import {
  type Term,
  UNDEFINED,
  type Variable,
  constant,
  homeOf,
  isConstant,
  kidOf,
  visitTerms,
} from '../term.ts';
import { assemble } from './machines/assemble.ts';
import { buildGraph } from './machines/graph.ts';
import { type Machine, ifReadable } from './machines/machine.ts';
import { areWrittenFirst } from './machines/own-variables.ts';
import { type Runtime, WORDS, readRegeneratorMachine } from './machines/regenerator.ts';
import { readTypeScriptMachine } from './machines/typescript.ts';
import { type Given, planMove, refreshHeader, routineOf } from './nesting.ts';
import {
  type Scene,
  become,
  hasWord,
  helperCall,
  isNothing,
  isPlainFunction,
  markRaised,
  methodCall,
  setStatements,
  setWord,
  statementsOf,
} from './scene.ts';

interface MachineCall {
  readonly self: Term | undefined;
  readonly machine: Term | undefined;
  read(body: readonly Term[], state: Variable | undefined): Machine;
}

/** A generator that a helper runs at once. */
interface Run {
  readonly self: Term | undefined;
  readonly given: Term | undefined;
  readonly body: Term | undefined;
}

/** The arguments of `regenerator().mark(…)` or `regenerator().wrap(…)`. */
export function runtimeCall(
  scene: Scene,
  found: Term | undefined,
  word: 'mark' | 'wrap',
): [Runtime, ...Term[]] | undefined {
  const runtime = found?.op === 'call' ? found.kids[0]?.kids[0] : undefined;
  const kind =
    runtime?.op === 'call' && runtime.kids.length === 1 && scene.kindOf(kidOf(runtime, 0));
  if (kind !== 'regenerator' && kind !== 'regeneratorRuntime') return undefined;
  const call = methodCall(found, WORDS[kind][word]);
  return call && [kind, ...call.slice(1)];
}

function machineCallOf(scene: Scene, found: Term | undefined): MachineCall | undefined {
  const [self, machine, ...more] = helperCall(scene, found, 'generator') ?? [];
  if (machine && more.length === 0) {
    return { self, machine, read: (body, state) => readTypeScriptMachine(scene, body, state) };
  }
  const [runtime, inner, marked, context, table, ...rest] = runtimeCall(scene, found, 'wrap') ?? [];
  if (!runtime || !inner || rest.length > 0 || !(isNothing(marked) || marked?.variable))
    return undefined;
  const routine = routineOf(inner);
  return {
    self: context,
    machine: inner,
    read: (body, state) => readRegeneratorMachine(scene, { runtime, routine, body, state, table }),
  };
}

/** What `this` is in a function that is called on `self`. Undefined if `self` could be anything. */
function thisGiven(scene: Scene, self: Term | undefined, callable: Term): Given | undefined {
  if (!self || isNothing(self)) {
    const isExact = hasWord(callable, 'strict') && (self?.op ?? UNDEFINED) === UNDEFINED;
    return isExact ? { this: constant(undefined, callable) } : {};
  }
  if (/^(this \d+|global globalThis)$/.test(self.op)) return { this: self };
  const value = self.variable && scene.soleValueOf(self.variable);
  // The helper keeps what the variable holds at the call, and not what it gets later.
  if (value && value.start > self.start) return undefined;
  const last = value?.op === '||' ? value.kids.at(-1) : value;
  const isObject = /^(this \d+|global globalThis)$/.test(last?.op ?? '');
  return value && (isObject || hasWord(callable, 'strict')) ? { this: self } : undefined;
}

/** The statements before a function's last, and the value that the last returns. */
function splitBody(callable: Term): [Term[], Term | undefined] {
  const statements = statementsOf(callable);
  const last = statements.pop();
  return [statements, last?.op === 'return' ? last.kids[0] : undefined];
}

function cannotThrow(value: Term): boolean {
  const { op, kids, variable, detail } = value;
  if (variable) return variable.kind === 'param' || variable.kind === 'var';
  if (op === 'array' || op === 'object' || op === 'init') return kids.every(cannotThrow);
  return isConstant(value) || !!detail?.routine || /^(this 0|arguments 0)$/.test(op);
}

/** It only fills a variable of the function, with what is the same at any time. */
function isPreparation(callable: Term, statement: Term): boolean {
  const [variable, value] = assignmentIn(statement) ?? [];
  const isOwn = homeOf(variable?.owner) === routineOf(callable) && variable?.kind !== 'param';
  return isOwn && !!value && (isConstant(value) || /^(this 0|arguments 0)$/.test(value.op));
}

function steadinessIn(
  scene: Scene,
  callable: Term,
  machine: Term,
): (variable: Variable) => boolean {
  const routine = routineOf(callable);
  const shared = new Set<Variable | undefined>();
  let seesArguments = false;
  visitLevels(callable.kids.slice(1), routine.defined, ({ op, variable }, { between }) => {
    if (between.some((one) => one !== routineOf(machine))) shared.add(variable);
    seesArguments ||= op.startsWith('arguments');
  });
  return (variable) => {
    if (variable.isNameSeen) return false;
    if (variable.kind === 'param') return variable.writes === 1 && !seesArguments;
    if (variable.owner === routine) return !shared.has(variable);
    return !!scene.soleValueOf(variable)?.detail?.routine;
  };
}

/** A machine's own variables start anew at each step, so only those of an inner block can stay. */
function ownVariablesOf(code: Term, machine: Term): Variable[] {
  const own = new Set<Variable>();
  visitLevels([code], [], ({ variable }) => {
    if (variable?.owner === routineOf(machine)) own.add(variable);
  });
  return [...own];
}

/** `isRunAtOnce` says that no code can tell whether the statements before the machine wait for it. */
function raiseGenerator(scene: Scene, callable: Term, isRunAtOnce: boolean): void {
  const [before, result] = splitBody(callable);
  const call = machineCallOf(scene, result);
  const machine = call?.machine;
  if (!call || !isPlainFunction(machine) || !isPlainFunction(callable)) return;
  if (hasWord(machine, 'strict') !== hasWord(callable, 'strict')) return;
  const isFit = (statement: Term): boolean =>
    isRunAtOnce ? !mayReturn(statement) : isPreparation(callable, statement);
  const [state, ...more] = kidOf(machine, 1).kids;
  const given = thisGiven(scene, call.self, machine);
  const [inner, routine] = [routineOf(machine), routineOf(callable)];
  if (!given || !before.every(isFit) || more.length > 0 || (state && !state.variable)) return;
  if (kidOf(machine, 0).op !== 'none' || inner.defined.length > 0) return;

  const written = new Set(ownVariablesOf(kidOf(machine, 2), machine));
  const isSteady = steadinessIn(scene, callable, machine);
  const code = ifReadable(() =>
    assemble(call.read(statementsOf(machine), state?.variable), {
      routine,
      at: machine,
      isSteady: (variable) =>
        variable.owner === inner ? !written.has(variable) : isSteady(variable),
    }),
  );
  if (!code || !buildGraph(code)) return;
  const kept = ownVariablesOf(code, machine).filter((variable) => written.has(variable));
  const isOfBlock = (variable: Variable): boolean =>
    variable !== state?.variable && /^(let|const|param)$/.test(variable.kind);
  const others = new Set(kept.filter((variable) => !isOfBlock(variable)));
  const move = areWrittenFirst(code, others) && planMove([code], inner, routine, given);
  if (!move) return;
  move();
  for (const variable of kept) variable.isInLoop = !others.has(variable);
  setStatements(callable, [...before, code]);
  setWord(callable, 'generator', true);
  markRaised(callable, `generator ${routine.isConstructor}`, [
    'compiler-helpers',
    'awaited-arguments',
    'generators',
  ]);
  routine.isConstructor = false;
  refreshHeader(callable);
}

function mayReturn(statement: Term): boolean {
  let returns = false;
  visitTerms(statement, ({ op, detail }) => {
    returns ||= op === 'return';
    return !detail?.routine;
  });
  return returns;
}

/** The yields of a generator that can become awaits, once any machine in it has been read. */
function yieldsOf(scene: Scene, written: Term | undefined): [Term, Term[]] | undefined {
  const body = runtimeCall(scene, written, 'mark')?.[1] ?? written;
  if (!body?.detail?.routine) return undefined;
  raiseGenerator(scene, body, true);
  if (!hasWord(body, 'generator') || hasWord(body, 'async') || kidOf(body, 0).op !== 'none')
    return undefined;
  if (body !== written && !body.detail.raised) return undefined;
  const yields: Term[] = [];
  visitTerms(kidOf(body, 2), (found) => {
    if (found.op.startsWith('yield')) yields.push(found);
    return !found.detail?.routine;
  });
  return yields.every(({ op }) => op === 'yield') ? [body, yields] : undefined;
}

function makeAsync(callable: Term, yields: readonly Term[], isMachine: boolean): void {
  for (const found of yields) {
    found.op = 'await';
    if (kidOf(found, 0).op === 'none') found.kids = [constant(undefined, found)];
  }
  const routine = routineOf(callable);
  setWord(callable, 'generator', false);
  setWord(callable, 'async', true);
  callable.detail = { ...callable.detail, raised: undefined };
  markRaised(callable, `async ${isMachine} ${routine.isConstructor}`, [
    'compiler-helpers',
    'async-functions',
    ...(isMachine ? (['awaited-arguments'] as const) : []),
  ]);
  routine.isConstructor = false;
  refreshHeader(callable);
}

/** `asyncToGenerator(function* () {})` is an async function, and `mark` only dresses a machine up. */
export function raiseCoroutineValue(scene: Scene, call: Term): void {
  const [, marked, ...others] = runtimeCall(scene, call, 'mark') ?? [];
  if (marked?.detail?.raised && others.length === 0) return become(call, marked);
  const [written, ...more] = helperCall(scene, call, 'asyncToGenerator') ?? [];
  const [body, yields] = (more.length === 0 && yieldsOf(scene, written)) || [];
  if (!body || !yields) return;
  makeAsync(body, yields, !!body.detail?.raised);
  become(call, body);
}

function runOf(scene: Scene, call: Term | undefined): Run | undefined {
  const typeScript = helperCall(scene, call, 'awaiter');
  if (
    typeScript?.length === 4 &&
    /^(#undefined undefined|global Promise)$/.test(typeScript[2]?.op ?? '')
  ) {
    return { self: typeScript[0], given: typeScript[1], body: typeScript[3] };
  }
  const esbuild = helperCall(scene, call, 'async');
  return esbuild?.length === 3
    ? { self: esbuild[0], given: esbuild[1], body: esbuild[2] }
    : undefined;
}

/** `f()`, `f.call(this)` or `f.apply(this, arguments)`, where `f` came from `asyncToGenerator`. */
function directRunOf(call: Term | undefined): Run | undefined {
  const applied = methodCall(call, 'apply');
  const [body, self, given, ...more] =
    applied ?? methodCall(call, 'call') ?? (call?.op === 'call' ? call.kids : []);
  const isRaised = body?.detail?.raised && body.detail.routine && hasWord(body, 'async');
  const isBare = body === call?.kids[0];
  if (!isRaised || more.length > 0 || (isBare ? self : !applied && given)) return undefined;
  return { self, given, body };
}

/** Moves the body that a function runs as a promise into that function. */
function raiseAsync(scene: Scene, callable: Term): void {
  const [before, result] = splitBody(callable);
  const helped = runOf(scene, result);
  const run = helped ?? directRunOf(result);
  if (!run?.body || !isPlainFunction(callable)) return;
  // What throws before the helper is called does not become a rejection.
  const parameters = kidOf(callable, 1).kids;
  const isSafe = ({ op, kids, variable }: Term): boolean =>
    !!variable || (/^(rest|default)$/.test(op) && !!kids[0]?.variable && kids.every(cannotThrow));
  if (!parameters.every(isSafe) || !before.every((one) => isPreparation(callable, one))) return;
  const [body, yields] = (helped ? yieldsOf(scene, run.body) : [run.body, []]) ?? [];
  if (!body || !yields || hasWord(body, 'strict') !== hasWord(callable, 'strict')) return;

  const [inner, routine] = [routineOf(body), routineOf(callable)];
  const self = thisGiven(scene, run.self, body);
  const getsArguments = !!run.given && /^arguments \d+$/.test(run.given.op);
  if (!self || !(getsArguments || isNothing(run.given))) return;
  const takesParameters = kidOf(body, 1).kids.length > 0;
  const code = body.kids.slice(1);
  if (takesParameters) {
    const mentions = countMentions([...before, ...code], [...routine.defined, ...inner.defined]);
    const isUnused = ({ variable }: Term): boolean => !!variable && !mentions.has(variable);
    if (run.given?.op !== 'arguments 0' || !parameters.every(isUnused)) return;
  }
  // In sloppy code, `arguments` follows the parameters of its own function only.
  const canShare =
    hasWord(body, 'strict') ||
    takesParameters ||
    parameters.every((one) => one.variable?.writes === 1);
  const move = planMove(code, inner, routine, {
    ...self,
    arguments: getsArguments && canShare ? run.given : undefined,
  });
  if (!move) return;
  move();
  if (takesParameters) callable.kids[1] = kidOf(body, 1);
  setStatements(callable, [...before, ...statementsOf(body)]);
  makeAsync(callable, yields, !!body.detail?.raised?.assumptions.includes('awaited-arguments'));
}

export function raiseCoroutine(scene: Scene, callable: Term): void {
  raiseGenerator(scene, callable, false);
  raiseAsync(scene, callable);
}

/** A catch's variable is a `var` that gets the error, unless closures from two turns can hold it. */
export function loosenCatches(callable: Term): void {
  visitTerms(kidOf(callable, 2), ({ op, kids, detail }) => {
    const variable = op === 'catch' ? kids[0]?.variable : undefined;
    const isOwn = variable?.kind === 'param' && variable.start === kids[0]?.start;
    if (isOwn && !variable.isNameSeen && !(variable.isCaptured && variable.isInLoop))
      variable.kind = 'var';
    return !detail?.routine;
  });
}
