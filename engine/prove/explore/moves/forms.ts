// Filling a form in, and then again with one value changed.
import type { Step } from '../../../protocol/scenario.ts';
import type { Clue } from '../clues.ts';
import type { Field, Form } from '../survey/api.ts';
import { type Move, RANK, moveOf } from './move.ts';
import { likelyValue, otherValues } from './values.ts';

function entering({ type, target, label }: Field, value: string): Step {
  return type === 'select'
    ? { do: 'select', target, value, label }
    : { do: 'fill', target, text: value, label };
}

function submitting({ submit, fields }: Form): Step[] {
  if (submit) return [{ do: 'click', target: submit.target, label: submit.label }];
  return fields.at(-1)?.type === 'select' ? [] : [{ do: 'key', key: 'Enter' }];
}

function filled(form: Form, values: readonly string[], needs?: string): Move {
  const { fields, boxes, submit, isAimed } = form;
  const steps = [
    ...fields.map((field, index) => entering(field, values[index] ?? '')),
    ...boxes.map(({ target, label }): Step => ({ do: 'click', target, label })),
    ...submitting(form),
  ];
  const words = [submit?.label ?? [], ...fields.map((field) => field.words)].flat();
  const key = JSON.stringify([fields.map(({ target }) => target), values]);
  const vary = (clues: readonly Clue[]): Move[] =>
    fields.flatMap((field, index) =>
      otherValues(field, clues).map(({ value, isAimed: isOfAim }, place) => ({
        ...filled(form, values.with(index, value), needs ?? key),
        kind: `value ${field.kind}${isOfAim ? ' aimed' : ''}`,
        rank: RANK.variation - place / 2,
        isAimed: isOfAim,
      })),
    );
  const move = {
    key,
    kind: `form ${fields[0]?.kind}`,
    rank: RANK.form,
    steps,
    isAimed,
    needs,
    words,
    vary,
  };
  return { ...move, boxes: boxes.map(({ target }) => target) };
}

export function formMoves(form: Form): Move[] {
  const typed = form.fields.findLast(({ type }) => type !== 'select');
  const whole = filled(form, form.fields.map(likelyValue));
  if (!typed || !form.submit) return [whole];
  // Its button need not be the one that takes the text.
  const steps: Step[] = [entering(typed, likelyValue(typed)), { do: 'key', key: 'Enter' }];
  return [whole, moveOf(`enter ${typed.kind}`, RANK.surroundings, steps)];
}

/** The steps that are left to do, given what the form holds. */
export function withoutNeedless({ steps, boxes = [] }: Move, forms: readonly Form[]): Step[] {
  const values = new Map(
    forms.flatMap(({ fields }) => fields.map(({ target, value }) => [target, value])),
  );
  const unticked = new Set(forms.flatMap((form) => form.boxes.map(({ target }) => target)));
  return steps.filter((step, index) => {
    if (step.do === 'click')
      return !boxes.includes(String(step.target)) || unticked.has(String(step.target));
    // A key goes to the field that was filled last.
    if (index === steps.length - 1 || steps[index + 1]?.do === 'key') return true;
    if (step.do === 'fill') return values.get(step.target) !== step.text;
    return step.do !== 'select' || values.get(step.target) !== step.value;
  });
}
