import { useState } from 'react';
import { formatWeight } from '@/lib/format';
import { type Recipe, usePantry } from '@/recipes/store';

function totalIngredients(recipes: Recipe[], people: number): [string, number][] {
  const totals = new Map<string, number>();
  for (const { ingredients, serves } of recipes) {
    for (const { name, grams } of ingredients) {
      totals.set(name, (totals.get(name) ?? 0) + (grams * people) / serves);
    }
  }
  return [...totals].sort(([first], [second]) => first.localeCompare(second));
}

export default function ShoppingList() {
  const { recipes, planned } = usePantry();
  const [people, setPeople] = useState(4);
  const rows = totalIngredients(
    recipes.filter(({ id }) => planned.includes(id)),
    people,
  );
  return (
    <section>
      <h2>Shopping list</h2>
      <button onClick={() => setPeople(people + 1)}>Cooking for {people}</button>
      <table>
        <tbody>
          {rows.map(([name, grams]) => (
            <tr key={name}>
              <th>{name}</th>
              <td>{formatWeight(grams)}</td>
            </tr>
          ))}
        </tbody>
      </table>
    </section>
  );
}
