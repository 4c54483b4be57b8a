import { type ChangeEvent, type FormEvent, useState } from 'react';
import { Field } from '@/components/Field';
import { usePantry } from './store';

const EMPTY_DRAFT = { title: '', minutes: '', serves: '2' };

type Draft = typeof EMPTY_DRAFT;

function validate({ title, minutes, serves }: Draft): Partial<Draft> {
  const errors: Partial<Draft> = {};
  if (title.trim().length < 3) errors.title = 'Give a title of three letters or more.';
  if (!/^\d+$/.test(minutes)) errors.minutes = 'Give whole minutes.';
  if (Number(serves) < 1 || Number(serves) > 12) errors.serves = 'Between 1 and 12 people.';
  return errors;
}

export function RecipeForm() {
  const add = usePantry((state) => state.add);
  const [draft, setDraft] = useState(EMPTY_DRAFT);
  const [errors, setErrors] = useState<Partial<Draft>>({});

  function handleChange({ target }: ChangeEvent<HTMLInputElement>) {
    setDraft({ ...draft, [target.name]: target.value });
  }

  function handleSubmit(event: FormEvent) {
    event.preventDefault();
    const found = validate(draft);
    setErrors(found);
    if (Object.keys(found).length > 0) return;
    add({
      title: draft.title,
      minutes: Number(draft.minutes),
      serves: Number(draft.serves),
      ingredients: [],
    });
    location.hash = 'recipes';
  }

  return (
    <form className="recipe-form" onSubmit={handleSubmit} noValidate>
      <Field
        label="Title"
        name="title"
        value={draft.title}
        error={errors.title}
        onChange={handleChange}
      />
      <Field
        label="Minutes"
        name="minutes"
        value={draft.minutes}
        error={errors.minutes}
        onChange={handleChange}
      />
      <Field
        label="Serves"
        name="serves"
        type="number"
        value={draft.serves}
        error={errors.serves}
        onChange={handleChange}
      />
      <button type="submit">Save recipe</button>
    </form>
  );
}
