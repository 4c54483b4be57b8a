import { setImmediate as yieldToEvents } from 'node:timers/promises';
import type { Allowlist } from '../../inspect/progress/allowlist.ts';
import { isMangledName } from '../../inspect/progress/classify.ts';
import { type Binding, bindingOf, bindingsOf } from '../../code/bindings.ts';
import type { Project } from '../codemod/project/load.ts';
import { type ModuleGraph, moduleGraphOf } from '../codemod/project/module-graph.ts';
import type { Job } from '../../protocol/operation.ts';
import { parentOf } from '../../code/parents.ts';
import { isCall, isClass, soleValueOf } from '../../code/values.ts';
import type { FunctionNode, Node } from '../../code/walk.ts';
import { CallGraph } from './call-graph.ts';
import { type Clue, type Clues, type Knowledge, type Rule, clue } from './rule.ts';
import { RULES } from './rules/index.ts';
import { calledName, calleeIn } from './shapes.ts';
import { type Subject, subjectOf } from './subject.ts';
import { type Finding, rank } from './verdict.ts';

export interface Proposal {
  readonly subject: Subject;
  /** Best first, and never empty. */
  readonly names: readonly Finding[];
}

/** A rule, put to one use of a binding or to the binding itself. */
interface Question {
  readonly rule: Rule;
  readonly use?: Node;
}

const ROUNDS = 3;
/** In a small project more rounds cost next to nothing, and carry names further. */
const SMALL_PROJECT = { subjects: 3000, rounds: 6 };
/** A name this sure is not weighed again. */
const SETTLED = 0.95;
/** From this weight on, a function's proposed name says what calling it does. */
const SURE_CALLEE = 0.8;
const MAX_USES = 200;
const MAX_POOLED = 6;
const MAX_DESCRIBE_DEPTH = 5;
/** Past this share of mangled names, a file's `id` or `el` is the minifier's work too. */
const MINIFIED_SHARE = 0.6;
/** Rules that see the role of the variable, whatever it held before. */
const SURVIVES_REUSE = new Set([
  'loop',
  'export-name',
  'own-name',
  'destructuring',
  'module-name',
  'callback',
]);
/** Rules that say how a value is used, which for a shared binding is seldom what it is. */
const LOCAL_ONLY = new Set(['receiving-parameter', 'known-argument', 'arithmetic', 'loop']);

/** Proposes names for the mangled bindings of `files`, from evidence in the whole project. */
export async function inferNames(
  project: Project,
  files: readonly string[],
  allowlist: Allowlist,
  libraryNames: ReadonlyMap<Binding, string>,
  { signal, onProgress }: Job = {},
): Promise<{ proposals: Proposal[]; mangled: number }> {
  const inference = new Inference(project, files, allowlist, libraryNames);
  const rounds = inference.mangled.size <= SMALL_PROJECT.subjects ? SMALL_PROJECT.rounds : ROUNDS;
  for (let round = 0; round < rounds; round++) {
    onProgress?.({ step: 'names', message: 'Weighing the evidence', done: round, total: rounds });
    await yieldToEvents();
    signal?.throwIfAborted();
    inference.runRound();
  }
  return { proposals: [...inference.proposals.values()], mangled: inference.mangled.size };
}

class Inference implements Knowledge {
  readonly proposals = new Map<Binding, Proposal>();
  readonly mangled = new Set<Binding>();
  readonly #subjects: Subject[] = [];
  readonly #allowlist: Allowlist;
  readonly #libraryNames: ReadonlyMap<Binding, string>;
  /** What is certain of a binding's name before any rule has run. */
  readonly #realNames = new Map<Binding, Clue | undefined>();
  readonly #origins = new Map<Binding, Binding>();
  readonly #modules: ModuleGraph;
  readonly #calls: CallGraph;
  readonly #described = new Map<Node, Finding | undefined>();
  /** A rule that found nothing, and asked for no name, will find nothing in a later round. */
  readonly #fruitful = new Map<Subject, readonly Question[]>();
  #lookUps = 0;
  #depth = 0;

  constructor(
    project: Project,
    files: readonly string[],
    allowlist: Allowlist,
    libraryNames: ReadonlyMap<Binding, string>,
  ) {
    this.#libraryNames = libraryNames;
    this.#allowlist = allowlist;
    this.#modules = moduleGraphOf(project);
    for (const { source } of project.files.values()) bindingsOf(source);
    this.#calls = new CallGraph(project, (binding) => this.#originOf(binding));
    const importers = new Map<Binding, Binding[]>();
    const everyBinding = [...project.files.values()].flatMap(
      ({ source }) => bindingsOf(source).all,
    );
    for (const binding of everyBinding.filter(({ kind }) => kind === 'import')) {
      const origin = this.#originOf(binding);
      if (origin !== binding && !importers.get(origin)?.push(binding))
        importers.set(origin, [binding]);
    }
    const wanted = new Set(files);
    for (const [file, { source }] of project.files) {
      if (!wanted.has(file)) continue;
      const { all } = bindingsOf(source);
      const mangled = all.filter(({ name }) => isMangledName(name, allowlist));
      const isMinified = mangled.length > all.length * MINIFIED_SHARE;
      for (const binding of mangled) this.mangled.add(binding);
      for (const binding of all) {
        // Match holds a class to a name that looks meant, wherever the app reads names of classes.
        const isAccident = isMinified && binding.name.length <= 2 && !isClass(soleValueOf(binding));
        if (!this.mangled.has(binding) && !isAccident) continue;
        const origin = this.#originOf(binding);
        const users = importers.get(origin) ?? [];
        // The imports of one thing pool their evidence, so that files agree on its name.
        const others =
          origin === binding ? users : users.slice(0, MAX_POOLED).filter((one) => one !== binding);
        this.#subjects.push(subjectOf(file, binding, others));
      }
    }
  }

  runRound(): void {
    this.#described.clear();
    for (const subject of this.#subjects) {
      if ((this.proposals.get(subject.binding)?.names[0]?.weight ?? 0) >= SETTLED) continue;
      const names = rank(subject, this.#gather(subject), this.#allowlist);
      if (names.length > 0) this.proposals.set(subject.binding, { subject, names });
      else this.proposals.delete(subject.binding);
    }
  }

  nameOf(local: Binding | undefined): Clue | undefined {
    if (!local) return undefined;
    this.#lookUps++;
    const origin = this.#originOf(local);
    return this.#ownNameOf(local) ?? (origin === local ? undefined : this.#ownNameOf(origin));
  }

  calledName(call: Node | undefined): string | undefined {
    const callee = isCall(call) ? this.nameOf(bindingOf(calleeIn(call))) : undefined;
    return callee && callee.weight >= SURE_CALLEE ? callee.name : calledName(call);
  }

  resolve(node: Node): Node {
    const binding = bindingOf(node);
    return (binding && soleValueOf(this.#originOf(binding))) ?? node;
  }

  describe(value: Node | null | undefined): Finding | undefined {
    this.#lookUps++;
    if (!value || value.type === 'Literal' || this.#depth > MAX_DESCRIBE_DEPTH) return undefined;
    if (this.#described.has(value)) return this.#described.get(value);
    let best: Finding | undefined;
    this.#depth++;
    for (const rule of RULES) {
      const found = rule.ofValue?.(value, this);
      if (found && found.weight > (best?.weight ?? 0)) best = { ...found, rule: rule.id };
    }
    this.#depth--;
    // A variable's name can improve within a round, and looking it up costs nothing.
    if (value.type !== 'Identifier') this.#described.set(value, best);
    return best;
  }

  calleeOf(call: Node): FunctionNode | undefined {
    return this.#calls.calleeOf(call);
  }

  callersOf(callee: FunctionNode): readonly (readonly Node[])[] {
    return this.#calls.callersOf(callee);
  }

  #ownNameOf(binding: Binding): Clue | undefined {
    const proposed = this.proposals.get(binding)?.names[0];
    if (proposed) return proposed;
    if (!this.#realNames.has(binding)) {
      const isReal = binding.name.length > 2 && !isMangledName(binding.name, this.#allowlist);
      const name = this.#libraryNames.get(binding) ?? (isReal ? binding.name : undefined);
      this.#realNames.set(binding, clue(name, 1));
    }
    return this.#realNames.get(binding);
  }

  #originOf(binding: Binding): Binding {
    if (binding.kind !== 'import') return binding;
    let origin = this.#origins.get(binding);
    if (!origin) {
      origin = this.#modules.originOf(binding)?.binding ?? binding;
      this.#origins.set(binding, origin);
    }
    return origin;
  }

  #gather(subject: Subject): Finding[] {
    const findings = this.#fromValues(subject);
    const origin = this.#originOf(subject.binding);
    if (origin !== subject.binding) {
      const name = this.nameOf(origin);
      // Never settled, since the origin's name may still change.
      if (name) return [{ ...name, weight: Math.min(name.weight, 0.94), rule: 'import' }];
    }
    const isShared = subject.isOutermost || subject.callable !== undefined;
    const add = ({ id }: Rule, clues: Clues): void => {
      // What a reused parameter holds later is seldom what its callers pass.
      const whenReused = subject.parameter ? 0.55 : 0.72;
      let trust = subject.isReused && !SURVIVES_REUSE.has(id) ? whenReused : 1;
      if (isShared && LOCAL_ONLY.has(id)) trust *= 0.7;
      for (const found of Array.isArray(clues) ? clues : [clues]) {
        if (found) findings.push({ ...found, weight: found.weight * trust, rule: id });
      }
    };
    const fruitful: Question[] = [];
    const ask = (rule: Rule, use?: Node): void => {
      const lookUps = this.#lookUps;
      const found = use
        ? rule.ofUse?.(use, parentOf(use) as Node, this)
        : rule.ofBinding?.(subject, this);
      if (found) add(rule, found);
      if (found || this.#lookUps > lookUps) fruitful.push({ rule, use });
    };
    const known = this.#fruitful.get(subject);
    const uses = subject.uses.slice(0, MAX_USES);
    for (const { rule, use } of known ?? []) ask(rule, use);
    for (const rule of known ? [] : RULES) {
      if (rule.ofBinding) ask(rule);
      if (rule.ofUse) for (const use of uses) ask(rule, use);
    }
    this.#fruitful.set(subject, fruitful);
    return findings;
  }

  /** A variable is named after what it holds only if all that it ever holds has that name. */
  #fromValues({ values, parameter }: Subject): Finding[] {
    const [first, ...others] = values.slice(0, MAX_USES).map((value) => this.describe(value));
    if (!first || parameter || others.some((other) => other?.name !== first.name)) return [];
    return [first];
  }
}
