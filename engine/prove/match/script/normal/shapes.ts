// Small terms as text, so that a rule can say in one line what it looks for.
import { type Term, stringOf } from '../term.ts';

const MAX_DEPTH = 10;

export class Shapes {
  /** The first reference to each variable. They are written `$0`, `$1` and so on. */
  readonly named: Term[] = [];

  /** It leaves out whether a write is strict, so a pattern may hold only writes that cannot fail. */
  of(found: Term, depth = 0): string {
    const { op, kids, variable, detail } = found;
    if (variable) {
      const index = this.named.findIndex((one) => one.variable === variable);
      return `$${index < 0 ? this.named.push(found) - 1 : index}`;
    }
    if (depth > MAX_DEPTH || detail?.routine) return '…';
    const text = stringOf(found);
    if (text !== undefined) return JSON.stringify(text);
    const name = op.replace(/^#(number|undefined|boolean|object) | strict$/, '');
    return kids.length > 0 ? `${name}(${kids.map((kid) => this.of(kid, depth + 1))})` : name;
  }
}
