// The moves that change what is around the app: its address, window, clock and network.
import { type Step, VIEWPORT, WIDTHS } from '../../../protocol/scenario.ts';
import { type Clue, cluesFor } from '../clues.ts';
import type { Survey } from '../survey/api.ts';
import { ANYWHERE, type Move, RANK, moveOf } from './move.ts';

const PIXELS_PER_EM = 16;
const NARROW = 600;
const MAX_WAIT_MS = 65_000;
const MAX_SCROLL = 6 * VIEWPORT.height;
const MAX_ROUTES = 16;
const MAX_MESSAGES = 6;
const WIDTH_TEST =
  /(max-|min-)?width\s*(:|[<>]=?)\s*([\d.]+)(px|r?em)|([\d.]+)(px|r?em)\s*([<>]=?)\s*width/g;

/** For each width that the text names, the nearest one at which the test comes out otherwise than now. */
export function widthsIn(text: string): number[] {
  const widths = [...text.matchAll(WIDTH_TEST)].map((found) => {
    const edge =
      Number(found[3] ?? found[5]) * ((found[4] ?? found[6]) === 'px' ? 1 : PIXELS_PER_EM);
    const belongsBelow =
      found[1] === 'max-' ||
      ['<=', '>'].includes(found[2] ?? '') ||
      ['<', '>='].includes(found[7] ?? '');
    const lastBelow = belongsBelow ? Math.floor(edge) : Math.ceil(edge) - 1;
    return lastBelow < VIEWPORT.width ? lastBelow : lastBelow + 1;
  });
  return [...new Set(widths)].filter((width) => width >= WIDTHS.least && width <= WIDTHS.most);
}

export function mediaMoves(queries: string, isAimed = false): Move[] {
  const steps: Step[] = widthsIn(queries).map((width) => ({ do: 'resize', width }));
  if (queries.includes('prefers-color-scheme')) steps.push({ do: 'theme', scheme: 'dark' });
  const rest = { showsMore: true, isAimed, needs: ANYWHERE };
  return steps.map((step) => moveOf(step.do, RANK.surroundings, [step], rest));
}

export function surroundingMoves(survey: Survey, url: string): Move[] {
  const { canGoBack, canGoForward, scrolledTo = MAX_SCROLL } = survey;
  const here = (kind: string, rank: number, step: Step, place: unknown = url): Move => ({
    key: `${kind} ${String(place)}`,
    kind,
    rank,
    steps: [step],
  });
  const moves = mediaMoves(survey.mediaQueries.join());
  if (survey.watchesSize)
    moves.push(moveOf('resize', RANK.guess, [{ do: 'resize', width: NARROW }]));
  // Back may run nothing that the link did not, and still go wrong.
  if (canGoBack) moves.push({ ...here('back', RANK.aside, { do: 'back' }), showsMore: true });
  if (canGoForward) moves.push(here('forward', RANK.aside, { do: 'forward' }));
  if (survey.writes > 0) moves.push(here('reload', RANK.surroundings, { do: 'open', url }));
  if (scrolledTo < MAX_SCROLL) {
    const step: Step = { do: 'scroll', screens: 0.9 };
    const screen = Math.round(scrolledTo / (0.9 * VIEWPORT.height));
    moves.push({ ...here('scroll', RANK.surroundings, step, [url, screen]), showsMore: true });
  }
  for (const ms of survey.delays.filter((delay) => delay <= MAX_WAIT_MS))
    moves.push(moveOf('wait', RANK.canvas - 2, [{ do: 'advance', ms }]));
  return moves;
}

/** The same move while requests fail or lag. */
export function troubledMoves(move: Move): Move[] {
  return (['failing', 'offline', 'slow'] as const).map((mode, place) => {
    const steps: Step[] = [
      { do: 'network', mode },
      ...move.steps,
      { do: 'network', mode: 'normal' },
    ];
    const { needs = move.key, boxes, isAimed } = move;
    return moveOf(mode, RANK.variation - 4 * place, steps, { needs, boxes, isAimed });
  });
}

/** The same move while its writes fail. */
export function unsavedMove(move: Move): Move {
  const steps: Step[] = [
    { do: 'storage', mode: 'full' },
    ...move.steps,
    { do: 'storage', mode: 'normal' },
  ];
  const { key: needs, boxes, isAimed } = move;
  return moveOf('full', RANK.surroundings, steps, { needs, boxes, isAimed });
}

/** What opening the app can be varied by: its routes and parameters, and what its sockets are sent. */
export function openingMoves(clues: readonly Clue[], survey: Survey, start: string): Move[] {
  const page = start.replace(/#.*/, '');
  const urlOf = ({ use, value }: Clue): string => {
    if (use === 'parameter')
      return `${page}${page.includes('?') ? '&' : '?'}${encodeURIComponent(value)}=1`;
    const route = value.replace(/:\w+/g, '1');
    return survey.routesByHash || route.startsWith('#')
      ? `${page}#${route.replace('#', '')}`
      : route;
  };
  const routes = cluesFor(clues, 'route', 'parameter').slice(0, MAX_ROUTES);
  const messages = survey.hasRefusedSocket ? cluesFor(clues, 'message').slice(0, MAX_MESSAGES) : [];
  const anywhere = ({ isAimed }: Clue): Partial<Move> => ({ needs: ANYWHERE, isAimed });
  const lost: Clue[] = routes.some(({ use }) => use === 'route')
    ? [{ use: 'route', value: '/no-such-page' }]
    : [];
  return [
    ...[...routes, ...lost].map((clue) =>
      moveOf(clue.use, RANK.guess, [{ do: 'open', url: urlOf(clue) }], anywhere(clue)),
    ),
    ...messages.map((clue) =>
      moveOf(
        'message',
        RANK.surroundings,
        [{ do: 'socket', messages: [clue.value] }, { do: 'open' }],
        anywhere(clue),
      ),
    ),
  ];
}
