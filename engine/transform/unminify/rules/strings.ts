import { stringValueOf } from '../../../code/walk.ts';
import type { Rule } from '../printer.ts';

/** Below this length, a string with line breaks reads better on one line. */
const BLOCK_OF_TEXT = 40;

/** `` `text` `` → `"text"` */
export const plainTemplates: Rule = {
  name: 'plain-templates',
  rewrite(node, _printer, parent) {
    if (node.type !== 'TemplateLiteral' || !parent) return undefined;
    // As a statement of its own, a string could turn into a directive.
    if (['TaggedTemplateExpression', 'ExpressionStatement'].includes(parent.type)) return undefined;
    const value = stringValueOf(node);
    if (value === undefined || !/^[\t\n -~]*$/.test(value)) return undefined;
    return value.includes('\n') && value.length > BLOCK_OF_TEXT ? undefined : JSON.stringify(value);
  },
};

/** `a["name"]` → `a.name` */
export const dotAccess: Rule = {
  name: 'dot-access',
  rewrite(node, printer) {
    if (node.type !== 'MemberExpression' || !node.computed) return undefined;
    const name = stringValueOf(node.property);
    if (!name || !/^[A-Za-z_$][\w$]*$/.test(name) || node.object.type === 'Literal')
      return undefined;
    // An object in parentheses keeps its brackets, since the parentheses are not part of its text.
    const between = printer.source.text.slice(node.object.end, node.property.start);
    if (node.object.start !== node.start || !/^(\?\.)?\[$/.test(between)) return undefined;
    return `${printer.print(node.object, node)}${node.optional ? '?.' : '.'}${name} `;
  },
};
