import clsx from 'clsx';
import { Suspense, lazy, useEffect } from 'react';
import bowl from '@/assets/bowl.svg';
import { ErrorBoundary } from '@/components/ErrorBoundary';
import { useHashRoute } from '@/hooks/useHashRoute';
import { RecipeForm } from '@/recipes/RecipeForm';
import { RecipeList } from '@/recipes/RecipeList';
import { usePantry } from '@/recipes/store';

const ShoppingList = lazy(() => import('@/shopping/ShoppingList'));

const TABS = [
  { route: 'recipes', label: 'Recipes' },
  { route: 'new', label: 'Add a recipe' },
  { route: 'shopping', label: 'Shopping list' },
];

export function App() {
  const route = useHashRoute('recipes');
  const load = usePantry((state) => state.load);
  useEffect(() => {
    load('/data/recipes.json');
  }, [load]);

  return (
    <>
      <header>
        <img src={bowl} alt="" width={32} height={32} />
        <h1>Pantry</h1>
        <nav>
          {TABS.map((tab) => (
            <a
              key={tab.route}
              href={`#${tab.route}`}
              className={clsx({ current: tab.route === route })}
            >
              {tab.label}
            </a>
          ))}
        </nav>
      </header>
      <ErrorBoundary>
        {route === 'recipes' && <RecipeList />}
        {route === 'new' && <RecipeForm />}
        {route === 'shopping' && (
          <Suspense fallback={<p>Loading the list…</p>}>
            <ShoppingList />
          </Suspense>
        )}
      </ErrorBoundary>
      <button onClick={() => load('/data/seasonal.json')}>Load seasonal recipes</button>
    </>
  );
}
