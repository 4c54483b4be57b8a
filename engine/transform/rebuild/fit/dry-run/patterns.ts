// Whatever a value can be stored in.
import { bindingOf } from '../../../../code/bindings.ts';
import type { Node } from '../../../../code/walk.ts';
import { unwrap } from '../leaves.ts';
import { globalNamed, itemAt, itemsFrom, read, spreadOf, without, write } from './members.ts';
import type { Run } from './run.ts';
import type { Value } from './values.ts';
import { writeVariable } from './variables.ts';

/** The key of a member or property. Minifiers rename private ones. */
export function keyAt(run: Run, key: Node, isComputed: boolean): Value {
  if (key.type === 'PrivateIdentifier') return '#';
  return !isComputed && key.type === 'Identifier' ? key.name : run.evaluate(key);
}

/** Gives the parameters of a function, or the elements of an array pattern, their values. */
export function storeEach(
  run: Run,
  targets: readonly (Node | null)[],
  items: readonly Value[],
): void {
  for (const [at, target] of targets.entries()) {
    if (target?.type === 'RestElement') store(run, target.argument, itemsFrom(run, items, at));
    else if (target) store(run, target, itemAt(run, items, at));
  }
}

export function store(run: Run, pattern: Node, value: Value): void {
  const target = unwrap(pattern);
  switch (target.type) {
    case 'Identifier': {
      const binding = bindingOf(target);
      if (binding) return writeVariable(run, binding, value);
      return write(run, globalNamed(run, 'globalThis'), target.name, value);
    }
    case 'MemberExpression':
      return write(
        run,
        run.evaluate(target.object),
        keyAt(run, target.property, target.computed),
        value,
      );
    case 'TSParameterProperty':
      return store(run, target.parameter, value);
    case 'AssignmentPattern':
      run.node = target;
      return store(run, target.left, run.is(undefined, value) ? run.evaluate(target.right) : value);
    case 'ArrayPattern':
      return storeEach(run, target.elements, spreadOf(run, value));
    case 'ObjectPattern': {
      const keys: Value[] = [];
      for (const property of target.properties) {
        if (property.type === 'RestElement')
          return store(run, property.argument, without(run, value, keys));
        keys.push(keyAt(run, property.key, property.computed));
        store(run, property.value, read(run, value, keys.at(-1)));
      }
    }
  }
}
