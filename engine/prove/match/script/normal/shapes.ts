// Small terms as text, so that a rule can say in one line what it looks for.
import { type Term, stringOf } from '../term.ts';

const MAX_DEPTH = 12;

export class Shapes {
  /** The first reference to each variable. They are written `$0`, `$1` and so on. */
  readonly named: Term[] = [];
  /** How often each has been met. */
  readonly counts: number[] = [];
  private readonly wordFor: ((found: Term) => string | undefined) | undefined;

  /** `wordFor` may give a word to stand for a whole term. */
  constructor(wordFor?: (found: Term) => string | undefined) {
    this.wordFor = wordFor;
  }

  /** It leaves out whether a write is strict, so a pattern may hold only writes that cannot fail. */
  of(found: Term, depth = 0): string {
    const { op, kids, variable, detail } = found;
    const word = this.wordFor?.(found);
    if (word !== undefined) return word;
    if (variable) {
      const known = this.named.findIndex((one) => one.variable === variable);
      const index = known < 0 ? this.named.push(found) - 1 : known;
      this.counts[index] = (this.counts[index] ?? 0) + 1;
      return `$${index}`;
    }
    if (depth > MAX_DEPTH || detail?.routine) return '…';
    const text = stringOf(found);
    if (text !== undefined) return JSON.stringify(text);
    const name = op.replace(/^#(number|undefined|boolean|object) | strict$/, '');
    return kids.length > 0 ? `${name}(${kids.map((kid) => this.of(kid, depth + 1))})` : name;
  }
}
