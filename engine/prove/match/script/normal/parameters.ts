// The statements with which a compiler fills in default and rest parameters become those parameters.
import {
  type Routine,
  type Term,
  type Variable,
  UNDEFINED,
  constant,
  isConstant,
  kidOf,
  term,
} from '../term.ts';
import { isPassedThrough } from './flow.ts';
import { countMentions } from './levels.ts';
import { isUndefinedTest } from './nullish.ts';
import { Shapes } from './shapes.ts';
import { assignmentIn } from './wrappers.ts';

export interface Head {
  readonly routine: Routine;
  readonly isStrict: boolean;
  readonly isGenerator: boolean;
  /** Its `this` throws until `super` has been called. */
  readonly mayLackThis: boolean;
  /** Its kids are the parameters. */
  readonly parameters: Term;
  readonly body: Term[];
}

const COUNT = '.(arguments 0,"length")';
const CONTEXT = ['this', 'super', 'arguments', 'new.target'];

function lengthOf(parameters: readonly Term[]): number {
  const index = parameters.findIndex(({ op }) => op === 'default' || op === 'rest');
  return index < 0 ? parameters.length : index;
}

function canBeParameter(variable: Variable, routine: Routine): boolean {
  const { kind, writes, owner, isNameSeen, definition } = variable;
  const isPlain = kind === 'var' || kind === 'let' || (kind === 'const' && writes === 1);
  return isPlain && owner === routine && !isNameSeen && !definition;
}

/** What Babel gives the argument at `index` in place of undefined. Minifiers fold `true` and `false`. */
function fallbackOf(value: Term, index: number): Term | undefined {
  const shapes = new Shapes();
  const [argument, isThere] = [`.(arguments 0,"${index}")`, `>(${COUNT},${index})`];
  const isGiven = `${isThere},!(===(${argument},undefined))`;
  if (value.op === '?:') {
    const [test, given, fallback] = value.kids as [Term, Term, Term];
    const tests = fallback.op === UNDEFINED ? [isThere, `all(${isGiven})`] : [`all(${isGiven})`];
    return tests.includes(shapes.of(test)) && shapes.of(given) === argument ? fallback : undefined;
  }
  const shape = shapes.of(value);
  if (shape === `&&(${isGiven},${argument})`) return constant(false, value);
  const isLacking = [`!(all(${isGiven}))`, `<=(${COUNT},${index}),===(${argument},undefined)`];
  return isLacking.some((test) => shape === `||(${test},${argument})`)
    ? constant(true, value)
    : undefined;
}

/** The statements with which TypeScript and Babel copy the arguments from `from` on. */
function copyingLoops(from: number): string[][] {
  const loop = (array: string, index: string, limit: string): string[] => {
    const place = from > 0 ? `-(${index},${from})` : index;
    const copy = `do(=(.(${array},${place}),.(arguments 0,${index})))`;
    const step = `do(pre++(${index}))`;
    return [`do(=(${index},${from}))`, `loop(<(${index},${limit}),list(${step}),list(${copy}))`];
  };
  const size = from > 0 ? `?:(>($0,${from}),-($0,${from}),0)` : '$0';
  return [
    ['do(=($0,array))', ...loop('$0', '$1', COUNT)],
    ...['new', 'call'].map((make) => [
      `do(=($0,${COUNT}))`,
      `do(=($1,${make}(global Array,${size})))`,
      ...loop('$1', '$2', '$0'),
    ]),
  ];
}

class Gathering {
  readonly parameters: Term[];
  readonly body: Term[];
  /** The variables of the body that have become parameters. */
  readonly promoted: Term[] = [];
  private readonly head: Head;

  constructor(head: Head) {
    this.head = head;
    this.parameters = [...head.parameters.kids];
    this.body = [...head.body];
  }

  takeDefaults(): void {
    for (let at = 0; at < this.body.length;) {
      const statement = this.body[at] as Term;
      if (this.takeTested(statement) || this.takeFromArguments(statement)) this.body.splice(at, 1);
      else if (this.isAlias(statement)) at++;
      else return;
    }
  }

  private isAlias(statement: Term): boolean {
    const [variable, value] = assignmentIn(statement) ?? [];
    return (
      value?.op === 'this 0' &&
      !this.head.mayLackThis &&
      !!variable &&
      canBeParameter(variable, this.head.routine)
    );
  }

  /** A default runs before the body, and sees only the parameters before it. */
  private canBeDefault(value: Term, index: number): boolean {
    // A generator works out its defaults when it is called, and its body only later.
    if (this.head.isGenerator) return isConstant(value);
    const earlier = countMentions(this.parameters.slice(0, index));
    return [...countMentions([value]).keys()].every((key) =>
      typeof key === 'string'
        ? key !== 'arguments'
        : key.owner !== this.head.routine || (earlier.has(key) && key.kind !== 'redeclared-param'),
    );
  }

  /** `if (a === undefined) a = 1` */
  private takeTested({ op, kids }: Term): boolean {
    const [test, yes, no] = kids;
    if (op !== 'if' || !test || !isUndefinedTest(test)) return false;
    if (yes?.kids.length !== 1 || no?.kids.length !== 0) return false;
    const [variable, value] = assignmentIn(kidOf(yes, 0)) ?? [];
    if (!value || variable?.kind !== 'param' || variable !== kidOf(test, 0).variable) return false;
    const index = this.parameters.findIndex((one) => one.variable === variable);
    const isPlain = (one: Term): boolean => !!(one.op === 'rest' ? kidOf(one, 0) : one).variable;
    if (index < 0 || variable.definition || !this.parameters.slice(index).every(isPlain))
      return false;
    if (!this.canBeDefault(value, index)) return false;
    const target = this.parameters[index] as Term;
    this.parameters[index] = term('default', target, [target, value]);
    return true;
  }

  /** `var a = arguments.length > 0 && arguments[0] !== undefined ? arguments[0] : 1` */
  private takeFromArguments(statement: Term): boolean {
    const [variable, value] = assignmentIn(statement) ?? [];
    if (!variable || !value || !this.head.routine.usesContext) return false;
    const index = this.parameters.length;
    const fallback = fallbackOf(value, index);
    if (!fallback || !this.isFresh(variable) || !this.canBeDefault(fallback, index)) return false;
    const target = kidOf(kidOf(statement, 0), 0);
    const isBare = fallback.op === UNDEFINED && lengthOf(this.parameters) < index;
    // Before any default, a bare parameter would add to the function's length.
    if (fallback.op === UNDEFINED && !isBare) return false;
    this.parameters.push(isBare ? target : term('default', statement, [target, fallback]));
    this.promoted.push(target);
    return true;
  }

  private isFresh(variable: Variable): boolean {
    const isTaken = this.promoted.some((one) => one.variable === variable);
    const isOpen = this.parameters.at(-1)?.op !== 'rest';
    return isOpen && !isTaken && canBeParameter(variable, this.head.routine);
  }

  takeRest(): void {
    const { body } = this;
    if (!this.head.routine.usesContext) return;
    const end = body.findIndex((one) => one.op === 'loop' || !isPassedThrough(one)) + 1;
    if (body[end - 1]?.op !== 'loop') return;
    for (const loop of copyingLoops(this.parameters.length)) {
      const [start, shapes] = [end - loop.length, new Shapes()];
      if (start >= 0 && loop.every((text, at) => text === shapes.of(body[start + at] as Term))) {
        return this.takeLoop(start, end, shapes.named);
      }
    }
  }

  private takeLoop(start: number, end: number, named: readonly Term[]): void {
    const { defined } = this.head.routine;
    const array = named.at(-2) as Term;
    const before = this.body.slice(0, start);
    const others = countMentions([...before, ...this.body.slice(end)], defined);
    const early = countMentions(before, start > 0 ? defined : []);
    const isFit = ({ variable }: Term): boolean =>
      !!variable &&
      this.isFresh(variable) &&
      !(variable === array.variable ? early : others).has(variable);
    if (!named.every(isFit) || others.has('arguments')) return;
    this.parameters.push(term('rest', array, [array]));
    this.promoted.push(array);
    this.body.splice(start, end - start);
  }
}

export function gatherParameters(head: Head): void {
  const { routine, parameters, body } = head;
  const found = new Gathering(head);
  found.takeDefaults();
  found.takeRest();
  if (found.body.length === body.length) return;
  const mentions = countMentions([...found.parameters, ...found.body], routine.defined);
  // In sloppy code, `arguments` follows the parameters only while they are all plain.
  if (mentions.has('eval') || (mentions.has('arguments') && !head.isStrict)) return;

  const length = lengthOf(parameters.kids);
  if (length !== lengthOf(found.parameters)) {
    parameters.detail = { spelling: { assumption: 'function-length', form: String(length) } };
  }
  for (const target of found.promoted) {
    target.declares = false;
    (target.variable as Variable).kind = 'param';
  }
  parameters.kids = found.parameters;
  body.length = 0;
  for (const statement of found.body) body.push(statement);
  routine.usesContext = CONTEXT.some((word) => mentions.has(word));
}
