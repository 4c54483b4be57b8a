// Only the loader may read a module's exports, so no import would show a wrong one.
import { bindingOf } from '../../../code/bindings.ts';
import { parentOf } from '../../../code/parents.ts';
import { type Node, propertyNameOf } from '../../../code/walk.ts';
import type { Packing } from '../../../workspace/build/module-map.ts';
import { idOf } from '../../modules/tables/find.ts';
import { offersDefinedBy, offersIn } from '../../modules/tables/glue.ts';
import { exportsAs } from '../fit/exports.ts';
import type { TableLinker } from './link.ts';
import type { Unit } from './units.ts';

type Call = Node & { type: 'CallExpression' };

function callsOn(owner: Node | undefined, method: string): Call[] {
  return (bindingOf(owner)?.references ?? []).flatMap(({ identifier }) => {
    const member = parentOf(identifier);
    const call = parentOf(member);
    const isCalled = call?.type === 'CallExpression' && call.callee === member;
    return isCalled && propertyNameOf(call.callee) === method ? [call] : [];
  });
}

/** What a factory gives the loader for one of its modules, by key. */
function offeredBy({ factory }: Unit, { bundler, id }: Packing): Map<string, Node> {
  const [context, exports, load] = factory?.params ?? [];
  const offers =
    bundler === 'turbopack'
      ? callsOn(context, 's')
          .filter((call) => String(idOf(call.arguments[1]) ?? id) === String(id))
          .flatMap((call) => offersIn(call.arguments[0]))
      : callsOn(load, 'd')
          .filter((call) => bindingOf(call.arguments[0]) === bindingOf(exports))
          .flatMap(offersDefinedBy);
  return new Map(offers.flatMap((offer) => (offer ? [[offer.key, offer.value]] : [])));
}

/** The first export that is not what the deployed factory gives in its place, as `name of file`. */
export function findWrongExport({ pool, lifted }: TableLinker, unit: Unit): string | undefined {
  for (const [file, { source, keys }] of unit.faces ?? []) {
    const copy = pool.copiesOf(source).find(({ bundle }) => bundle === unit.deployed.bundle);
    const pairing = copy && pool.pairingOf(copy);
    const offered = offeredBy(unit, lifted.packings[file] as Packing);
    for (const [name, key] of keys) {
      const value = offered.get(key);
      if (!pairing || !value || !exportsAs(pairing, name, value))
        return `${name} of ${source.path}`;
    }
  }
  return undefined;
}
