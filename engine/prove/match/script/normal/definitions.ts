// A constant that no code can reach before it is made may stand anywhere, like a hoisted function.
import {
  type Routine,
  type Term,
  type Variable,
  isConstant,
  kidOf,
  soleDefinitionOf,
  stringOf,
} from '../term.ts';
import { assignmentIn } from './wrappers.ts';

/** What `...part` spreads, if nothing else can have changed it. */
function partOf(row: Term): Term | undefined {
  return row.op === '...' ? soleDefinitionOf(kidOf(row, 0)) : undefined;
}

/** Whether making a value has no effect, cannot throw, and does not depend on when it is made. */
function isInert(value: Term): boolean {
  const { op, kids, variable } = value;
  if (variable) return !!variable.definition && variable.writes === 0 && !variable.isNameSeen;
  if (op === 'init') return stringOf(kidOf(value, 0)) !== undefined && isInert(kidOf(value, 1));
  if (op === 'array') return kids.every(isInert);
  if (op === 'object') return kids.every((row) => isInert(row) || partOf(row)?.op === 'object');
  return isConstant(value) || /^(function|method$|regexp |none$)/.test(op);
}

/** Makes definitions of the statements of a top level that can be, and marks them as gone. */
export function floatDefinitions(statements: readonly Term[], top: Routine): void {
  for (const statement of statements) {
    const [variable, value] = assignmentIn(statement) ?? [];
    if (!variable || !value || variable.definition || variable.writes !== 1) continue;
    if (variable.firstUse !== kidOf(kidOf(statement, 0), 0)) continue;
    if (!/^(var|let|const)$/.test(variable.kind) || !isInert(value)) continue;
    Object.assign(variable, { definition: value, writes: 0, uses: variable.uses - 1, kind: 'var' });
    top.defined.push(variable);
    statement.op = 'gone';
  }
}

/** Whether `var`, `let` and `const` would all do the same for a variable that is one of the last two. */
function needsNoBlock(variable: Variable): boolean {
  const { kind, firstUse, isInLoop, isCaptured, writes } = variable;
  const isPlain = kind === 'let' || (kind === 'const' && writes === 1);
  return isPlain && !variable.isNameSeen && !!firstUse?.declares && !(isInLoop && isCaptured);
}

/** Two variables behave alike when this is the same for both. */
export function behaviourOf(variable: Variable): string {
  if (needsNoBlock(variable)) return 'var';
  return variable.writes === 1
    ? variable.kind.replace(/^(loop-|case-)?const$/, '$1let')
    : variable.kind;
}

/** Drops a `let x;` that could be a `var x;`, and the unused name in `catch (x)`. */
export function dropBareDeclaration(found: Term): void {
  if (found.op === 'catch') {
    const caught = kidOf(found, 0);
    if (caught.variable?.uses === 1) found.kids[0] = { ...caught, op: 'none', variable: undefined };
    return;
  }
  const [variable] = assignmentIn(found) ?? [];
  if (!variable || !needsNoBlock(variable)) return;
  if (!variable.isInLoop || variable.uses === 1) found.op = 'gone';
}

function indexOf(row: Term): number | undefined {
  const key = row.op === 'init' ? stringOf(kidOf(row, 0)) : undefined;
  return key && /^(0|[1-9]\d{0,8})$/.test(key) && isInert(kidOf(row, 1)) ? Number(key) : undefined;
}

/** Integer keys have one order however they are written, so a table may be made in parts. */
export function joinTable(table: Term): void {
  const parts = table.kids.map(partOf);
  const rows = table.kids.flatMap((row, at) => (parts[at]?.op === 'object' ? parts[at].kids : row));
  const indices = rows.map(indexOf);
  if (indices.includes(undefined) || new Set(indices).size < rows.length) return;
  table.kids.forEach((row, at) => {
    const part = parts[at] && kidOf(row, 0).variable;
    if (part) part.definition = undefined;
  });
  const byIndex = new Map(rows.map((row, at) => [row, indices[at] as number]));
  table.kids = rows.sort((a, b) => (byIndex.get(a) as number) - (byIndex.get(b) as number));
}
