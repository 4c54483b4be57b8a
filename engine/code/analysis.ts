import type { ParsedSource } from './parse.ts';
import type { Position } from './positions.ts';

/** Turns a syntax tree into plain data. It must depend on the text and language alone. */
export type Analyse<Facts> = (source: ParsedSource) => Facts;

/** For work that parses by itself, or needs more than one text. */
export type Work<Input, Facts> = (text: string, input: Input) => Facts;

export interface AnalysisRequest {
  /** An engine module, such as `prove/verify/facts/analyse`, that exports `analyse` or `work`. */
  readonly analyser: string;
  /** Only its extension matters. */
  readonly file: string;
  readonly content: Uint8Array | string;
  /** Plain data for a `Work`. */
  readonly input?: unknown;
}

export interface AnalysisFault extends Partial<Position> {
  /** `limit` means that the parser ran out of stack or memory, so nothing is known of the file. */
  readonly kind: 'syntax' | 'limit';
  readonly message: string;
}

export type Analysis<Facts> =
  | { readonly facts: Facts; readonly fault?: undefined }
  | { readonly facts?: undefined; readonly fault: AnalysisFault };

/** From a worker: a result, a stack overflow that it survived, or a bug in the analyser. */
export type WorkerReply =
  | Analysis<unknown>
  | { readonly overflow: true }
  | { readonly bug: string };
