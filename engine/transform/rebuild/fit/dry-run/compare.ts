// Runs a piece of a source and its deployed counterpart on the same unknown inputs, on every way.
import { type Binding, bindingOf } from '../../../../code/bindings.ts';
import { parentOf } from '../../../../code/parents.ts';
import { isClass } from '../../../../code/values.ts';
import { type Node, isFunction } from '../../../../code/walk.ts';
import type { MappedSource } from '../../bundles.ts';
import { forEachLeaf } from '../leaves.ts';
import { callValue, construct, enter, isField } from './calls.ts';
import { Choices } from './choices.ts';
import { evaluate } from './expressions.ts';
import { IMPORT, SPREAD } from './members.ts';
import { type Names, homeOf } from './names.ts';
import { CUT_SHORT, type Effect, Run, type Setting, THROWN } from './run.ts';
import { runBody } from './statements.ts';
import {
  type Atom,
  BUILD_VALUE,
  type Frame,
  type Value,
  hasOp,
  isTerm,
  operandsOf,
} from './values.ts';

/** A function, the class of a constructor, or an expression outside any function. */
export interface Side {
  readonly node: Node;
  readonly frame?: Frame;
  /** The run that made the function. */
  readonly maker?: Run;
}

export interface Unit {
  readonly kind: 'function' | 'constructor' | 'value' | 'statement';
  readonly written: Side;
  readonly deployed: Side;
  readonly isInSubclass: boolean;
}

export interface Parting {
  readonly written: Effect | undefined;
  readonly deployed: Effect | undefined;
  readonly runs: readonly [Run, Run];
}

export interface Outcome {
  /** Where the two do different things. */
  parting?: Parting;
  /** Why some ways could not be compared. */
  doubt?: string;
  /** The first of those ways. */
  excused?: Parting;
  /** The functions that the two hand out at the same places. */
  readonly inner: Map<Node, Unit>;
  readonly entered: Set<Node>;
  readonly borrowed: Set<MappedSource>;
}

const CHEAP_STEPS = 5000;
const MAX_TOTAL_STEPS = 500_000;

class DryRun extends Run {
  isCutShort = false;

  evaluate(node: Node): Value {
    return evaluate(this, node);
  }

  call(callee: Value, self: Value, args: readonly Value[]): Value {
    return callValue(this, callee, self, args);
  }

  runBody(body: Node): Value {
    return runBody(this, body);
  }
}

function start(run: Run, kind: Unit['kind'], { node, frame }: Side): Value {
  const { depth } = run.setting;
  const self = run.term('this', [depth], 'object');
  const args = [run.term(SPREAD, [run.term('arguments', [depth, 0], 'object')])];
  if (kind === 'value' || kind === 'statement') return run.runBody(node);
  if (isClass(node)) return void construct(run, node, self, args);
  return isFunction(node) ? enter(run, { is: 'closure', node, frame }, self, args) : undefined;
}

function play(setting: Setting, { kind, written, deployed }: Unit, isDeployed: boolean): DryRun {
  const side = isDeployed ? deployed : written;
  const run = new DryRun(setting, isDeployed, side.node, side.maker);
  try {
    const value = start(run, kind, side);
    run.showWrites();
    run.record('return', kind === 'constructor' || kind === 'statement' ? [] : [value]);
  } catch (error) {
    // Generated code may nest deeper than the stack allows.
    run.isCutShort = error === CUT_SHORT || error instanceof RangeError;
    if (error !== THROWN && !run.isCutShort) throw error;
    if (run.isCutShort) return run;
    run.showWrites();
    run.record('throw', [run.thrown]);
  }
  return run;
}

/** What inner functions will find in the variables that both sides have. */
function recordCaptured(runs: readonly [Run, Run]): void {
  const [written, deployed] = runs;
  const common = [...written.captured.keys()].filter((name) => deployed.captured.has(name));
  for (const name of common) {
    written.node = name.defs[0]?.name ?? written.node;
    for (const run of runs)
      run.record('write', [run.setting.terms.variable(name), run.captured.get(name)]);
  }
}

/** Any deployed value will do where the source has one that the build put in. */
function agree(written: Atom, deployed: Atom): boolean {
  if (written === deployed) return true;
  if (!isTerm(written) || !written.isVague) return false;
  if (written.op === BUILD_VALUE) return true;
  const operands = operandsOf(deployed, written.op);
  if (operands?.length === written.operands.length)
    return written.operands.every((one, at) => hasOp(one, 'made') || agree(one, operands[at]));
  // It may have been joined with its neighbours.
  return written.op === 'text' || written.type === 'number' || written.op === '+';
}

function findParting(written: DryRun, deployed: DryRun): Parting | undefined {
  const runs = [written, deployed] as const;
  const whole = runs.filter(({ isCutShort }) => !isCutShort);
  if (whole.length === 2) recordCaptured(runs);
  const lengths = runs.map(({ effects }) => effects.length);
  const length = whole.length === 2 ? Math.max(...lengths) : Math.min(...lengths);
  for (let at = 0; at < length; at++) {
    const [mine, theirs] = [written.effects[at], deployed.effects[at]];
    if (!agree(mine?.term, theirs?.term)) return { written: mine, deployed: theirs, runs };
  }
  // A loop that ends on one side only.
  return whole.length === 1 ? { written: undefined, deployed: undefined, runs } : undefined;
}

/** Whether a test may have been worked out, since all that it names is known to a build. */
function isDecidable(names: Names, test: Node): boolean {
  let isKnown = !names.pairingAt(test)?.firstAnchorIn(test);
  forEachLeaf(test, ({ node, kind }) => {
    const binding = bindingOf(node);
    const declared = binding?.kind === 'import' ? names.project.declarationOf(binding) : binding;
    if (kind === 'this') isKnown = false;
    else if (kind === 'global')
      isKnown &&= parentOf(node)?.type === 'UnaryExpression' && test.type === 'BinaryExpression';
    else if (declared && isFunction(homeOf(declared))) isKnown &&= names.isFixedParameter(declared);
    else if (declared) isKnown &&= !names.twinOf(declared);
  });
  return isKnown;
}

/** Whether the source went a way that the build had ruled out. */
function wasDecidedByBuild([written, deployed]: Parting['runs']): boolean {
  return [...written.asked].some(
    ([question, site]) =>
      question.op !== 'throws' &&
      !deployed.asked.has(question) &&
      (question.isVague || isDecidable(written.setting.names, site)),
  );
}

function doubtOf({ written, runs }: Parting): string | undefined {
  const [mine, theirs] = runs.map(
    ({ effects }) => effects.filter(({ term }) => hasOp(term.operands[0], IMPORT)).length,
  ) as [number, number];
  if (runs[0].mayHaveInlinedImport && mine > theirs) return 'a function that was put into it';
  const at = written ? runs[0].effects.indexOf(written) : Infinity;
  const doubt = runs.find((run) => run.doubt && run.doubt.from <= at)?.doubt?.reason;
  return (
    doubt ??
    (runs[0].classes > runs[1].classes && runs[1].doubt ? 'a class that is made in it' : undefined)
  );
}

function attempt(unit: Unit, setting: Setting): Outcome {
  const outcome: Outcome = { inner: new Map(), entered: new Set(), borrowed: new Set() };
  let decided: Parting | undefined;
  let hasAgreed = false;
  for (let steps = 0; setting.choices.next(steps < CHEAP_STEPS);) {
    if (steps > MAX_TOTAL_STEPS) return { ...outcome, doubt: 'too many ways through it' };
    const [written, deployed] = [play(setting, unit, false), play(setting, unit, true)];
    steps += written.steps;
    const parting = findParting(written, deployed);
    for (const source of written.borrowed) outcome.borrowed.add(source);
    if (parting) {
      const doubt = doubtOf(parting);
      if (!doubt && !wasDecidedByBuild(parting.runs)) return { ...outcome, parting };
      if (!doubt) decided = parting;
      outcome.excused ??= parting;
      outcome.doubt ??= doubt ?? 'a test that the build decided';
      continue;
    }
    hasAgreed = true;
    if (written.isCutShort) outcome.doubt ??= 'a loop without end';
    for (const node of written.entered) outcome.entered.add(node);
    for (const [at, mine] of written.closures.entries()) {
      const theirs = deployed.closures[at];
      if (!theirs || outcome.inner.has(mine.node)) continue;
      outcome.inner.set(mine.node, {
        kind: 'function',
        written: { node: mine.node, frame: mine.frame, maker: written },
        deployed: { node: theirs.node, frame: theirs.frame, maker: deployed },
        isInSubclass: unit.isInSubclass,
      });
    }
    if (written.isCutShort) break;
  }
  return hasAgreed ? outcome : { ...outcome, parting: decided };
}

/** The imports that one side traced, where the other has some that it could not. */
function tracedOnOneSide([written, deployed]: Parting['runs']): Binding[] {
  const onlyIn = (one: Run, other: Run): Binding[] =>
    other.hasUntracedImport ? [...one.imported].filter((name) => !other.imported.has(name)) : [];
  return [...onlyIn(written, deployed), ...onlyIn(deployed, written)];
}

type Shared = Pick<Setting, 'terms' | 'names'>;
type Reading = Pick<Setting, 'followsDropped' | 'hidesImports'>;

/** The map may not say what the build did with a call or an import. Any reading that agrees will do. */
const READINGS: readonly Reading[] = [
  { followsDropped: false, hidesImports: false },
  { followsDropped: false, hidesImports: true },
  { followsDropped: true, hidesImports: false },
  { followsDropped: true, hidesImports: true },
];

function compareAs(unit: Unit, shared: Shared, reading: Reading): Outcome {
  const around = unit.written.maker?.setting;
  const unnamed = new Set(around?.unnamed);
  const made = unit.deployed.node;
  for (;;) {
    const outcome = attempt(unit, {
      ...shared,
      ...reading,
      choices: new Choices(),
      depth: (around?.depth ?? 0) + 1,
      unnamed,
      written: unit.written.node,
      isInSubclass: unit.isInSubclass,
      isConstructor: unit.kind === 'constructor',
      hasNativeFields: isClass(made) && made.body.body.some(isField),
      isTopLevel: unit.kind === 'value' || unit.kind === 'statement',
    });
    const { size } = unnamed;
    const parting = outcome.parting ?? outcome.excused;
    for (const name of parting ? tracedOnOneSide(parting.runs) : []) unnamed.add(name);
    if (unnamed.size === size) return outcome;
  }
}

export function compareUnit(unit: Unit, shared: Shared): Outcome {
  const outcomes: Outcome[] = [];
  for (const reading of READINGS) {
    const outcome = compareAs(unit, shared, reading);
    if (!outcome.parting && !outcome.excused) return outcome;
    outcomes.push(outcome);
  }
  return outcomes.find(({ parting }) => !parting) ?? (outcomes[0] as Outcome);
}
