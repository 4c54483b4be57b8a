import { type Routine, type Term, type Variable, homeOf } from '../../term.ts';
import type { Scene } from '../scene.ts';
import { variablesSetFirst } from './set-first.ts';

/** A function or a script, with its statements. */
interface Home {
  readonly routine: Routine;
  readonly body: Term;
  readonly outer?: Site;
}

/** What the rules know of the function that a term is in. */
export class Site {
  readonly scene: Scene;
  /** Those that are never assigned to, and so hold an array. */
  readonly restParameters: ReadonlySet<Variable | undefined>;
  /** The variables that are left out once nothing names them. */
  readonly parts: Set<Variable>;
  private readonly home: Home;
  private setFirst: ReadonlySet<Variable> | undefined;

  constructor(
    scene: Scene,
    home: Home,
    restParameters: ReadonlySet<Variable | undefined>,
    parts: Set<Variable>,
  ) {
    this.parts = parts;
    this.scene = scene;
    this.home = home;
    this.restParameters = restParameters;
  }

  /** Whether a variable of this function, or of one around it, is given its value before it is read. */
  isSetFirst(variable: Variable): boolean {
    const { routine, body, outer } = this.home;
    if (homeOf(variable.owner) !== homeOf(routine)) return !!outer?.isSetFirst(variable);
    return (this.setFirst ??= variablesSetFirst(routine, body)).has(variable);
  }

  /** Whether a variable of this function is named `count` times in all, and works as a `var` from `first` on. */
  isPrivate(first: Term, count: number): boolean {
    const { variable } = first;
    if (!variable || variable.isNameSeen || variable.definition) return false;
    if (
      homeOf(variable.owner) !== homeOf(this.home.routine) ||
      this.scene.mentionsOf(variable) !== count
    )
      return false;
    const { kind, start, writes } = variable;
    const isBlockScoped = kind === 'let' || (/^(const|param)$/.test(kind) && writes === 1);
    return kind === 'var' || (isBlockScoped && start <= first.start);
  }
}
