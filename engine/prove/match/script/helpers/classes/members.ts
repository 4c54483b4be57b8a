// Follows the statements of a compiled class's wrapper, to learn which members they define.
import {
  type Routine,
  type Term,
  UNDEFINED,
  type Variable,
  constant,
  kidOf,
  stringOf,
  term,
} from '../../term.ts';
import { insist } from '../machines/machine.ts';
import { visitLevels } from '../../normal/levels.ts';
import { CONTEXT, routineOf } from '../nesting.ts';
import {
  type Scene,
  helperCall,
  isNothing,
  isPlainFunction,
  isStore,
  methodCall,
  objectOf,
  statementsOf,
} from '../scene.ts';

export function isFixedKey(key: Term): boolean {
  const isSymbol = key.op === '.' && kidOf(key, 0).op === 'global Symbol';
  return stringOf(isSymbol ? kidOf(key, 1) : key) !== undefined;
}

function entriesOf(object: Term | undefined): Map<string | undefined, Term> {
  insist(object?.op === 'object' && object.kids.every(({ op }) => op === 'init'));
  const entries = new Map(object.kids.map((row) => [stringOf(kidOf(row, 0)), kidOf(row, 1)]));
  insist(entries.size === object.kids.length);
  return entries;
}

export class Members {
  /** Terms as a class has them. */
  readonly all: Term[] = [];
  /** The variables that hold what `_createSuper` gave. */
  readonly superCallers = new Set<Variable | undefined>();
  inherits = false;
  /** Some member is assigned, or is defined so that it shows in a list of keys. */
  isLoose = false;
  private readonly values = new Map<Variable, Term>();
  private readonly used = new Set<Term>();
  private readonly scene: Scene;
  private readonly routine: Routine;
  private readonly own: Variable;
  private readonly base: Variable | undefined;

  constructor(scene: Scene, wrapper: Term, own: Variable, base: Variable | undefined) {
    this.scene = scene;
    this.routine = routineOf(wrapper);
    this.own = own;
    this.base = base;
    const statements = statementsOf(wrapper);
    const last = statements.pop();
    insist(last?.op === 'return');
    this.follow(statements);
    insist(this.valueOf(kidOf(last, 0)).variable === own && this.inherits === !!base);
  }

  private follow(statements: readonly Term[]): void {
    for (const { op, kids } of statements) {
      insist(op === 'do' || op === 'if');
      const value = this.valueOf(kids[0] as Term);
      if (op === 'do') continue;
      insist(value.op === 'array' || isNothing(value));
      this.follow(kids[value.op === 'array' ? 1 : 2]?.kids ?? []);
    }
  }

  private isTemporary(variable: Variable | undefined): variable is Variable {
    return (
      variable?.owner === this.routine &&
      variable !== this.own &&
      variable !== this.base &&
      !variable.isNameSeen
    );
  }

  private valueOf(found: Term): Term {
    const { op, kids, variable } = found;
    if (this.isTemporary(variable)) return this.values.get(variable) ?? constant(undefined, found);
    if (variable === this.own || (variable && variable === this.base) || isNothing(found))
      return found;
    if (op === ',') return kids.map((kid) => this.valueOf(kid)).at(-1) as Term;
    if (op === 'array') {
      // Its rows are checked here, in case no helper is ever given them.
      for (const row of kids) this.described(row, 'member');
      return found;
    }
    if (isStore(found)) return this.store(found);
    const object = objectOf(found, 'prototype');
    if (!object) return this.call(found);
    insist(this.valueOf(object).variable === this.own);
    return term('prototype', found);
  }

  private sideOf(holder: Term | undefined): 'member' | 'static' {
    const value = holder && this.valueOf(holder);
    insist(value?.op === 'prototype' || value?.variable === this.own);
    return value.op === 'prototype' ? 'member' : 'static';
  }

  private store(found: Term): Term {
    const [target, value] = found.kids as [Term, Term];
    if (this.isTemporary(target.variable)) {
      const [subject] = helperCall(this.scene, value, 'createSuper') ?? [];
      const isCaller = subject?.variable === this.own && value.kids.length === 2;
      if (isCaller) insist(this.scene.soleValueOf(target.variable));
      if (isCaller) this.superCallers.add(target.variable);
      const stored = isCaller ? term('super-caller', value) : this.valueOf(value);
      this.values.set(target.variable, stored);
      return stored;
    }
    insist(target.op === '.');
    const [side, key] = [this.sideOf(target.kids[0]), kidOf(target, 1)];
    const isMethod = !!value.detail?.routine && !value.detail.appearance?.form.startsWith('arrow');
    insist(isMethod || side === 'static');
    // A function after a static field stays a field, so that it is not there any earlier.
    const isField = !isMethod || (side === 'static' && this.hasFields());
    this.isLoose = true;
    this.add(
      isField
        ? term('static field', found, [key, value])
        : this.method(`${side} method`, key, value),
    );
    return term('member', found);
  }

  private hasFields(): boolean {
    return this.all.some(({ op }) => op === 'static field');
  }

  /** A class has all its methods before any static field is worked out. */
  private add(member: Term): void {
    const key = kidOf(member, 0);
    const isStatic = member.op.startsWith('static');
    insist(isFixedKey(key) && (member.op === 'static field' || !this.hasFields()));
    insist(
      !(
        isStatic ? /^(prototype|name|length|__proto__|constructor)$/ : /^(constructor|__proto__)$/
      ).test(stringOf(key) ?? ''),
    );
    // Assigning would call the setter.
    const isAccessor = (one: Term): boolean =>
      one.op.endsWith('et') &&
      kidOf(one, 0).op === key.op &&
      one.op.startsWith('static') === isStatic;
    insist(member.op.endsWith('et') || !this.all.some(isAccessor));
    this.all.push(member);
  }

  private method(op: string, key: Term, written: Term): Term {
    const callable = this.withoutNamer(written);
    insist(callable.op.startsWith('function') && kidOf(callable, 0).op === 'none');
    insist(!callable.detail?.appearance?.form.startsWith('arrow'));
    return term(op, callable, [key, callable]);
  }

  /** `(function () { function name() {} return name; })()` */
  private withoutNamer(written: Term): Term {
    const [namer, ...given] = written.op === 'call' ? written.kids : [];
    if (!isPlainFunction(namer) || given.length > 0) return written;
    const { defined } = routineOf(namer);
    const [only, ...more] = statementsOf(namer);
    const named = only?.op === 'return' ? only.kids[0]?.variable : undefined;
    insist(named?.definition && defined.length === 1 && defined[0] === named && more.length === 0);
    insist(
      this.scene.mentionsOf(named) === 1 &&
        kidOf(namer, 1).kids.length === 0 &&
        kidOf(namer, 0).op === 'none',
    );
    visitLevels([named.definition], [], ({ op }, { between }) => {
      insist(Number(CONTEXT.exec(op)?.[2] ?? -1) < between.length);
    });
    return named.definition;
  }

  private accessors(entries: Map<string | undefined, Term>, key: Term, side: string): Term[] {
    const made = [...entries].map(([name, value]) => {
      insist(name === 'get' || name === 'set');
      return this.method(`${side} ${name}`, { ...key }, value);
    });
    insist(made.length > 0);
    return made;
  }

  /** A row of `_createClass`. */
  private described(row: Term, side: string): Term[] {
    const entries = entriesOf(row);
    const [key, value] = [entries.get('key'), entries.get('value')];
    insist(key && isFixedKey(key) && entries.delete('key'));
    if (!value) return this.accessors(entries, key, side);
    insist(entries.size === 1);
    return [this.method(`${side} method`, key, value)];
  }

  private defineAll(side: string, written: Term | undefined): void {
    const rows = written && this.valueOf(written);
    if (isNothing(rows)) return;
    insist(rows?.op === 'array' && !this.used.has(rows));
    this.used.add(rows);
    for (const row of rows.kids) for (const member of this.described(row, side)) this.add(member);
  }

  private call(found: Term): Term {
    const kind = found.op === 'call' ? this.scene.kindOf(kidOf(found, 0)) : undefined;
    const [first, second, third, ...more] = found.kids.slice(1);
    insist(first && more.length === 0);
    if (kind === 'extends' || kind === 'inherits') {
      insist(
        this.sideOf(first) === 'static' && this.base && second?.variable === this.base && !third,
      );
      insist(!this.inherits && this.all.length === 0);
      this.inherits = true;
    } else if (kind === 'createClass') {
      const subject = this.valueOf(first);
      insist(subject.variable === this.own);
      this.defineAll('member', second);
      this.defineAll('static', third);
      return subject;
    } else if (kind === 'defineProperties') {
      insist(!third);
      this.defineAll(this.sideOf(first), second);
    } else {
      insist(methodCall(found, 'defineProperty')?.[0].op === 'global Object' && second);
      this.defineProperty(this.sideOf(first), second, entriesOf(third));
    }
    return term('member', found);
  }

  private defineProperty(side: string, key: Term, entries: Map<string | undefined, Term>): void {
    if (side === 'static' && stringOf(key) === 'prototype') {
      return insist(entries.size === 1 && entries.get('writable')?.op === '#boolean false');
    }
    const shown = entries.get('enumerable')?.op ?? UNDEFINED;
    insist(
      entries.get('configurable')?.op === '#boolean true' && /^#(boolean|undefined)/.test(shown),
    );
    entries.delete('configurable');
    entries.delete('enumerable');
    this.isLoose ||= shown === '#boolean true';
    for (const member of this.accessors(entries, key, side)) this.add(member);
  }
}
