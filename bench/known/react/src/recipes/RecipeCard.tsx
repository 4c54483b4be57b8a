import clsx from 'clsx';
import { formatDuration } from '@/lib/format';
import styles from './RecipeCard.module.css';
import { type Recipe, usePantry } from './store';

export function RecipeCard({ recipe }: { recipe: Recipe }) {
  const isPlanned = usePantry((state) => state.planned.includes(recipe.id));
  const togglePlanned = usePantry((state) => state.togglePlanned);
  return (
    <li className={clsx(styles.card, isPlanned && styles.planned)}>
      <h2>{recipe.title}</h2>
      <p>
        {formatDuration(recipe.minutes)}, serves {recipe.serves}
      </p>
      {recipe.tags?.map((tag) => (
        <span key={tag} className={styles.tag}>
          {tag}
        </span>
      ))}
      <button onClick={() => togglePlanned(recipe.id)}>{isPlanned ? 'Drop' : 'Plan'}</button>
    </li>
  );
}
