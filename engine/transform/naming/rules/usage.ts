import { parentOf } from '../../../code/parents.ts';
import type { Node } from '../../../code/walk.ts';
import { type Clue, type Rule, clue } from '../rule.ts';
import { memberName } from '../shapes.ts';
import type { Subject } from '../subject.ts';
import { tableOf } from '../words.ts';

/** Members that few kinds of object have. */
const TELLTALES = tableOf(`
  event: preventDefault stopPropagation clientX clientY keyCode shiftKey ctrlKey currentTarget deltaY
  gl: bindTexture bindBuffer texParameteri createShader getExtension drawArrays useProgram TEXTURE_2D
  gl: getParameter bindFramebuffer uniform1i uniform1f ARRAY_BUFFER
  context: fillRect beginPath fillStyle strokeStyle drawImage lineTo; canvas: getContext toDataURL
  element: classList getBoundingClientRect setAttribute getAttribute appendChild tagName innerHTML
  node: nodeType parentNode childNodes nextSibling firstChild nodeName
  text: charCodeAt charAt substring substr toLowerCase toUpperCase trim split startsWith endsWith replace
  response: statusText arrayBuffer; date: getFullYear getMonth getHours getUTCFullYear getUTCDate
  view: getUint8 getUint16 getUint32 getInt32 getFloat32 setUint32; pattern: exec
  descriptor: enumerable configurable; url: searchParams pathname
  fiber: stateNode memoizedState memoizedProps alternate pendingProps
  camera: projectionMatrix matrixWorldInverse; observer: observe
  renderer: setPixelRatio setAnimationLoop setRenderTarget; geometry: computeVertexNormals computeBoundingSphere
  React: useState useEffect useMemo useRef useCallback useContext useId useReducer forwardRef StrictMode
  React: PureComponent Suspense cloneElement isValidElement; ReactDOM: createRoot hydrateRoot createPortal`);

/** Values of which just these members are used. */
const SHAPES = tableOf(
  'point: x,y; vector: x,y,z; color: b,g,r a,b,g,r; size: height,width; rect: height,width,x,y',
);

/** What is done with a value: its members, being called, being a key. */
export const usage: Rule = {
  id: 'usage',
  ofBinding(subject) {
    if (subject.callable) return undefined;
    const kinds = new Set([...subject.members].map((member) => TELLTALES.get(member)));
    kinds.delete(undefined);
    if (kinds.has('element')) kinds.delete('node');
    if (kinds.has('canvas')) kinds.delete('element');
    const [kind, ...rivals] = kinds;
    if (kind?.startsWith('React') && subject.parameter) return byRole(subject);
    if (!kind && subject.uses.some(readsInput)) return clue('event', 0.8);
    const isSure = /^(gl|event|React|ReactDOM)$/.test(kind ?? '');
    return [rivals.length === 0 ? clue(kind, isSure ? 0.84 : 0.62) : undefined, byRole(subject)];
  },
};

/** `a.target.value`. */
function readsInput(use: Node): boolean {
  const target = parentOf(use);
  if (memberName(target) !== 'target') return false;
  return /^(value|checked|files|valueAsNumber)$/.test(memberName(parentOf(target)) ?? '');
}

function byRole({ uses, parameter, members, binding }: Subject): Clue | undefined {
  const some = (test: (use: Node, parent: Node) => boolean): boolean =>
    uses.some((use) => test(use, parentOf(use) as Node));
  if (
    parameter &&
    some((use, parent) => parent.type === 'CallExpression' && parent.callee === use)
  ) {
    return clue('callback', 0.54);
  }
  const fallback = parentOf(binding.defs[0]?.name);
  if (fallback?.type === 'AssignmentPattern' && fallback.right.type === 'ObjectExpression') {
    return clue('options', 0.6);
  }
  if (members.size > 0) return clue(SHAPES.get([...members].sort().join()), 0.55);
  if (
    some(
      (use, parent) =>
        parent.type === 'BinaryExpression' && parent.operator === 'in' && parent.left === use,
    )
  ) {
    return clue('key', 0.62);
  }
  const isKey = some(
    (use, parent) => parent.type === 'MemberExpression' && parent.property === use,
  );
  if (some((_use, parent) => isSteppedKey(parent))) return clue('offset', 0.58);
  return isKey && some((_use, parent) => isArithmetic(parent)) ? clue('index', 0.56) : undefined;
}

function isArithmetic(node: Node): boolean {
  return (
    node.type === 'UpdateExpression' ||
    (node.type === 'BinaryExpression' && /^([-*<>]|[<>]=)$/.test(node.operator))
  );
}

/** `a + 1` or `a++` between square brackets. */
function isSteppedKey(node: Node): boolean {
  const access = parentOf(node);
  if (access?.type !== 'MemberExpression' || access.property !== node) return false;
  if (node.type !== 'BinaryExpression') return node.type === 'UpdateExpression';
  return (
    node.operator === '+' && node.right.type === 'Literal' && typeof node.right.value === 'number'
  );
}
