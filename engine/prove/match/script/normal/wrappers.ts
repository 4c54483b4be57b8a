// A top level runs once, so the functions that only wrap it can be opened.
import {
  type Routine,
  type Term,
  type Variable,
  UNDEFINED,
  constant,
  kidOf,
  stringOf,
  term,
  visitTerms,
} from '../term.ts';
import { dropping } from './flow.ts';

/** The statements of a top level, with every IIFE and UMD factory among them opened. */
export function openWrappers(statements: readonly Term[], top: Routine, out: Term[] = []): Term[] {
  for (const statement of statements) {
    const work = statement.op === 'do' ? kidOf(statement, 0) : undefined;
    if (work?.op === '=' && kidOf(work, 0).op === 'ref') {
      work.kids[1] = resultOf(kidOf(work, 1), top, out);
    } else if (work?.op === 'call') {
      const result = resultOf(work, top, out);
      if (result !== work) {
        const effects: Term[] = [];
        dropping(result, effects);
        openWrappers(effects, top, out);
        continue;
      }
    }
    out.push(statement);
  }
  return out;
}

/** What is left of a value once the wrapper that it calls has been opened into `out`. */
function resultOf(value: Term, top: Routine, out: Term[]): Term {
  if (value.op !== 'call') return value;
  const [callee, ...given] = value.kids as [Term, ...Term[]];
  if (given.length === 0) return open(callee, top, out) ?? value;
  const factory = given.at(-1) as Term;
  const routine = factory.detail?.routine;
  if (!routine || !isUmdHeader(callee, given)) return value;
  routine.runsOnce = true;
  const before = out.length;
  const result = open(factory, top, out);
  if (!result) return value;
  const made = term('umd-result', factory, [result]);
  made.detail = { spelling: { assumption: 'umd-header', form: String(out.length - before) } };
  value.kids[value.kids.length - 1] = made;
  // All that it writes is a property of `module`, `exports` or the global object.
  visitTerms(callee, (part) => {
    if (/^(=|function)/.test(part.op)) part.op = part.op.replace(' strict', '');
  });
  return value;
}

function open(wrapper: Term, top: Routine, out: Term[]): Term | undefined {
  const routine = wrapper.detail?.routine;
  if (!routine || routine.growsScope || !/^function( strict)?$/.test(wrapper.op)) return undefined;
  const [ownName, parameters, { kids }] = wrapper.kids as [Term, Term, Term];
  if (ownName.op !== 'none' || parameters.kids.length > 0) return undefined;
  const body = kids.filter(({ op }) => op !== 'end');
  const last = body.at(-1);
  const result = last?.op === 'return' ? kidOf(body.pop() as Term, 0) : undefined;
  if (routine.returns > (result ? 1 : 0)) return undefined;
  routine.openedInto = top;
  for (const variable of routine.defined) top.defined.push(variable);
  kidOf(wrapper, 2).kids = [];
  openWrappers(body, top, out);
  return result && result.op !== UNDEFINED
    ? resultOf(result, top, out)
    : constant(undefined, wrapper);
}

const LOADER_NAMES = /^global (define|module|exports|globalThis|self|window|global)$/;

/** A function that only looks for a module system, and hands it what its last parameter returns. */
function isUmdHeader(header: Term, given: readonly Term[]): boolean {
  const parameters = /^function( strict)?$/.test(header.op) ? kidOf(header, 1).kids : [];
  const factory = parameters.at(-1)?.variable;
  if (!factory || parameters.length !== given.length || factory.writes > 1) return false;
  const mentions = { loader: 0, factory: 0, expected: 0, foreign: 0 };
  const notice = ({ op, kids, variable, detail }: Term): void => {
    const [first] = kids;
    if (variable === factory) mentions.factory++;
    if (op === 'global define' || op === 'global module') mentions.loader++;
    if (op === 'call' && (first?.variable === factory || first?.op === 'global define')) {
      mentions.expected += kids.filter((kid) => kid.variable === factory).length;
    } else if (/call$|^(new|eval|tagged|loop$|loop after|try|throw)/.test(op) || detail?.routine) {
      mentions.foreign++;
    }
    if (op.startsWith('global ') && !LOADER_NAMES.test(op)) mentions.foreign++;
    if (variable && variable.owner !== factory.owner) mentions.foreign++;
  };
  for (const part of [kidOf(header, 2), ...given.slice(0, -1)]) visitTerms(part, notice);
  return mentions.loader > 0 && mentions.foreign === 0 && mentions.factory === mentions.expected;
}

/** The variable and the value of `x = value` as a statement. */
export function assignmentIn(statement: Term | undefined): [Variable, Term] | undefined {
  const work = statement?.op === 'do' ? kidOf(statement, 0) : undefined;
  const variable = work?.op === '=' ? kidOf(work, 0).variable : undefined;
  return work && variable && [variable, kidOf(work, 1)];
}

/** The name in `globalThis.name = variable`. */
function publishedAs(statement: Term | undefined, variable: Variable): string | undefined {
  const work = statement?.op === 'do' ? kidOf(statement, 0) : undefined;
  if (!work || !/^=( strict)?$/.test(work.op) || kidOf(work, 1).variable !== variable)
    return undefined;
  const target = kidOf(work, 0);
  const isGlobal = target.op === '.' && kidOf(target, 0).op === 'global globalThis';
  return isGlobal ? stringOf(kidOf(target, 1)) : undefined;
}

/**
 * A classic script's `var library = value`, which it never uses again, is how it hands a value to
 * other scripts. A module does that through `globalThis`. Gives the globals that are gone.
 */
export function publishGlobals(statements: Term[]): Set<Variable> {
  const gone = new Set<Variable>();
  statements.forEach((statement, index) => {
    const [variable, value] = assignmentIn(statement) ?? [];
    // Two uses: this one, and its place among the globals or the statement that publishes it.
    if (!variable || !value || variable.uses !== 2 || variable.definition) return;
    const isGlobal = variable.kind === 'global-var';
    const next = statements[index + 1];
    const name = isGlobal ? variable.name : publishedAs(next, variable);
    if (name === undefined || (!isGlobal && variable.isNameSeen)) return;
    if (isGlobal) gone.add(variable);
    else (next as Term).op = 'gone';
    const made = term(`publish ${name}`, statement, [value]);
    made.detail = { spelling: { assumption: 'published-global', form: String(isGlobal) } };
    statements[index] = made;
  });
  return gone;
}
