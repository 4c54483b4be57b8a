// Libraries test a function's text against a pattern, to learn whether it is a class or is native.
// Only the answer can reach the app, and the answer can be worked out here.
import vm from 'node:vm';
import { resolveValue } from '../../../../code/values.ts';
import { type Node, propertyNameOf } from '../../../../code/walk.ts';

const TIMEOUT_MS = 200;

/** What `/pattern/.test(text)` gives. Undefined for any other call, or a pattern that keeps a place. */
export function answerOfTest(call: Node, text: string): boolean | undefined {
  if (call.type !== 'CallExpression' || call.callee.type !== 'MemberExpression') return undefined;
  const literal = resolveValue(call.callee.object);
  if (propertyNameOf(call.callee) !== 'test' || !('regex' in literal)) return undefined;
  const { pattern, flags } = literal.regex;
  if (/[gy]/.test(flags)) return undefined;
  try {
    // The pattern is the app's, and could take for ever.
    const context = { pattern, flags, text };
    return vm.runInNewContext('RegExp(pattern, flags).test(text)', context, {
      timeout: TIMEOUT_MS,
    }) as boolean;
  } catch {
    return undefined;
  }
}
