import ms from 'ms';
import type { Inventory } from '../model/Inventory';
import { element } from '../util/dom';
import { groupBy } from '../util/sequences';
import { View } from '../views/View';

export class ReorderReport extends View {
  constructor(inventory: Inventory) {
    super(inventory, 'reorder-report');
  }

  protected render(): Node[] {
    const bySupplier = groupBy(
      this.inventory.runningLow(),
      ({ data }) => data.supplier?.name ?? 'Any shop',
    );
    const lines: Node[] = [];
    for (const [supplier, items] of bySupplier) {
      const leadDays = Math.max(...items.map(({ data }) => data.supplier?.leadDays ?? 1));
      const wait = ms(leadDays * 24 * 60 * 60 * 1000, { long: true });
      const names = items.map((item) => item.describe()).join('; ');
      lines.push(element('li', {}, `${supplier}, within ${wait}: ${names}`));
    }
    return [element('h2', {}, 'Reorder'), element('ul', {}, ...lines)];
  }
}
