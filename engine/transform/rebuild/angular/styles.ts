// A component's styles are strings in its definition, which the original build minified.
import { type TextEdit, applyTextEdits } from '../../../code/edit.ts';
import { tryParse } from '../../../code/parse.ts';
import { normaliseCss } from '../../../code/style-meaning.ts';
import { type Node, propertyNameOf, stringValueOf, walk } from '../../../code/walk.ts';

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

export function deployedStylesOf(definitions: readonly Node[]): string[] {
  return stylesIn(definitions).map((node) => stringValueOf(node) ?? '');
}

/** A stylesheet that compiles to these scoped rules. */
export function unscope(css: string): string {
  if (rulesOf(css) === '')
    return ':host {\n  /* With no rule at all, its elements would lose their scope attributes. */\n}';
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
  return {
    code: applyTextEdits(code, edits),
    differs: edits.length < Math.max(written.length, deployed.length),
  };
}
