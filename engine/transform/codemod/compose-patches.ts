import { DrydockError } from '../../support/errors.ts';
import { type Span, orderSpans } from '../../code/edit.ts';

/** Replaces the bytes from `start` up to `end` of the original. An empty range inserts. */
export interface Patch {
  readonly id?: string;
  readonly start: number;
  readonly end: number;
  /** Text is written as UTF-8. */
  readonly replacement: string | Uint8Array;
  /** What the range must hold now. A patch made for other bytes is refused. */
  readonly expected?: string | Uint8Array;
}

export interface ComposedPatch extends Span {
  readonly id?: string;
  /** Where the replacement lies in the output. */
  readonly outputStart: number;
  readonly outputEnd: number;
}

export interface ComposeResult {
  readonly output: Buffer;
  /** In the order of the file. */
  readonly applied: readonly ComposedPatch[];
  readonly byteDelta: number;
}

/** Applies disjoint byte patches, in any order, all or none. Every other byte stays. */
export function composePatches(original: Uint8Array, patches: readonly Patch[]): ComposeResult {
  const source = Buffer.from(original);
  const parts: Uint8Array[] = [];
  const applied: ComposedPatch[] = [];
  let reached = 0;
  let byteDelta = 0;
  for (const patch of orderSpans(patches, source.length)) {
    checkPatch(source, patch, applied.at(-1));
    const { id, start, end } = patch;
    const replacement = Buffer.from(patch.replacement);
    const outputStart = start + byteDelta;
    applied.push({ id, start, end, outputStart, outputEnd: outputStart + replacement.length });
    parts.push(source.subarray(reached, start), replacement);
    byteDelta += replacement.length - (end - start);
    reached = end;
  }
  return { output: Buffer.concat([...parts, source.subarray(reached)]), applied, byteDelta };
}

function checkPatch(source: Buffer, patch: Patch, previous: Span | undefined): void {
  const { id, start, end, replacement, expected } = patch;
  const refuse = (cause: string): never => {
    throw new DrydockError('bad-edit', `The patch ${id ?? `at ${start}–${end}`} ${cause}`);
  };
  if (typeof replacement !== 'string' && !(replacement instanceof Uint8Array)) {
    refuse('has no `replacement`. Give a string or a Buffer.');
  }
  if (previous?.start === end) {
    refuse('overlaps another insertion at the same place, so their order is unknown. Join them.');
  }
  if (expected !== undefined && !source.subarray(start, end).equals(Buffer.from(expected))) {
    refuse('was made for other bytes. Make it again from the current file.');
  }
}
