export enum StockLevel {
  Empty,
  Low,
  Healthy,
}

export interface ItemData {
  sku: string;
  name: string;
  quantity: number;
  minimum: number;
  expires?: string;
  supplier?: { name: string; leadDays: number };
}

export class Item {
  static readonly SKU_PATTERN = /^[A-Z]{3}-\d{3}$/;

  constructor(public data: ItemData) {}

  get level(): StockLevel {
    const { quantity, minimum } = this.data;
    if (quantity === 0) return StockLevel.Empty;
    return quantity < minimum ? StockLevel.Low : StockLevel.Healthy;
  }

  describe(): string {
    return `${this.data.name} (${this.data.sku})`;
  }

  take(count = 1): void {
    this.data = { ...this.data, quantity: Math.max(0, this.data.quantity - count) };
  }
}

export class PerishableItem extends Item {
  describe(): string {
    return `${super.describe()}, use by ${this.data.expires}`;
  }
}

export function createItem(data: ItemData): Item {
  return data.expires ? new PerishableItem(data) : new Item(data);
}
