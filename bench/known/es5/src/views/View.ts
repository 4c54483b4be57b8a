import type { Inventory } from '../model/Inventory';
import { element } from '../util/dom';

export abstract class View {
  private readonly root: HTMLElement;

  constructor(
    protected readonly inventory: Inventory,
    className: string,
  ) {
    this.root = element('section', { className });
  }

  protected abstract render(): Node[];

  protected refresh = (): void => {
    this.root.replaceChildren(...this.render());
  };

  mount(): HTMLElement {
    this.inventory.events.on('change', this.refresh);
    this.refresh();
    return this.root;
  }
}
