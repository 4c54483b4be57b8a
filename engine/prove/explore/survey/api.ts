import type { Rect } from '../../../protocol/observe.ts';

/** The engine calls `window[Symbol.for(SURVEY_KEY)](request)`. */
export const SURVEY_KEY = 'drydock.survey';

export type Gesture =
  | 'click'
  | 'double-click'
  | 'right-click'
  | 'hover'
  | 'keys'
  | 'paste'
  | 'wheel'
  | 'pointer'
  | 'drag'
  | 'drop'
  | 'upload';

export interface Named {
  /** A selector. */
  readonly target: string;
  readonly label?: string;
  /** The same for elements that look alike and have the same listeners, as the rows of a list do. */
  readonly kind: string;
  readonly isAimed: boolean;
}

export interface Control extends Named {
  readonly gestures: readonly Gesture[];
  /** Its part of the viewport, if it has one. */
  readonly rect?: Rect;
  readonly isLink: boolean;
  readonly isCanvas: boolean;
  readonly accept?: string;
}

export interface Field extends Named {
  /** An input's type, or else `select` or `textarea`. */
  readonly type: string;
  /** Its name, id, label and placeholder. */
  readonly words: readonly string[];
  readonly value: string;
  readonly options: readonly string[];
  readonly limits: Partial<Record<'min' | 'max' | 'minlength' | 'pattern' | 'placeholder', string>>;
}

/** A `<form>`, or fields that stand near one button. */
export interface Form {
  readonly fields: readonly Field[];
  /** Boxes that are not ticked, and that it may insist on. */
  readonly boxes: readonly Named[];
  readonly submit?: Named;
  readonly isAimed: boolean;
}

export interface SampleFile {
  readonly name: string;
  readonly type: string;
  readonly content: string;
  readonly encoding?: 'base64';
}

export interface SurveyRequest {
  /** A listener or a selector is aimed at if it holds one of these. */
  readonly hints: readonly string[];
}

/** What a visitor could do on the page as it is now. */
export interface Survey {
  readonly controls: readonly Control[];
  readonly forms: readonly Form[];
  /** What the window and the document listen for. */
  readonly pageGestures: readonly Gesture[];
  readonly isPageAimed: boolean;
  readonly mediaQueries: readonly string[];
  readonly watchesSize: boolean;
  readonly routesByHash: boolean;
  readonly canGoBack: boolean;
  readonly canGoForward: boolean;
  /** How far it is scrolled, if there is more below. */
  readonly scrolledTo?: number;
  /** The delays of the long timers that it has set since the last survey, and that have not fired. */
  readonly delays: readonly number[];
  readonly hasRefusedSocket: boolean;
  /** The latest text file that it has made. */
  readonly exported?: SampleFile;
  /** Whether its elements or their values have changed since the last survey. */
  readonly hasChanged: boolean;
  /** How often this page has written to storage. */
  readonly writes: number;
  readonly hasContent: boolean;
}
