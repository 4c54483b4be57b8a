import { parentOf } from '../../../../code/parents.ts';
import { type ClassNode, isClass, ownerOf, targetOf } from '../../../../code/values.ts';
import { type FunctionNode, type Node, isFunction, propertyNameOf } from '../../../../code/walk.ts';
import { returning } from '../normal/flow.ts';
import { gatherParameters } from '../normal/parameters.ts';
import { resolveThisAliases } from '../normal/this-alias.ts';
import { type Routine, type Term, constant, refTo, term } from '../term.ts';
import { type Lowering, type Place, newRoutine, unknownSyntax, within } from './context.ts';
import { lowerKey, lowerTarget } from './expressions.ts';
import { plainUseOf } from './plain-use.ts';
import { bareResult, hasUseStrict, listOf, lowerBody } from './statements.ts';

export function lowerCallable(lowering: Lowering, node: Node): Term {
  if (isFunction(node)) return lowerFunction(lowering, node);
  return isClass(node) ? lowerClass(lowering, node) : unknownSyntax(node);
}

/** The member that a function is the body of, if it is a method or an accessor. */
function methodOf(node: FunctionNode): Node | undefined {
  const parent = parentOf(node);
  const isInObject = parent?.type === 'Property' && (parent.method || parent.kind !== 'init');
  const isMember = isInObject || parent?.type === 'MethodDefinition';
  return isMember && 'value' in parent && parent.value === node ? parent : undefined;
}

function labelOf(node: FunctionNode): string {
  const parent = parentOf(node);
  const holder = parent?.type === 'AssignmentExpression' ? parent.left : parent;
  const given = node.id?.name ?? targetOf(node)?.name ?? (holder && propertyNameOf(holder));
  return given ?? '(anonymous)';
}

function placeIn(routine: Routine): Partial<Place> {
  return {
    routine,
    isInLoop: false,
    isAsyncGenerator: false,
    labels: [],
    binder: { routine, arrows: 0 },
  };
}

function ownName(lowering: Lowering, node: Node): Term {
  const variable = lowering.variables.ownNameOf(node);
  if (!variable) return term('none', node);
  variable.owner = lowering.place.routine;
  return refTo(variable, node);
}

/** Its kids are its own name, its parameters and its body. */
function lowerFunction(lowering: Lowering, node: FunctionNode): Term {
  const { body, async, generator } = node;
  const isArrow = node.type === 'ArrowFunctionExpression';
  const method = methodOf(node);
  const isConstructor = !isArrow && !method && !async && !generator;
  const routine = newRoutine(labelOf(node), method ?? node, isConstructor);
  routine.plainUse = plainUseOf(node, lowering.reflected.constructedKeys);
  const statements = body?.type === 'BlockStatement' ? body.body : undefined;
  const saysStrict = hasUseStrict(statements ?? []);
  const isStrict = lowering.place.isStrict || saysStrict;
  const { binder } = lowering.place;
  const place = {
    ...placeIn(routine),
    isStrict,
    isAsyncGenerator: async && generator,
    ...(isArrow && { binder: binder && { ...binder, arrows: binder.arrows + 1 } }),
  };
  const kids = within(lowering, place, () => {
    const name = ownName(lowering, node);
    const parameters = node.params.map((one) => lowerTarget(lowering, one, 'bind'));
    const out: Term[] = [];
    if (statements) lowerBody(lowering, statements, out);
    else if (body) routine.returns += returning(lowering.expression(body), body, out);
    const end = { start: node.end - 1, end: node.end };
    out.push(term('end', end, [bareResult(lowering, end)]));
    const head = term('parameters', node, parameters);
    const owner = ownerOf(node);
    const mayLackThis = isClass(owner) && !!owner.superClass;
    if (routine.usesContext && !mayLackThis) resolveThisAliases(routine, parameters, out);
    gatherParameters({
      routine,
      isStrict,
      isGenerator: generator,
      mayLackThis,
      parameters: head,
      body: out,
    });
    return [name, head, listOf(lowering, body ?? node, out)];
  });
  const traits = { async, generator, strict: isStrict, 'own-this': routine.usesContext };
  const words = Object.entries(traits).flatMap(([word, holds]) => (holds ? word : []));
  const made = term(['function', ...words].join(' '), routine, kids);
  const form = `${isArrow ? 'arrow' : method ? 'method' : 'function'} ${saysStrict}`;
  made.detail = { routine, appearance: lowering.reflected.appearanceOf(node, form) };
  return made;
}

function lowerClass(lowering: Lowering, node: ClassNode): Term {
  if (node.decorators?.length) unknownSyntax(node.decorators[0] as Node);
  const kids = within(lowering, { isStrict: true }, () => [
    ownName(lowering, node),
    node.superClass ? lowering.expression(node.superClass) : term('none', node),
    ...node.body.body.map((member) => lowerMember(lowering, member)),
  ]);
  const made = term('class', node, kids);
  made.detail = {
    appearance: lowering.reflected.appearanceOf(node, 'class'),
    isUsedAsFunction: lowering.reflected.isUsedAsFunction(node),
  };
  return made;
}

function lowerMember(lowering: Lowering, node: Node): Term {
  if (node.type === 'StaticBlock') {
    const routine = newRoutine('static', node);
    const out: Term[] = [];
    within(lowering, placeIn(routine), () => lowerBody(lowering, node.body, out));
    const block = term('static-block', node, [listOf(lowering, node, out)]);
    block.detail = { routine };
    return block;
  }
  if (node.type !== 'MethodDefinition' && node.type !== 'PropertyDefinition') unknownSyntax(node);
  if (node.decorators?.length) unknownSyntax(node.decorators[0] as Node);
  const key = lowerKey(lowering, node.key, node.computed);
  const { value } = node;
  const lowered = within(lowering, { binder: { arrows: 0 } }, () =>
    value ? lowering.expression(value) : constant(undefined, node),
  );
  const kind = node.type === 'MethodDefinition' ? node.kind : 'field';
  return term(`${node.static ? 'static' : 'member'} ${kind}`, node, [key, lowered]);
}
