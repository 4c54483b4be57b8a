import { parentOf } from '../../../../code/parents.ts';
import { type Node, stringValueOf } from '../../../../code/walk.ts';
import { memoize } from '../../../../support/memo.ts';
import { requestedBy } from '../js/standard-calls.ts';
import type { Rule, ScriptContext } from '../rule.ts';

const WEBGL2 = 'api.HTMLCanvasElement.getContext.webgl2_context';
const EXTENSION = /^(ANGLE|EXT|KHR|NV|OES|OVR|WEBGL)_\w+$/;

const hasWebgl1Fallback = memoize(({ text }: ScriptContext) =>
  /(["'`])(experimental-)?webgl\1/.test(text),
);

/** A name that reaches `getContext` or `getExtension` through a list or a helper. */
function indirectName(node: Node, context: ScriptContext): void {
  const name = stringValueOf(node) ?? '';
  if (name !== 'webgl2' && !EXTENSION.test(name)) return;
  const parent = parentOf(node);
  if (parent?.type === 'CallExpression' && requestedBy(parent)) return;
  if (name !== 'webgl2') {
    context.use(`api.${name}`, node, { isPossible: true, doubt: 'indirect' });
  } else if (parent?.type !== 'BinaryExpression' && parent?.type !== 'SwitchCase') {
    const guard = hasWebgl1Fallback(context) ? 'fallback' : undefined;
    context.use(WEBGL2, node, { isPossible: true, guard });
  }
}

/** Canvas contexts and WebGL extensions. */
export const webgl: Rule = {
  id: 'js/webgl',
  script: {
    Literal: indirectName,
    TemplateLiteral: indirectName,
    CallExpression(node, context) {
      const key = requestedBy(node)?.key;
      if (!key) return;
      if (key.endsWith('_context')) {
        // A test for null with nothing to fall back on only makes the failure a polite one.
        const hasFallback = key === WEBGL2 && hasWebgl1Fallback(context);
        context.use(key, node, { guard: hasFallback ? 'fallback' : undefined });
      } else {
        const isHandedOn = /^(Return|Arrow|Call|Array)/.test(parentOf(node)?.type ?? '');
        context.use(key, node, { isNullable: true, doubt: isHandedOn ? 'indirect' : undefined });
      }
    },
  },
};
