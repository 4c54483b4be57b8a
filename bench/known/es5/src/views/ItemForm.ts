import type { Inventory } from '../model/Inventory';
import { Item } from '../model/Item';
import { element } from '../util/dom';
import { View } from './View';

export class ItemForm extends View {
  private problems: string[] = [];
  private readonly inputs = ['SKU', 'Name', 'Quantity'].map((placeholder) =>
    element('input', { placeholder }),
  );

  constructor(inventory: Inventory) {
    super(inventory, 'item-form');
  }

  private *validate(sku: string, name: string, quantity: number): Generator<string> {
    if (!Item.SKU_PATTERN.test(sku)) yield 'A SKU looks like ABC-123.';
    else if (this.inventory.has(sku)) yield `${sku} is already in stock.`;
    if (name === '') yield 'Give the item a name.';
    if (!(quantity > 0)) yield 'The quantity must be above zero.';
  }

  private submit(event: Event): void {
    event.preventDefault();
    const [sku, name, quantity] = this.inputs.map(({ value }) => value.trim());
    this.problems = [...this.validate(sku, name, Number(quantity))];
    if (this.problems.length > 0) return this.refresh();
    this.inventory.add(new Item({ sku, name, quantity: Number(quantity), minimum: 10 }));
  }

  protected render(): Node[] {
    return [
      element(
        'form',
        { onsubmit: (event) => this.submit(event) },
        ...this.inputs,
        element('button', {}, 'Add item'),
      ),
      ...this.problems.map((problem) => element('p', { className: 'item-form__problem' }, problem)),
    ];
  }
}
