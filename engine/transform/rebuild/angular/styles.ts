// A component's styles are strings in its definition, which the original build minified.
import { type TextEdit, applyTextEdits } from '../../../code/edit.ts';
import { tryParse } from '../../../code/parse.ts';
import { parentOf } from '../../../code/parents.ts';
import { fieldOf } from '../../../code/values.ts';
import { type Node, propertyNameOf, stringValueOf, walk } from '../../../code/walk.ts';
import { normaliseCss } from '../styles/css.ts';

function stylesIn(roots: readonly Node[]): Node[] {
  const found: Node[] = [];
  for (const root of roots) {
    walk(root, (node) => {
      if (node.type !== 'Property' || propertyNameOf(node) !== 'styles') return true;
      const list = node.value.type === 'ArrayExpression' ? node.value.elements : [];
      for (const one of list) if (one && stringValueOf(one) !== undefined) found.push(one);
      return true;
    });
  }
  return found;
}

function rulesOf(css = ''): string | undefined {
  return normaliseCss(css.replace(/%(COMP|NS)%/g, '$1'));
}

/** The styles that have any rule. */
export function deployedStylesOf(definitions: readonly Node[]): string[] {
  return stylesIn(definitions)
    .map((node) => stringValueOf(node) ?? '')
    .filter((css) => rulesOf(css) !== '');
}

/** A build with maps keeps a style that is only a comment, where any other turns scoping off. */
export function isIdleStyling(node: Node): boolean {
  if (node.type !== 'Property') return false;
  const [key, definition] = [propertyNameOf(node), parentOf(node)];
  const isOff = key === 'encapsulation' && node.value.type === 'Literal' && node.value.value === 2;
  if (!definition || (key !== 'styles' && !isOff) || !fieldOf(definition, 'decls')) return false;
  return deployedStylesOf([definition]).length === 0;
}

/** A stylesheet that compiles to these scoped rules. */
export function unscope(css: string): string {
  return css
    .replace(/\/\*# sourceMappingURL=.*?\*\//g, '')
    .replace(/(?<=%\]) {3,}(?=\S)|(?<=^|[},]) {2,}(?=\S)/g, ' ::ng-deep ')
    .replaceAll('[_nghost-%COMP%]', ':host')
    .replace(/\[_ngcontent-%COMP%\]|_ngcontent-%COMP%_|%NS%/g, '');
}

/** Spells each style as it was deployed, if it has the same rules. `differs` says if any has not. */
export function withDeployedStyles(
  code: string,
  definitions: readonly Node[],
): { code: string; differs: boolean } {
  const outcome = tryParse('definitions.ts', code);
  const written = outcome.ok ? stylesIn([outcome.source.program]) : [];
  const deployed = stylesIn(definitions).map(stringValueOf);
  const edits = written.flatMap((node, at): TextEdit[] => {
    const rules = rulesOf(stringValueOf(node));
    if (rules === undefined || at >= deployed.length || rules !== rulesOf(deployed[at])) return [];
    return [{ start: node.start, end: node.end, text: JSON.stringify(deployed[at]) }];
  });
  return { code: applyTextEdits(code, edits), differs: edits.length < written.length };
}
