import type { Span } from '../../../code/edit.ts';
import type { HtmlElement } from '../../../code/html.ts';
import type { Node, NodeOfType } from '../../../code/walk.ts';
import type { StyleItem } from './css/parse.ts';
import type { Site } from './js/meaning.ts';

/** Why a use does not raise the floor. */
export type Guard =
  | 'feature-test' // `typeof X`, `'share' in navigator`, `a.b?.()`
  | 'behind-feature-test' // In that branch, after an early return, or under `@supports`
  | 'try-catch' // A short `try` whose `catch` ignores the error
  | 'polyfill' // A loaded file installs it where it is missing
  | 'fallback' // `height: 100vh; height: 100dvh`
  | 'vendor-prefix' // Beside its prefixed twin
  | 'special-media' // Styles for print or forced colours
  | 'ignored-if-unknown'; // Media features, cursors and hints

/** Why something that looks like a use may not be one. */
export type Doubt =
  | 'own-method' // `ray.at(1)`, where the app has a method named `at`
  | 'name-only' // A common word, as in `chart.resize()`
  | 'needs-object' // It takes an object that only the same API gives
  | 'tested-elsewhere' // Part of an API that the file tests for
  | 'indirect' // An extension's name that goes through a helper
  | 'one-engine'; // A CSS keyword that at most one engine knows

export interface UseDetails {
  readonly guard?: Guard;
  readonly doubt?: Doubt;
  /** Only the name matched, or the use is a wrapper's, which nothing may call. */
  readonly isPossible?: boolean;
  /** Set where a method of this name in the app's own code would explain the use. */
  readonly unlessDefined?: string;
  readonly prefix?: string;
}

export interface Use extends Span, UseDetails {
  readonly key: string;
  readonly rule: string;
  /** No polyfill can supply it. */
  readonly isSyntax?: boolean;
}

/** What a file tells the scan of the other files. */
export interface ScriptFacts {
  /** Names of its own methods that a standard method has too. */
  readonly defines: Set<string>;
  /** Keys of the features that it installs where they are missing. */
  readonly provides: Set<string>;
  readonly imports: Set<string>;
}

export interface ScriptUseDetails extends UseDetails {
  /** Where the object came from, if that is a feature itself. */
  readonly origin?: Site;
  /** The feature shows as a null result, so it is the call's result that code tests. */
  readonly isNullable?: boolean;
}

export interface ScriptContext {
  readonly text: string;
  readonly facts: ScriptFacts;
  /** True for a use of a name that the file does not declare. */
  isGlobal(node: Node): boolean;
  /** Syntax: an old browser refuses the whole file, so nothing can guard it. */
  syntax(key: string, place: Span): void;
  /** An API, which a test around it may guard. Keys that the data lacks are dropped. */
  use(key: string | undefined, node: Node, details?: ScriptUseDetails): void;
}

export type Report = (key: string | undefined, place: Span, details?: UseDetails) => void;

export type ScriptVisitors = {
  readonly [Type in Node['type']]?: (node: NodeOfType<Type>, context: ScriptContext) => void;
};

/** A rule hears of the nodes that it names, during the one traversal of each language. */
export interface Rule {
  readonly id: string;
  readonly script?: ScriptVisitors;
  readonly style?: (item: StyleItem, report: Report) => void;
  readonly markup?: (element: HtmlElement, report: Report) => void;
}
