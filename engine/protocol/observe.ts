export type NameSource = 'text' | 'aria-label' | 'title' | 'placeholder' | 'value' | 'unknown';
export type NameStatus = 'strong' | 'weak' | 'unknown';

export type Zone =
  | 'top-left'
  | 'top-center'
  | 'top-right'
  | 'middle-left'
  | 'center'
  | 'middle-right'
  | 'bottom-left'
  | 'bottom-center'
  | 'bottom-right';

/** In CSS pixels from the viewport's top left corner. */
export interface Rect {
  readonly x: number;
  readonly y: number;
  readonly width: number;
  readonly height: number;
}

export interface NameEvidence {
  /** Empty where the control has no name. */
  readonly name: string;
  readonly nameSource: NameSource;
  readonly nameStatus: NameStatus;
}

/** A control that a visitor can see and reach. */
export interface SnapshotItem extends NameEvidence {
  /** Its number in the snapshot's text, from 1. */
  readonly index: number;
  readonly role: string;
  readonly tag: string;
  readonly layer: string;
  readonly zone: Zone;
  /** The part that is in view. */
  readonly rect: Rect;
  readonly disabled: boolean;
  /** For Playwright's CSS engine, which looks into open shadow roots. */
  readonly selector: string;
  /** Such as `checked`, `expanded` or `selected`. */
  readonly states: readonly string[];
  /** The nearest text outside the control. */
  readonly context?: string;
  readonly value?: string;
  readonly href?: string;
  readonly inputType?: string;
  /** The values that a `<select>` offers. */
  readonly options?: readonly string[];
}

export interface Observation {
  readonly totalInteractive: number;
  readonly weakInteractive: number;
  readonly unknownInteractive: number;
  /** Controls in the viewport that something else lies over. They are not among the items. */
  readonly coveredInteractive: number;
  readonly exactUiClaims: 'safe' | 'partial' | 'unsafe';
}

export interface SnapshotMeta {
  readonly snapshotId: string;
  readonly capturedAt: string;
  readonly freshness: {
    readonly capturedAt: string;
    /** Rises by one with each snapshot of an engine. Only the highest is current. */
    readonly sequence: number;
    readonly readyState: string;
  };
  readonly url: string;
  readonly title: string;
  readonly layers: readonly string[];
  readonly viewport: { readonly width: number; readonly height: number };
  readonly scroll: { readonly x: number; readonly y: number; readonly maxY: number };
  readonly items: readonly SnapshotItem[];
  readonly observation: Observation;
}

export interface PageSnapshot {
  /** The same for the same page: it holds no id, time or port. */
  readonly text: string;
  readonly meta: SnapshotMeta;
}

export interface ControlAtPoint {
  readonly selector: string;
  readonly name: string;
  readonly tag: string;
}
