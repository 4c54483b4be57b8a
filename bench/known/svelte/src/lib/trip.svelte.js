import { sumOf } from './money.js';

class Trip {
  members = $state([]);
  expenses = $state([]);
  error = $state('');
  #nextId = 100;

  get balances() {
    const shares = sumOf(this.expenses).distribute(this.members.length);
    return this.members.map((member, index) => {
      const paid = sumOf(this.expenses.filter(({ paidBy }) => paidBy === member));
      return { member, amount: paid.subtract(shares[index]).value };
    });
  }

  async load(url) {
    try {
      const response = await fetch(url);
      if (!response.ok) throw new Error(`status ${response.status}`);
      const { members, expenses = [] } = await response.json();
      this.members = members;
      this.expenses = expenses;
    } catch (cause) {
      this.error = `That trip could not be opened: ${cause.message}`;
    }
  }

  add(expense) {
    this.expenses.push({ id: this.#nextId++, ...expense });
  }

  remove(id) {
    this.expenses = this.expenses.filter((expense) => expense.id !== id);
  }
}

export const trip = new Trip();
