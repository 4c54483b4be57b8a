import type { Inventory } from '../model/Inventory';
import { type Item, StockLevel } from '../model/Item';
import { element } from '../util/dom';
import { pagesOf } from '../util/sequences';
import { View } from './View';

const PAGE_SIZE = 3;

export class StockTable extends View {
  private pageIndex = 0;

  constructor(inventory: Inventory) {
    super(inventory, 'stock-table');
  }

  protected render(): Node[] {
    const pages = [...pagesOf(this.inventory.all(), PAGE_SIZE)];
    const rows = (pages[this.pageIndex] ?? []).map((item) => this.renderRow(item));
    const turnPage = () => {
      this.pageIndex = (this.pageIndex + 1) % Math.max(1, pages.length);
      this.refresh();
    };
    return [
      element('table', {}, ...rows),
      element('button', { onclick: turnPage }, `Page ${this.pageIndex + 1} of ${pages.length}`),
    ];
  }

  private renderRow(item: Item): HTMLElement {
    const { sku, quantity } = item.data;
    const takeOne = element('button', { onclick: () => this.inventory.take(sku) }, 'Take one');
    const cells = [item.describe(), String(quantity), takeOne].map((cell) =>
      element('td', {}, cell),
    );
    return element('tr', { className: item.level === StockLevel.Healthy ? '' : 'low' }, ...cells);
  }
}
