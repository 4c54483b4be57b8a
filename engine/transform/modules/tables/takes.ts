// Works out what each import takes from its module, from how the code uses it.
import { type Binding } from '../../../code/bindings.ts';
import { parentOf } from '../../../code/parents.ts';
import { type Node, propertyNameOf } from '../../../code/walk.ts';
import { refuse } from '../../vendor/rewrite/module-edits.ts';
import { loaderMember } from './links.ts';
import type { Require } from './requires.ts';

/** What a module offers to those that import it. */
export type Face =
  | { readonly kind: 'module'; readonly keys: ReadonlySet<string> }
  | { readonly kind: 'value' }
  | { readonly kind: 'common'; readonly isFlagged: boolean };

export interface Takes {
  /** By key, the expressions that become its name. */
  readonly named: ReadonlyMap<string, readonly Node[]>;
  /** The uses of the module as an object, which is then its namespace or its default export. */
  readonly whole: readonly Node[];
  readonly wholeIs: '*' | 'default';
  /** Code for the default export, and for calling it, with `<%module%>` and `<%default%>` in it. */
  readonly spellings: { default?: string; call?: string };
}

function isCallee(node: Node): boolean {
  const parent = parentOf(node);
  if (parent?.type === 'TaggedTemplateExpression') return parent.tag === node;
  return parent?.type === 'CallExpression' && parent.callee === node;
}

function isChanged(node: Node): boolean {
  const parent = parentOf(node);
  if (!parent) return false;
  if (parent.type === 'UnaryExpression') return parent.operator === 'delete';
  if (parent.type === 'Property')
    return parentOf(parent)?.type === 'ObjectPattern' && parent.value === node;
  const isLeft =
    /^(Assignment|For(In|Of))/.test(parent.type) && 'left' in parent && parent.left === node;
  return isLeft || /^(UpdateExpression|ArrayPattern|RestElement)$/.test(parent.type);
}

/** What a name can replace: the member, or the `(0, member)` that calls it. Undefined where none can. */
export function replaceable(member: Node): Node | undefined {
  const isOptional = member.type === 'MemberExpression' && member.optional;
  if (isOptional || isCallee(member) || isChanged(member)) return undefined;
  const parent = parentOf(member);
  const [zero, second, ...more] = parent?.type === 'SequenceExpression' ? parent.expressions : [];
  const isIndirect = zero?.type === 'Literal' && second === member && more.length === 0;
  return isIndirect && isCallee(parent as Node) ? parent : member;
}

function readsOf(binding: Binding | undefined): Node[] {
  return binding?.references.filter(({ init }) => !init).map(({ identifier }) => identifier) ?? [];
}

/** `require.n(module)()`, written out at a use. */
function defaultAround(use: Node): Node | undefined {
  const getter = parentOf(use);
  if (getter?.type !== 'CallExpression' || loaderMember(getter.callee) !== 'n') return undefined;
  const call = parentOf(getter);
  return call?.type === 'CallExpression' && isCallee(getter) && call.arguments.length === 0
    ? call
    : undefined;
}

/** `isGlue` tells the uses that go with the statements which imports replace. */
export function takesOf(require: Require, face: Face, isGlue: (use: Node) => boolean): Takes {
  const { link, object, getter, isWrapped, units } = require;
  const uses = units.length === 0 ? [link.node] : readsOf(object).filter((use) => !isGlue(use));
  const named = new Map<string, Node[]>();
  const spellings: Takes['spellings'] = {};
  const take = (key: string, node: Node): void =>
    void named.set(key, [...(named.get(key) ?? []), node]);
  const takeDefault = (node: Node, code: string): void => {
    const role = isCallee(node) ? 'call' : 'default';
    if ((spellings[role] ??= code) !== code) refuse('it reads one default import in two ways');
    take('default', node);
  };
  for (const use of readsOf(getter)) {
    const node = parentOf(use) as Node;
    takeDefault(
      replaceable(node) ?? node,
      node.type === 'CallExpression' ? '<%default%>()' : '<%default%>.a',
    );
  }

  const isRaw = !isWrapped && link.kind === 'require';
  const members: [string, Node, Node][] = [];
  const whole: Node[] = [];
  for (const use of uses) {
    const member = parentOf(use) as Node;
    const around = defaultAround(use);
    const key =
      member.type === 'MemberExpression' && member.object === use
        ? propertyNameOf(member)
        : undefined;
    const isOffered =
      key !== undefined &&
      (face.kind === 'module'
        ? face.keys.has(key)
        : face.kind === 'common' || (!isRaw && key === 'default'));
    const node = isOffered && replaceable(member);
    if (around) takeDefault(around, 'require.n(<%module%>)()');
    else if (node && !(key === 'default' && getter)) members.push([key, node, use]);
    else whole.push(use);
  }
  const hasDefault = named.has('default') || members.some(([key]) => key === 'default');
  const isPlainObject = face.kind === 'value' || (face.kind === 'common' && !face.isFlagged);
  const wholeIs = isRaw && isPlainObject && !hasDefault && whole.length > 0 ? 'default' : '*';
  const isOnlyDefault =
    isWrapped && whole.length === 0 && members.every(([key]) => key === 'default');
  for (const [key, node, use] of members) {
    // Beside `React.createElement(…)`, people write `React.Fragment`.
    const staysMember =
      whole.length > 0 &&
      node.type === 'MemberExpression' &&
      face.kind !== 'module' &&
      key !== 'default';
    if (staysMember) whole.push(use);
    else if (key !== 'default') take(key, node);
    else if (isOnlyDefault) takeDefault(node, '<%default%>.default');
    else if (face.kind === 'module') take(key, node);
    else takeDefault(node, '<%module%>.default');
  }
  if (wholeIs === 'default' && face.kind === 'common') spellings.default = '<%module%>';
  if (spellings.call !== undefined && (spellings.default ??= spellings.call) === spellings.call)
    delete spellings.call;
  return { named, whole, wholeIs, spellings };
}
