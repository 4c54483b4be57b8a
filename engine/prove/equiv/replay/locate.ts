import { z } from 'zod';
import type { SymbolHistory, SymbolPlace } from '../history.ts';
import { type Shape, shapeOf, similarity } from './shape.ts';
import type { NamedFunction, Sources } from './source.ts';

/** How to find a function again after its file has been edited. */
export const anchorSchema = z.looseObject({
  file: z.string(),
  name: z.string(),
  topLevel: z.boolean(),
  within: z.string().optional(),
  /** The library that it is part of. Swapping that for a package removes it on purpose. */
  library: z.string().optional(),
  tokens: z.array(z.string()).readonly(),
  /**
   * How like it the likest other function was: of all, of its name in its file, and of its name
   * in other files. Null where there was none. Whatever is much more like it must be it.
   */
  rivals: z.looseObject({
    any: z.number().nullable(),
    namesake: z.number().nullable(),
    namesakeElsewhere: z.number().nullable(),
  }),
  /** Its place among the functions of its name in its file. */
  order: z.looseObject({ index: z.number(), of: z.number() }).optional(),
  /** The latest change in effect when this was true. */
  afterChange: z.string().nullable(),
});

export type Anchor = z.infer<typeof anchorSchema>;

export function anchorOf(
  found: NamedFunction,
  perFile: readonly (readonly NamedFunction[])[],
  afterChange: string | null,
): Anchor {
  const rivals: Anchor['rivals'] = { any: null, namesake: null, namesakeElsewhere: null };
  const raise = (kind: 'any' | 'namesake' | 'namesakeElsewhere', score: number): void => {
    rivals[kind] = Math.max(rivals[kind] ?? 0, Math.ceil(score * 100) / 100);
  };
  for (const functions of perFile) {
    for (const other of functions) {
      const sizes = [found.shape.length, other.shape.length] as const;
      const atBest = Math.min(...sizes) / Math.max(...sizes);
      if (other === found || (other.name !== found.name && atBest < (rivals.any ?? 0) - 0.01))
        continue;
      const score = similarity(found.shape, other.shape);
      raise('any', score);
      if (other.name !== found.name) continue;
      raise(other.source === found.source ? 'namesake' : 'namesakeElsewhere', score);
    }
  }
  const { name, isTopLevel: topLevel, within, source, tokens } = found;
  const namesakes = source.functions.filter((other) => other.name === name);
  const order = { index: namesakes.indexOf(found), of: namesakes.length };
  return { file: source.file, name, topLevel, within, tokens, rivals, order, afterChange };
}

export type Located =
  | { readonly by: 'name' | 'shape'; readonly functions: readonly NamedFunction[] }
  | { readonly by: 'removed' | 'missing' };

const LEAST_BY_SHAPE = 0.65;
const LEAST_FOR_A_COPY = 0.3;

/** Halfway from the likest rival to a perfect match. Nothing can beat an identical rival. */
function beats(score: number, rival: number | null): boolean {
  return rival === null || (rival < 1 && score >= (1 + rival) / 2);
}

function likest(
  functions: readonly NamedFunction[],
  shape: Shape,
): { score: number; functions: NamedFunction[] } {
  let best = { score: -1, functions: [] as NamedFunction[] };
  for (const found of functions) {
    const score = similarity(shape, found.shape);
    if (score > best.score) best = { score, functions: [found] };
    else if (score === best.score) best.functions.push(found);
  }
  return best;
}

async function findInPlace(
  sources: Sources,
  anchor: Anchor,
  { file, name }: SymbolPlace,
): Promise<NamedFunction[]> {
  const source = file === undefined ? undefined : await sources.get(file);
  const namesakes = source?.functions.filter((found) => found.name === name) ?? [];
  const topLevel = namesakes.filter(({ isTopLevel }) => isTopLevel);
  if (anchor.topLevel && topLevel.length > 0) return topLevel;
  const { score, functions } = likest(namesakes, shapeOf(anchor.tokens));
  if (beats(score, anchor.rivals.namesake)) return functions;
  // An edit can make it more like a namesake than like its old self, but leaves it in its place.
  const { index = -1, of } = anchor.order ?? {};
  return name === anchor.name && of === namesakes.length ? namesakes.slice(index, index + 1) : [];
}

/** Finds the function after a move, also where a dead copy was left behind. */
async function findInOtherFiles(
  sources: Sources,
  anchor: Anchor,
  { file, name }: SymbolPlace,
  least: number,
): Promise<NamedFunction[]> {
  const shape = shapeOf(anchor.tokens);
  const others = (await sources.declaring(name)).filter((source) => source.file !== file);
  return others
    .flatMap(({ functions }) => functions)
    .filter((found) => found.isTopLevel && found.name === name)
    .filter((found) => {
      const score = similarity(shape, found.shape);
      return score >= least && beats(score, anchor.rivals.namesakeElsewhere);
    });
}

async function findByName(
  sources: Sources,
  anchor: Anchor,
  place: SymbolPlace,
): Promise<NamedFunction[]> {
  const inPlace = await findInPlace(sources, anchor, place);
  // A minifier's name means nothing by itself, and a new namesake need not be a copy.
  const isSoleHeir = inPlace.length === 0 && place.name.length > 3;
  const least = isSoleHeir ? 0 : inPlace.length > 0 ? LEAST_FOR_A_COPY : LEAST_BY_SHAPE;
  return [...inPlace, ...(await findInOtherFiles(sources, anchor, place, least))];
}

async function findByShape(sources: Sources, anchor: Anchor): Promise<NamedFunction[]> {
  const size = anchor.tokens.length;
  const sized = (await sources.allFunctions()).flatMap((functions) =>
    functions.filter(({ shape }) => shape.length <= 2 * size && size <= 2 * shape.length),
  );
  const { score, functions } = likest(sized, shapeOf(anchor.tokens));
  return score >= LEAST_BY_SHAPE && beats(score, anchor.rivals.any) ? functions : [];
}

/** Every function of the candidate that stands where the anchored one stood. */
export async function locate(
  sources: Sources,
  anchor: Anchor,
  history: SymbolHistory,
): Promise<Located> {
  const place = history.follow(anchor);
  const home = anchor.within === undefined ? undefined : { file: anchor.file, name: anchor.within };
  const homeNow = home && history.follow(home);
  // A record may be about a namesake in another scope, so the old name is tried as well.
  const places = [place, homeNow && { file: homeNow.file, name: anchor.name }];
  if (!anchor.topLevel) places.push(anchor);
  for (const candidate of places) {
    const functions = candidate ? await findByName(sources, anchor, candidate) : [];
    if (functions.length > 0) return { by: 'name', functions };
  }
  if (!place || (home && !homeNow)) return { by: 'removed' };
  const functions = await findByShape(sources, anchor);
  if (functions.length > 0) return { by: 'shape', functions };
  return { by: anchor.library && history.hasSwappedVendors ? 'removed' : 'missing' };
}
