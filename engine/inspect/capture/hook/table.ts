/**
 * A list that is copied on the first write after it was shared. A draw can so keep the whole
 * state as it stood for the price of a pointer.
 */
export class Table<Value> {
  private values: (Value | undefined)[] = [];
  private shared = false;

  get(slot: number): Value | undefined {
    return this.values[slot];
  }

  set(slot: number, value: Value | undefined): void {
    if (this.values[slot] === value) return;
    if (this.shared) {
      this.values = this.values.slice();
      this.shared = false;
    }
    this.values[slot] = value;
  }

  share(): Shared<Value> {
    this.shared = true;
    return this.values;
  }
}

export type Shared<Value> = readonly (Value | undefined)[];

/** Gives each key a slot of a table. */
export class Slots<Key> {
  readonly keys: Key[] = [];
  private readonly slots = new Map<Key, number>();

  of(key: Key): number {
    let slot = this.slots.get(key);
    if (slot === undefined) {
      slot = this.keys.push(key) - 1;
      this.slots.set(key, slot);
    }
    return slot;
  }

  entries<Value>(values: Shared<Value>): [Key, Value][] {
    return this.keys.flatMap((key, slot) => {
      const value = values[slot];
      return value === undefined ? [] : [[key, value] as [Key, Value]];
    });
  }
}
