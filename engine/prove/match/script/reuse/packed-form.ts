// A normal form as bytes. Terms, which are many and deeply nested, become rows of integers. V8 writes
// all the rest, so a new field of a variable, a routine or a detail needs no code here.
import v8 from 'node:v8';
import {
  type Detail,
  type NormalForm,
  type Routine,
  type Term,
  type Variable,
  term,
} from '../term.ts';

/** What a variable holds in the place of a term while it is written. */
interface Numbered {
  definition: unknown;
  firstUse: unknown;
}

interface Packed {
  readonly form: Omit<NormalForm, 'text' | 'body'>;
  /** For each term, the body first: op, start, end, variable, declares, detail, and number of kids. */
  readonly rows: Int32Array;
  readonly kids: Int32Array;
  readonly ops: readonly string[];
  readonly variables: readonly Variable[];
  readonly details: readonly Detail[];
}

const ROW_LENGTH = 7;

class Numbering<Item> {
  readonly items: Item[] = [];
  private readonly numbers = new Map<Item, number>();

  /** -1 stands for none. */
  of(item: Item | undefined): number {
    if (item === undefined) return -1;
    let number = this.numbers.get(item);
    if (number === undefined) this.numbers.set(item, (number = this.items.push(item) - 1));
    return number;
  }
}

export function packForm({ text: _text, body, ...form }: NormalForm): Uint8Array {
  const [terms, variables] = [new Numbering<Term>(), new Numbering<Variable>()];
  const [ops, details] = [new Numbering<string>(), new Numbering<Detail>()];
  const routines = new Numbering<Routine>();
  const [rows, kids]: [number[], number[]] = [[], []];
  terms.of(body);
  routines.of(form.top);
  const next = { term: 0, variable: 0, routine: 0 };
  for (;;) {
    if (next.term < terms.items.length) {
      const found = terms.items[next.term++] as Term;
      const { op, start, end, variable, declares, detail } = found;
      rows.push(ops.of(op), start, end, variables.of(variable), Number(declares));
      rows.push(details.of(detail), found.kids.length);
      for (const kid of found.kids) kids.push(terms.of(kid));
      routines.of(detail?.routine);
    } else if (next.variable < variables.items.length) {
      const { definition, firstUse, owner } = variables.items[next.variable++] as Variable;
      terms.of(definition);
      terms.of(firstUse);
      routines.of(owner);
    } else if (next.routine < routines.items.length) {
      const { defined, openedInto } = routines.items[next.routine++] as Routine;
      for (const variable of defined) variables.of(variable);
      routines.of(openedInto);
    } else break;
  }

  for (const variable of variables.items) {
    (variable as Numbered).definition = terms.of(variable.definition);
    (variable as Numbered).firstUse = terms.of(variable.firstUse);
  }
  try {
    return v8.serialize({
      form,
      rows: Int32Array.from(rows),
      kids: Int32Array.from(kids),
      ops: ops.items,
      variables: variables.items,
      details: details.items,
    } satisfies Packed);
  } finally {
    giveBackTerms(variables.items, terms.items);
  }
}

function itemAt<Item>(items: readonly Item[], number: unknown): Item | undefined {
  return number === -1 ? undefined : items[number as number];
}

function giveBackTerms(variables: readonly Variable[], terms: readonly Term[]): void {
  for (const variable of variables) {
    variable.definition = itemAt(terms, variable.definition);
    variable.firstUse = itemAt(terms, variable.firstUse);
  }
}

export function unpackForm(bytes: Uint8Array, text: string): NormalForm {
  const { form, rows, kids, ops, variables, details } = v8.deserialize(bytes) as Packed;
  const terms: Term[] = [];
  for (let at = 0; at < rows.length; at += ROW_LENGTH) {
    const span = { start: rows[at + 1] as number, end: rows[at + 2] as number };
    const made = term(ops[rows[at] as number] as string, span);
    made.variable = itemAt(variables, rows[at + 3]);
    made.declares = rows[at + 4] === 1;
    made.detail = itemAt(details, rows[at + 5]);
    terms.push(made);
  }
  const kidTerms: Term[] = [];
  for (const number of kids) kidTerms.push(terms[number] as Term);
  let nextKid = 0;
  terms.forEach((made, index) => {
    const count = rows[(index + 1) * ROW_LENGTH - 1] as number;
    if (count > 0) made.kids = kidTerms.slice(nextKid, (nextKid += count));
  });
  giveBackTerms(variables, terms);
  return { ...form, text, body: terms[0] as Term };
}
