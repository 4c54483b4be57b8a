import { type Binding, bindingsOf, identifiersOf } from '../../code/bindings.ts';
import type { Span } from '../../code/edit.ts';
import { namesFunction } from '../../code/hazards.ts';
import type { ParsedSource } from '../../code/parse.ts';
import type { IdentifierNode } from '../../code/scope.ts';
import { spanAt, totalLength } from '../../code/spans.ts';
import { isClass } from '../../code/values.ts';
import { type Node, childrenOf, isFunction } from '../../code/walk.ts';
import type { Project, ProjectFile } from '../../transform/codemod/project/load.ts';
import { moduleGraphOf } from '../../transform/codemod/project/module-graph.ts';

/** A stretch of code that is short enough to send, with the bindings in it that want a name. */
export interface Piece extends Span {
  readonly source: ParsedSource;
  /** Past `end` for the head of something too long to send whole. */
  readonly shownTo: number;
  readonly wanted: Binding[];
  /** Each spelling of a wanted binding of any piece, by its offset. */
  readonly mentions: Map<number, { identifier: IdentifierNode; binding: Binding }>;
  /** Some uses elsewhere of its wanted variables, since `const a = 2` says little. */
  readonly examples: Example[];
}

interface Example extends Span {
  readonly piece: Piece;
  readonly binding: Binding;
}

const EXAMPLES_PER_NAME = 2;
const AROUND_EXAMPLE = 50;
const MAX_CHARACTERS = 8000;
const MAX_NAMES = 80;
const HEAD_CHARACTERS = 1200;

/** Batches of the code of `files`, in which what is used comes before what uses it. */
export function batchesOf(
  project: Project,
  files: readonly string[],
  wantsName: (binding: Binding) => boolean,
): Piece[][] {
  const piecesOf = new Map<ParsedSource, Piece[]>();
  const homes = new Map<Binding, Piece>();
  for (const file of files) {
    const { source } = project.files.get(file) as ProjectFile;
    const pieces = cut(source);
    piecesOf.set(source, pieces);
    for (const binding of bindingsOf(source).all) {
      const home = spanAt(pieces, binding.offset);
      if (!home || binding.kind === 'import') continue;
      homes.set(binding, home);
      if (wantsName(binding)) home.wanted.push(binding);
    }
  }

  const graph = moduleGraphOf(project);
  const uses = new Map([...piecesOf.values()].flat().map((piece) => [piece, new Set<Piece>()]));
  for (const [source, pieces] of piecesOf) {
    for (const local of bindingsOf(source).all) {
      const binding = graph.originOf(local)?.binding ?? local;
      const home = homes.get(binding);
      if (!home) continue;
      const isWanted = wantsName(binding);
      for (const identifier of identifiersOf(local)) {
        const piece = spanAt(pieces, identifier.start);
        if (!piece) continue;
        uses.get(piece)?.add(home);
        if (!isWanted) continue;
        piece.mentions.set(identifier.start, { identifier, binding });
        if (piece !== home && identifier.start !== local.offset)
          addExample(home, piece, binding, identifier);
      }
    }
  }
  return pack(usedFirst(uses).filter(({ wanted }) => wanted.length > 0));
}

function addExample(home: Piece, piece: Piece, binding: Binding, use: Span): void {
  const known = home.examples.filter((example) => example.binding === binding);
  const isFull = known.length >= EXAMPLES_PER_NAME || home.examples.length >= MAX_NAMES;
  if (isFull || namesFunction(binding)) return;
  const start = Math.max(piece.start, use.start - AROUND_EXAMPLE);
  const end = Math.min(piece.end, use.end + AROUND_EXAMPLE);
  home.examples.push({ piece, binding, start, end });
}

function cut(source: ParsedSource): Piece[] {
  const pieces: Piece[] = [];
  const add = ({ start }: Span, end: number, shownTo = end): void => {
    pieces.push({ source, start, end, shownTo, wanted: [], mentions: new Map(), examples: [] });
  };
  const waiting = childrenOf(source.program);
  for (let node = waiting.pop(); node; node = waiting.pop()) {
    if (node.end - node.start <= MAX_CHARACTERS) {
      add(node, node.end);
      continue;
    }
    const body = bodyOf(node);
    const hasHead = body && body.start - node.start <= MAX_CHARACTERS;
    if (hasHead) add(node, body.start, Math.min(node.end, body.start + HEAD_CHARACTERS));
    for (const child of hasHead ? [body] : childrenOf(node)) waiting.push(child);
  }
  return pieces.sort((a, b) => a.start - b.start);
}

function bodyOf(node: Node): Node | null | undefined {
  if (node.type === 'VariableDeclarator') return node.init;
  return isFunction(node) || isClass(node) ? node.body : undefined;
}

/** Without recursion, since a chain of calls may be thousands long. */
function usedFirst(uses: ReadonlyMap<Piece, ReadonlySet<Piece>>): Piece[] {
  const ordered: Piece[] = [];
  const seen = new Set<Piece>();
  const path: { piece?: Piece; rest?: Iterator<Piece, undefined> }[] = [{ rest: uses.keys() }];
  for (let top = path.at(-1); top; top = path.at(-1)) {
    const next = top.rest?.next().value;
    if (!next) {
      path.pop();
      if (top.piece) ordered.push(top.piece);
    } else if (!seen.has(next)) {
      seen.add(next);
      path.push({ piece: next, rest: uses.get(next)?.values() });
    }
  }
  return ordered;
}

function pack(pieces: readonly Piece[]): Piece[][] {
  const batches: Piece[][] = [];
  let room = { characters: 0, names: 0 };
  for (const piece of pieces) {
    const length = piece.shownTo - piece.start + totalLength(piece.examples);
    if (length > room.characters || piece.wanted.length > room.names) {
      batches.push([]);
      room = { characters: MAX_CHARACTERS, names: MAX_NAMES };
    }
    batches.at(-1)?.push(piece);
    room.characters -= length;
    room.names -= piece.wanted.length;
  }
  return batches;
}
