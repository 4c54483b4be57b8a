import { EFFECTS_MARK, type Effect, type EffectChannel } from '../api.ts';
import { beginWork } from '../pending.ts';
import { RealPromise, soon } from '../real.ts';
import { MAX_TEXT, describeBytes } from './describe.ts';

type Text = string | Promise<string>;
type Outlet = (effects: Effect[]) => void;

const { stringify } = JSON;
const debug = console.debug.bind(console);

/** Effects leave at once, since a frame may be gone by the next state. */
let outlet: Outlet = (effects) => debug(EFFECTS_MARK + stringify(effects));
let listener: ((line: string) => void) | undefined;
const batch: Effect[] = [];
/** Set while a blob is being read, so that later effects keep their place behind it. */
let lastRead: Promise<void> | undefined;

export function sendEffectsTo(next: Outlet): void {
  outlet = next;
}

export function listenToEffects(listen: (line: string) => void): void {
  listener = listen;
}

export function passOn(effect: Effect): void {
  if (batch.push(effect) === 1) soon(() => outlet(batch.splice(0)));
}

function bounded(line: string): string {
  if (line.length <= 2 * MAX_TEXT) return line;
  return `${line.slice(0, MAX_TEXT)}… ${describeBytes(new TextEncoder().encode(line))}`;
}

function gapOf(label: string, error: unknown): Effect {
  const cause = error instanceof Error ? error.message : String(error);
  return { channel: 'gap', line: `“${label}” could not be read: ${cause}.` };
}

/**
 * Reads an effect before the call that has it, which may give its data away. The function that it
 * returns logs it. Effects with one `subject` are compared in order, and others in any order.
 */
export function prepareEffect(
  channel: EffectChannel,
  label: string,
  read: () => Text = () => '',
  subject?: string,
): () => void {
  const effectOf = (text: string): Effect => ({
    channel,
    line: bounded(text ? `${label} ${text}` : label),
    subject,
  });
  let effect: Effect | Promise<Effect>;
  try {
    const text = read();
    effect =
      typeof text === 'string'
        ? effectOf(text)
        : text.then(effectOf, (error: unknown) => gapOf(label, error));
  } catch (error) {
    effect = gapOf(label, error);
  }
  return () => logInTurn(effect);
}

function logInTurn(effect: Effect | Promise<Effect>): void {
  if ('line' in effect) listener?.(effect.line);
  if (!lastRead && 'line' in effect) return passOn(effect);
  const end = beginWork();
  const read = RealPromise.all([effect, lastRead]).then(([ready]) => {
    passOn(ready);
    if (lastRead === read) lastRead = undefined;
    return end();
  });
  lastRead = read;
}

export function noteEffect(...parts: Parameters<typeof prepareEffect>): void {
  prepareEffect(...parts)();
}

export function noteGap(line: string): void {
  passOn({ channel: 'gap', line });
}
