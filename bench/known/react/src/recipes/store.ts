import { create } from 'zustand';

export interface Recipe {
  id: number;
  title: string;
  minutes: number;
  serves: number;
  tags?: string[];
  ingredients: { name: string; grams: number }[];
}

interface Pantry {
  recipes: Recipe[];
  planned: number[];
  error: string | null;
  load(url: string): Promise<void>;
  add(recipe: Omit<Recipe, 'id'>): void;
  togglePlanned(id: number): void;
}

async function fetchRecipes(url: string): Promise<Recipe[]> {
  const response = await fetch(url);
  if (!response.ok) throw new Error(`The server answered ${response.status}`);
  return response.json();
}

export const usePantry = create<Pantry>((set) => ({
  recipes: [],
  planned: [1],
  error: null,
  async load(url) {
    try {
      set({ recipes: await fetchRecipes(url), error: null });
    } catch (error) {
      set({ error: (error as Error).message ?? 'Unknown error' });
    }
  },
  add: (recipe) =>
    set(({ recipes }) => ({ recipes: [...recipes, { ...recipe, id: recipes.length + 1 }] })),
  togglePlanned: (id) =>
    set(({ planned }) => ({
      planned: planned.includes(id) ? planned.filter((other) => other !== id) : [...planned, id],
    })),
}));
