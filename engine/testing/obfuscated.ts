/** A program with the shapes that an obfuscator rewrites. `report()` tells all that it did. */
export const SHOP_PROGRAM = `
function report() {
  var events = [];
  function note(text) { events.push(text); return events.length; }
  class Basket {
    constructor(owner) { this.owner = owner; this.lines = []; }
    get size() { return this.lines.length; }
    add(name, quantity = 1) {
      var line = { name: name, quantity: quantity, label: 'one ' + name };
      var isValid = quantity > 0 && name;
      note('adding ' + name);
      if (!isValid) throw new RangeError('Not a quantity: ' + quantity);
      this.lines.push(line);
      return this;
    }
  }
  function total(basket, rate) {
    var sum = 0;
    var prices = { apple: 1.25, bread: 3, cheese: -7.5e-1 };
    for (const { name, quantity } of basket.lines) {
      switch (name) {
        case 'bread': if (quantity > 2) continue;
        default: sum += prices[name] * quantity;
      }
    }
    var tax = sum * rate;
    note(\`tax is \${tax} for \${basket.owner}\`);
    return (sum + tax).toFixed(2) + ' €';
  }
  const basket = new Basket('the first customer').add('apple', 4).add('bread', 3).add('cheese');
  try { basket.add('nothing', 0); } catch (error) { note(error.message); }
  const either = (a, b) => a || b;
  return [total(basket, 0.2), basket.size, either(0, 'no') && note('both'), 2 ** 10 % 7, events];
}`;
