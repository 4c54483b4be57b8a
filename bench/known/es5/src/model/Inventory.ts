import mitt from 'mitt';
import { type Item, StockLevel } from './Item';

export class Inventory {
  readonly events = mitt<{ change: void }>();
  private readonly items = new Map<string, Item>();

  get size(): number {
    return this.items.size;
  }

  has(sku: string): boolean {
    return this.items.has(sku);
  }

  add(...items: Item[]): void {
    for (const item of items) this.items.set(item.data.sku, item);
    this.events.emit('change');
  }

  take(sku: string): void {
    this.items.get(sku)?.take();
    this.events.emit('change');
  }

  *all(): Generator<Item> {
    yield* this.items.values();
  }

  *runningLow(): Generator<Item> {
    for (const item of this.all()) {
      if (item.level !== StockLevel.Healthy) yield item;
    }
  }
}
