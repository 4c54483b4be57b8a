import type { Issue, Verdict } from './report.ts';

/** What a rule of the normal form may take for granted. A report lists those that it needed. */
export const ASSUMPTIONS = {
  'built-ins': 'The app does not replace or redefine the built-in objects of the language.',
  'function-names':
    'The name of a function or class is read only where the code visibly reads it, and no logic depends on a stack trace, on the mangled name of an object’s class, or on a class name that is joined into a string.',
  'function-text':
    'The text of a function is read only where the code visibly turns it into text, and no script is read as data.',
  'document-all':
    'No value that is tested for null is document.all, the one object that == takes for null.',
  'call-and-apply':
    'What a compiler calls through .call or .apply is a function with the built-in method of that name, and reading it from its object assigns to no variable.',
  'function-length':
    'Nothing reads the length of a function that starts by giving a parameter its default.',
  'not-constructed':
    'A method of an object literal, and a callback that reads the this around it through a variable, are not used with new or asked for their prototype, unless the script visibly does so.',
  'compiler-helpers':
    'A compiler’s helper is not called before it is defined, and the page brings none of its own under a name such as __awaiter.',
  'async-functions':
    'A compiled async function is not used with new or asked for its length or prototype, and nothing relies on an await calling the then of a promise, as Zone.js does.',
  'awaited-arguments':
    'In a compiled async function or generator, what a call calls is a function with the built-in call and apply, and neither it nor its object is replaced or watched while an argument is awaited.',
  generators:
    'A compiled generator is only called and iterated, is not thrown into before it starts, and delegates only to what is iterable.',
  'class-calls':
    'A compiled class is not called without new, unless the script visibly does so. Its methods are not used with new, its prototype is not replaced, and its base is a constructor whose call and construction do the same.',
  'class-members':
    'Nothing lists the methods of a class that assigns them to its prototype, unless the script visibly does so, and no base has a setter or a read-only property under the name of a method or a static field.',
  'strict-classes':
    'In a class that was compiled to sloppy code, no write fails silently, and no function relies on getting the global object or a boxed value for this.',
  iterables:
    'What compiled code spreads, takes apart or loops over is an array without holes, or an iterable that its helper reads as the language does. Nothing depends on a failed or closed iterator being closed again, or on when a pattern’s variables are set while it runs.',
  'object-spread':
    'An object that is copied into a new literal has no own __proto__ key, and reading its properties or turning a key into text changes nothing else in that literal.',
  'boxed-symbols':
    'No object whose constructor is Symbol is given to a compiler’s helper for typeof.',
  'umd-header': 'A recognised UMD header calls its factory once, as it does with no AMD loader.',
  'published-global':
    'A global that a script declares for others is not read before it has its value, and is not deleted.',
  'style-text':
    'No script reads the source of a style sheet, or depends on how its rules are grouped.',
  'custom-property-spelling':
    'Nothing depends on how the value of a custom property is spelled, such as .5 for 0.5 or #FFF for #fff.',
  'page-text':
    'Nothing depends on the white space in the head of a page, and no script reads the source of an inline script or style.',
  'page-links':
    'The site is served at the address that it was taken from, and no script reads how a link to a script or style is spelled.',
  'page-encoding':
    'Nothing depends on the encoding of a page, such as a server that reads its forms.',
  'served-as-utf8':
    'The server says that scripts and styles are UTF-8. Some hold more than ASCII, and the page does not declare UTF-8.',
  integrity: 'Each integrity attribute of the donor fits the file that it names.',
} as const;

export type Assumption = keyof typeof ASSUMPTIONS;

export const ASSUMPTION_NAMES = Object.keys(ASSUMPTIONS) as readonly Assumption[];

/** A run that shows a difference is parity's finding, and makes the gate red. */
export type Evidence = 'matched' | 'sourced' | 'accepted' | 'tested' | 'open';

export type EvidenceCounts = Readonly<Record<Evidence | 'total', number>>;

export type UnitKind = 'function' | 'top-level' | 'style' | 'page' | 'asset';

/** One side of a unit, laid out for reading. */
export interface Excerpt {
  /** Workspace-relative. */
  readonly file: string;
  readonly text: string;
  /** The line of `file` on which `text` starts. */
  readonly firstLine: number;
  /** The offset in `text` at which the two sides first part. */
  readonly partsAt: number;
}

/** A unit that does not match. Its place is where it first parts from the donor, in the project. */
export interface UnmatchedUnit extends Issue {
  readonly file: string;
  /** Stands for this exact text. `drydock accept` takes it. */
  readonly id: string;
  readonly kind: UnitKind;
  /** A function's name, a selector, or a URL. */
  readonly name: string;
  /** The URL path of the built file. */
  readonly url: string;
  readonly evidence: 'accepted' | 'tested' | 'open';
  /** Absent for what was added. */
  readonly donor?: Excerpt;
  /** Absent for what was removed. */
  readonly candidate?: Excerpt;
  readonly acceptance?: { readonly reason: string; readonly by: string; readonly at: string };
}

export interface MatchSummary {
  readonly functions: EvidenceCounts;
  /** Top levels of scripts, style rules, pages and assets. */
  readonly others: EvidenceCounts;
}

export interface MatchReport extends MatchSummary {
  readonly schemaVersion: 'drydock-match/v1';
  readonly createdAt: string;
  readonly candidateHash: string;
  /** Red only when the candidate does not build. */
  readonly verdict: Verdict;
  /** One line on why the verdict is not green. */
  readonly reason?: string;
  readonly assumptions: readonly Assumption[];
  /** The assumptions that the user does not grant. Absent if there are none. */
  readonly refused?: readonly Assumption[];
  /** Open units first. At most `MAX_LISTED_UNITS`; the counts cover them all. */
  readonly unmatched: readonly UnmatchedUnit[];
  readonly durationMs: number;
}

export const MAX_LISTED_UNITS = 500;
