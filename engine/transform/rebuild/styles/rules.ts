// Finds the rules that a source compiles to among those of a deployed stylesheet.
import type { Span } from '../../../code/edit.ts';
import { normaliseCss, ruleSpansIn } from '../../../code/style-meaning.ts';

interface Rule extends Span {
  readonly normal: string;
}

/** How many rules of a source a minifier may have joined to their neighbours. */
const MAX_JOINED = 40;
const CLASS = /\.(-?[a-z_][\w-]*)(?=[^{};]*\{)/gi;

/** Those at the top level that have any effect. */
function rulesIn(css: string): Rule[] {
  return ruleSpansIn(css)
    .map((span) => {
      const text = css.slice(span.start, span.end);
      return { ...span, normal: normaliseCss(text) ?? text };
    })
    .filter(({ normal }) => normal !== '');
}

function headOf({ normal }: Rule): string {
  return normal.replace(/[,{][^]*/, '');
}

function classesIn(rules: readonly Rule[]): string[] {
  return rules.flatMap(({ normal }) => [...normal.matchAll(CLASS)].map(([, name = '']) => name));
}

export class DeployedSheet {
  private readonly text: string;
  private readonly rules: readonly Rule[];
  private readonly claimed = new Set<Rule>();

  constructor(text: string) {
    this.text = text;
    this.rules = rulesIn(text);
  }

  /** The run of rules that says just what `css` does. Each rule is given once. */
  claim(css: string): Span | undefined {
    const [wanted, own] = [normaliseCss(css), rulesIn(css)];
    const head = own[0] && headOf(own[0]);
    for (const [at, first] of this.rules.entries()) {
      if (!wanted || headOf(first) !== head) continue;
      const longest = Math.min(own.length, this.rules.length - at);
      for (let count = longest; count > Math.max(0, longest - MAX_JOINED); count--) {
        const run = this.rules.slice(at, at + count);
        const span = { start: first.start, end: run.at(-1)?.end ?? first.end };
        if (run.some((rule) => this.claimed.has(rule))) continue;
        if (normaliseCss(this.text.slice(span.start, span.end)) !== wanted) continue;
        for (const rule of run) this.claimed.add(rule);
        return span;
      }
    }
    return undefined;
  }

  /** The deployed name of each class of a CSS module, if just one run has its rules. */
  findClasses(css: string): Record<string, string> | undefined {
    const own = rulesIn(css);
    const written = classesIn(own);
    const shapeOf = (rule: Rule | undefined): string | undefined =>
      rule?.normal.replace(CLASS, '.');
    const runs = [...this.rules.keys()]
      .filter((at) => own.every((rule, step) => shapeOf(rule) === shapeOf(this.rules[at + step])))
      .map((at) => classesIn(this.rules.slice(at, at + own.length)));
    const telling = runs.filter((run) => run.every((name, at) => name.includes(written[at] ?? '')));
    const [names, second] = runs.length > 1 ? telling : runs;
    if (!names || second) return undefined;
    const pairs = written.map((name, at) => [name, names[at] ?? name] as const);
    return Object.fromEntries(pairs.filter(([name, deployed]) => name !== deployed));
  }
}
