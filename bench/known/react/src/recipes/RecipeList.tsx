import { useMemo, useState } from 'react';
import { Field } from '@/components/Field';
import { RecipeCard } from './RecipeCard';
import { usePantry } from './store';

export function RecipeList() {
  const { recipes, error } = usePantry();
  const [query, setQuery] = useState('');
  const shown = useMemo(
    () => recipes.filter(({ title }) => title.toLowerCase().includes(query.toLowerCase())),
    [recipes, query],
  );
  return (
    <section className="recipe-list">
      <Field
        label="Search"
        type="search"
        value={query}
        onChange={(event) => setQuery(event.target.value)}
      />
      {error && <p role="alert">Could not load recipes. {error}</p>}
      <ul>
        {shown.map((recipe) => (
          <RecipeCard key={recipe.id} recipe={recipe} />
        ))}
      </ul>
      {shown.length === 0 && <p>No recipe fits.</p>}
    </section>
  );
}
