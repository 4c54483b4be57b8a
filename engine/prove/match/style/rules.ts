import { tokenTypes as T } from 'css-tree';
import type { Span } from '../../../code/edit.ts';
import {
  type Atom,
  CONDITION,
  KEYWORDS,
  LIST,
  SELECTOR,
  VERBATIM,
  valueOf,
  writeAtoms,
} from './atoms.ts';
import { type Statement, declarationOf, keywordOf, readParts, splitStatements } from './syntax.ts';

/** A rule with all that is nested in it, in normal form. */
export interface Rule extends Span {
  readonly name: string;
  /** The at-rules around it, then the rule. */
  readonly atoms: readonly Atom[];
  readonly key: string;
  /** Where the outermost at-rule around it starts. */
  readonly outerStart: number;
}

type Place = 'sheet' | 'keyframes' | 'rule';

const PRELUDES = new Map([
  ['media', KEYWORDS],
  ['supports', CONDITION],
  ['container', CONDITION],
  ['import', CONDITION],
  ['scope', SELECTOR],
]);
/** At-rules that only set a condition on each rule in them. A layer does so if it has a name. */
const GROUPS = new Set(['media', 'supports', 'container', 'layer', 'starting-style']);

function atRuleOf({ head: [first] }: Statement): string | undefined {
  return first?.type === T.AtKeyword ? keywordOf(first) : undefined;
}

class RuleReader {
  readonly rules: Rule[] = [];
  private readonly text: string;

  constructor(text: string) {
    this.text = text;
  }

  read(statements: readonly Statement[], around: readonly Atom[]): void {
    for (const statement of statements) {
      const { head, block, start, end } = statement;
      const atRule = atRuleOf(statement) ?? '';
      const isGroup = GROUPS.has(atRule) && (atRule !== 'layer' || head.length > 1);
      const inner = isGroup ? splitStatements(block?.children ?? [], 'rules') : [];
      const atoms = [...around];
      if (inner.length > 0) {
        this.writeHead(statement, 'sheet', atoms);
        this.read(inner, [...atoms, { text: 'around', at: block?.start ?? end }]);
        continue;
      }
      this.write(statement, 'sheet', atoms);
      const name = this.text.slice(start, head.at(-1)?.end ?? start).replace(/\s+/g, ' ');
      const key = JSON.stringify(atoms.map(({ text }) => text));
      this.rules.push({ name, atoms, key, start, end, outerStart: around[0]?.at ?? start });
    }
  }

  private write(statement: Statement, place: Place, atoms: Atom[]): void {
    this.writeHead(statement, place, atoms);
    const { block, end } = statement;
    if (block) {
      const atRule = atRuleOf(statement) ?? '';
      const holdsRules = place !== 'rule' && (GROUPS.has(atRule) || atRule === 'scope');
      const innerPlace = atRule.endsWith('keyframes') ? 'keyframes' : holdsRules ? 'sheet' : 'rule';
      const list = innerPlace === 'rule' ? 'declarations' : 'rules';
      atoms.push({ text: 'block', at: block.start });
      for (const inner of splitStatements(block.children ?? [], list)) {
        this.write(inner, innerPlace, atoms);
      }
    }
    atoms.push({ text: block ? 'end of block' : 'end of statement', at: end - 1 });
  }

  private writeHead(statement: Statement, place: Place, atoms: Atom[]): void {
    const { head, block, start } = statement;
    const atRule = atRuleOf(statement);
    const declaration = place === 'rule' && !block ? declarationOf(head) : undefined;
    if (atRule !== undefined) {
      atoms.push({ text: `@${atRule}`, at: start });
      writeAtoms(head.slice(1), PRELUDES.get(atRule) ?? LIST, atoms);
    } else if (declaration) {
      const { name, value } = declaration;
      const isCustom = name.startsWith('--') || name === 'initial-value';
      const spelling = isCustom
        ? this.text.slice(value[0]?.start ?? 0, value.at(-1)?.end ?? 0)
        : undefined;
      atoms.push({ text: `property ${name}`, at: start, spelling });
      writeAtoms(value, valueOf(name), atoms);
    } else if (block && !head.some(({ type }) => type === T.Semicolon)) {
      writeAtoms(head, place === 'keyframes' ? KEYWORDS : SELECTOR, atoms);
    } else if (place === 'rule' && head[0]?.raw === '*' && declarationOf(head.slice(1))) {
      // `*zoom: 1` is for old versions of Internet Explorer.
      writeAtoms(head, valueOf(''), atoms);
    } else writeAtoms(head, VERBATIM, atoms);
  }
}

export function readRules(text: string): Rule[] {
  const reader = new RuleReader(text);
  reader.read(splitStatements(readParts(text), 'rules'), []);
  return reader.rules;
}
