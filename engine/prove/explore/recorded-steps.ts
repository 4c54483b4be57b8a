// What the cockpit's recorder and an import both do to a user's steps before they are saved.
import type { PageSession } from '../../browser/page/session.ts';
import { SIGN_IN } from '../../browser/replay/fields.ts';
import { type Step, describeStep } from '../../protocol/scenario.ts';
import { shorten } from '../../support/text.ts';

/** A recorded back end takes any password, so the user's is not kept. Its form still is. */
export async function withoutPassword({ page, site }: PageSession, step: Step): Promise<Step> {
  if (step.do !== 'type' && step.do !== 'fill') return step;
  if (!site.recording?.answers.some(({ fields }) => SIGN_IN in fields)) return step;
  const field = page.locator(step.do === 'fill' ? step.target : ':focus');
  if ((await field.and(page.locator('input[type=password]')).count()) === 0) return step;
  const text = step.text
    .replace(/\p{Lu}/gu, 'X')
    .replace(/(?!X)\p{L}/gu, 'x')
    .replace(/\d/g, '0')
    .replace(/[^Xx0]/gu, '!');
  return { ...step, text };
}

/** Compares after every action, and gives each state a name of its own. */
export function withStates(steps: readonly Step[]): Step[] {
  const names = new Set<string>();
  const state = (wanted: string): Step => {
    const name = names.has(wanted) ? `${shorten(wanted, 70)} (${names.size})` : wanted;
    names.add(name);
    return { do: 'state', name };
  };
  const acted = steps.slice(0, steps.findLastIndex((step) => step.do !== 'advance') + 1);
  return acted.flatMap((step, index) => {
    if (step.do === 'state') return state(step.name);
    if (step.do === 'advance' || acted[index + 1]?.do === 'state') return step;
    return [step, state(shorten(`${names.size}. ${describeStep(step)}`, 60))];
  });
}
