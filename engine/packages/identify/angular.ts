// Angular's packages ship declarations, which the app's build compiles. Only some of their words last.
import { type Node, propertyNameOf } from '../../code/walk.ts';

const DECLARE = 'ɵɵngDeclare';

const DROPPED = new Set(
  `minVersion version ngImport isStandalone usesInheritance usesOnChanges host listeners properties
  attributes class attr style selector deps target token optional self skipSelf isInline kind Directive
  Component Injectable NgModule Pipe classPropertyName publicName isSignal isRequired transformFunction
  propertyName predicate descendants first $event`.split(/\s+/),
);

export function mayHaveDeclarations(text: string): boolean {
  return text.includes(DECLARE);
}

/** What a call declares: `Directive`, `Factory` and so on. */
export function declaredKindOf(node: Node): string | undefined {
  const name = node.type === 'CallExpression' ? propertyNameOf(node.callee) : undefined;
  return name?.startsWith(DECLARE) ? name.slice(DECLARE.length) : undefined;
}

/** Selectors and bindings are compiled to their parts. */
export function compiledWordsOf(word: string): string[] {
  return word
    .split(/[^\p{L}\w$-]+/u)
    .filter((part) => !DROPPED.has(part) && !/^(\d|ɵɵ)/.test(part));
}
