import type { ParsedSource } from '../../code/parse.ts';
import { type Node, STATEMENT_LISTS, childrenOf } from '../../code/walk.ts';

/** What a rule uses to put new text together from the parts of a node. */
export interface Printer {
  readonly source: ParsedSource;
  /** The node's text, with the rules applied inside it and to it. */
  print(node: Node, parent?: Node): string;
  /** An expression in parentheses, so that it means the same anywhere. The formatter drops them. */
  operand(node: Node): string;
  /** Whether a global such as `undefined` has its usual meaning everywhere in the file. */
  isUnshadowed(name: string): boolean;
}

/** A rewrite that keeps meaning in every program. It gives undefined where it does not apply. */
export interface Rule {
  readonly name: string;
  rewrite(node: Node, printer: Printer, parent?: Node): string | undefined;
}

/** A note to bundlers about the call after it. Anywhere else it would be a false one. */
const ANNOTATION = /^\s*[#@]__(PURE|NO_SIDE_EFFECTS)__\s*$/;

function isListed(parent: Node | undefined): boolean {
  return !parent || STATEMENT_LISTS.has(parent.type);
}

function isStatement(node: Node): boolean {
  return node.type.endsWith('Statement') || node.type.endsWith('Declaration');
}

/** Prints a file from slices of its own text, so that what no rule rewrites stays as it was. */
export class SourcePrinter implements Printer {
  readonly source: ParsedSource;
  private readonly rules: readonly Rule[];
  private readonly shadowed: (name: string) => boolean;
  private readonly printedComments = new Set<number>();

  constructor(source: ParsedSource, rules: readonly Rule[], shadowed: (name: string) => boolean) {
    this.source = source;
    this.rules = rules;
    this.shadowed = shadowed;
  }

  printFile(): string {
    return this.copy(this.source.program, 0, this.source.text.length);
  }

  isUnshadowed(name: string): boolean {
    return !this.shadowed(name);
  }

  operand(node: Node): string {
    return `(${this.print(node)})`;
  }

  print(node: Node, parent?: Node): string {
    for (const rule of this.rules) {
      const rewritten = rule.rewrite(node, this, parent);
      if (rewritten === undefined) continue;
      const comments = this.droppedComments(node);
      if (!isStatement(node)) return comments ? `(${comments}${rewritten})` : rewritten;
      // The statement before may lack its semicolon, and one statement may have become several.
      return isListed(parent) ? `;${comments}${rewritten}` : `{${comments}${rewritten}}`;
    }
    const copied = this.copy(node, node.start, node.end);
    // A parenthesis that a rule put first would continue a line that has no semicolon.
    const mayJoin = copied[0] === '(' && isStatement(node) && isListed(parent);
    return mayJoin ? `;${copied}` : copied;
  }

  private copy(node: Node, start: number, end: number): string {
    let text = '';
    let reached = start;
    for (const child of childrenOf(node).sort((a, b) => a.start - b.start || b.end - a.end)) {
      // A shorthand property's key and value are the same text.
      if (child.start < reached) continue;
      text += this.slice(reached, child.start) + this.print(child, node);
      reached = child.end;
    }
    return text + this.slice(reached, end);
  }

  private slice(start: number, end: number): string {
    if (end - start > 1)
      for (const index of this.commentsIn(start, end)) this.printedComments.add(index);
    return this.source.text.slice(start, end);
  }

  private *commentsIn(start: number, end: number): Generator<number> {
    const { comments } = this.source;
    let low = 0;
    for (let high = comments.length; low < high;) {
      const middle = (low + high) >> 1;
      if ((comments[middle]?.start ?? 0) < start) low = middle + 1;
      else high = middle;
    }
    for (; (comments[low]?.end ?? Infinity) <= end; low++) yield low;
  }

  /** Comments that stood between the parts which a rule took apart. */
  private droppedComments(node: Node): string {
    let text = '';
    for (const index of this.commentsIn(node.start, node.end)) {
      const comment = this.source.comments[index];
      if (!comment || this.printedComments.has(index) || ANNOTATION.test(comment.value)) continue;
      this.printedComments.add(index);
      text += `${this.source.text.slice(comment.start, comment.end)}\n`;
    }
    return text;
  }
}
