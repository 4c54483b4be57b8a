// The moves that an element's listeners invite.
import type { Rect } from '../../../protocol/observe.ts';
import { type Point, type Step, type Target, VIEWPORT } from '../../../protocol/scenario.ts';
import { type Clue, cluesFor } from '../clues.ts';
import type { Control, Gesture, SampleFile, Survey } from '../survey/api.ts';
import { type Move, RANK, moveOf } from './move.ts';
import { filesFor } from './values.ts';

const GAME_KEYS = ['ArrowRight', 'ArrowUp', 'Space', 'KeyW'];
const MAX_KEYS = { page: 40, element: 8 };
const MAX_DROP_ZONES = 3;
const REMOVES =
  /^[×✕x]$|delete|remove|clear|reset|close|cancel|dismiss|discard|back|(log|sign) ?out/i;
const WHOLE_PAGE: Rect = { x: 0, y: 0, ...VIEWPORT };

function pointIn({ x, y, width, height }: Rect, across: number, down: number): Point {
  return [Math.round(x + width * across), Math.round(y + height * down)];
}

/** One press shows which code listens, and that code names the other keys. */
function keyMove(kind: string, target: string | undefined, words: readonly string[]): Move {
  const press = (key: string): Step[] => [{ do: 'key', key, target }];
  const first = moveOf(kind, RANK.probe, press(target ? 'Enter' : 'Escape'));
  const vary = (clues: readonly Clue[]): Move[] =>
    cluesFor(clues, 'key')
      .slice(0, target ? MAX_KEYS.element : MAX_KEYS.page)
      .map(({ value, isAimed }, place) =>
        moveOf(kind, RANK.variation - place / 4, press(value), { needs: first.key, isAimed }),
      );
  return { ...first, vary, words };
}

export function fileMoves(
  how: 'upload' | 'drop',
  { target, label, accept }: { target: Target; label?: string; accept?: string },
  exported?: SampleFile,
): Move[] {
  return filesFor(accept, exported).map((file, place) =>
    moveOf(`${how} ${String(target)}`, RANK.gesture - 4 * place, [
      { do: how, target, label, ...file },
    ]),
  );
}

/** A surface has no controls to read, so it gets what surfaces usually answer to. */
function surfaceMoves(kind: string, rect: Rect, rank: number): Move[] {
  const at = (across: number, down: number): Point => pointIn(rect, across, down);
  const steps: Step[] = [
    { do: 'drag', from: at(0.45, 0.5), to: at(0.62, 0.58) },
    { do: 'click', target: at(0.5, 0.5) },
    { do: 'drag', from: at(0.8, 0.75), to: at(0.2, 0.25) },
    { do: 'click', target: at(0.25, 0.2) },
    { do: 'click', target: at(0.7, 0.8) },
  ];
  return steps.map((step, place) =>
    moveOf(`surface ${kind}`, place < 2 ? rank : rank - 14, [step]),
  );
}

function movesOf(control: Control, gesture: Gesture, survey: Survey): Move[] {
  const { target, label, rect, isCanvas } = control;
  const kind = `${gesture} ${control.kind}`;
  const one = (rank: number, ...steps: Step[]): Move[] => [moveOf(kind, rank, steps)];
  switch (gesture) {
    case 'click': {
      if (isCanvas) return [];
      const rank = REMOVES.test(label ?? '') ? RANK.removal : RANK.control;
      const step: Step = { do: 'click', target, label };
      return control.isLink
        ? [moveOf(kind, RANK.link, [step], { changesView: true })]
        : one(rank, step);
    }
    case 'double-click':
      return one(RANK.gesture, { do: 'click', target, label, count: 2 });
    case 'right-click':
      return one(RANK.gesture, { do: 'click', target, label, button: 'right' });
    case 'hover':
      return [moveOf(kind, RANK.aside, [{ do: 'hover', target, label }], { showsMore: true })];
    case 'keys':
      return [keyMove(kind, target, label ? [label] : [])];
    case 'paste':
      return one(RANK.aside, { do: 'click', target, label }, { do: 'paste', text: 'dry dock' });
    case 'wheel':
      return [
        ...one(isCanvas ? RANK.canvas - 1 : RANK.aside, {
          do: 'wheel',
          target,
          deltaY: isCanvas ? -240 : 240,
        }),
        ...one(RANK.guess, { do: 'wheel', target, deltaY: isCanvas ? 240 : -240 }),
      ];
    case 'pointer':
      return rect ? surfaceMoves(control.kind, rect, isCanvas ? RANK.canvas : RANK.gesture) : [];
    case 'drag':
      return survey.controls
        .filter((zone) => zone !== control && zone.gestures.includes('drop'))
        .slice(-MAX_DROP_ZONES)
        .flatMap((zone) => one(RANK.gesture, { do: 'drag', from: target, to: zone.target }));
    case 'drop':
      return survey.controls.some(({ gestures }) => gestures.includes('drag'))
        ? []
        : fileMoves(gesture, control, survey.exported);
    case 'upload':
      return fileMoves(gesture, control, survey.exported);
  }
}

export function controlMoves(survey: Survey): Move[] {
  return survey.controls.flatMap((control) =>
    control.gestures
      .flatMap((gesture) => movesOf(control, gesture, survey))
      .map((move) => ({ ...move, isAimed: control.isAimed })),
  );
}

/** For what the window and the document listen to. */
export function pageMoves({ pageGestures, isPageAimed, controls, exported }: Survey): Move[] {
  const hasCanvas = controls.some(({ isCanvas }) => isCanvas);
  const middle = pointIn(WHOLE_PAGE, 0.5, 0.5);
  const words = controls.slice(0, 10).flatMap(({ label }) => label ?? []);
  const moves = pageGestures.flatMap((gesture): Move[] => {
    const one = (step: Step): Move[] => [moveOf(`page ${gesture}`, RANK.guess, [step])];
    switch (gesture) {
      case 'keys': {
        const played = GAME_KEYS.map((key): Step => ({ do: 'key', key }));
        return [
          keyMove('page keys', undefined, words),
          ...(hasCanvas ? [moveOf('game', RANK.gesture, played)] : []),
        ];
      }
      case 'paste':
        return one({ do: 'paste', text: 'dry dock' });
      case 'drop':
        return fileMoves('drop', { target: middle }, exported);
      case 'pointer':
        return hasCanvas ? [] : surfaceMoves('page', WHOLE_PAGE, RANK.guess).slice(0, 1);
      case 'click':
        return one({ do: 'click', target: pointIn(WHOLE_PAGE, 0.98, 0.97) });
      case 'right-click':
        return one({ do: 'click', target: middle, button: 'right' });
      case 'double-click':
        return one({ do: 'click', target: middle, count: 2 });
      default:
        return [];
    }
  });
  return moves.map((move) => ({ ...move, isAimed: isPageAimed }));
}
