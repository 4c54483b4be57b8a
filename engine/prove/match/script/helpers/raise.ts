// Gives what a compiler made of async functions, generators and classes the form that they had.
import { variableOf } from '../lower/variables.ts';
import { type Routine, type Term, UNDEFINED, type Variable, kidOf } from '../term.ts';
import { raiseClass } from './classes/compiled.ts';
import { settleClass, takeStaticFields } from './classes/fields.ts';
import { loosenCatches, raiseCoroutine, raiseCoroutineValue, runtimeCall } from './coroutines.ts';
import {
  raiseForwardingDeclarations,
  raiseForwardingPair,
  raiseForwardingWrapper,
} from './forwarders.ts';
import type { HelperKind } from './kinds.ts';
import { refreshHeader } from './nesting.ts';
import type { Helpers } from './recognise.ts';
import { type Scene, hasWord } from './scene.ts';
import { raiseSugar } from './sugar/raise.ts';
import { sweep } from './sweep.ts';

export interface Script {
  /** A list of its top-level statements. */
  readonly code: Term;
  readonly shared: readonly Term[];
  readonly top: Routine;
  readonly helpers: Helpers;
  /** By the op of an import. */
  readonly importedHelpers: ReadonlyMap<string, HelperKind>;
}

interface Survey {
  /** The terms that a rule may apply to, with the function that each is in. Inner ones come first. */
  readonly sites: [Term, Routine][];
  readonly mentions: Map<Variable, number>;
  readonly values: Map<Variable, Term>;
  /** The variables that are declared with no value. */
  readonly bare: Set<Variable>;
}

function survey({ code, shared, top }: Script): Survey {
  const found: Survey = { sites: [], mentions: new Map(), values: new Map(), bare: new Set() };
  const [terms, routines]: [Term[], Routine[]] = [[], []];
  const push = (next: Term | undefined, routine: Routine): void => {
    if (!next) return;
    const { variable } = next;
    if (variable) found.mentions.set(variable, (found.mentions.get(variable) ?? 0) + 1);
    if (next.kids.length > 0 && terms.push(next)) routines.push(routine);
  };
  for (const root of [code, ...shared, ...top.defined.map((one) => one.definition)])
    push(root, top);
  for (let next = terms.pop(); next; next = terms.pop()) {
    const outer = routines.pop() as Routine;
    const { op, kids, detail } = next;
    const target = op === '=' ? kids[0] : undefined;
    if (target?.variable && target.declares && kids[1]?.op === UNDEFINED) {
      found.bare.add(target.variable);
      continue;
    }
    if (target?.variable) found.values.set(target.variable, kidOf(next, 1));
    if (op === 'call' || op === ',' || op === 'class' || detail?.routine)
      found.sites.push([next, outer]);
    for (const kid of kids) push(kid, detail?.routine ?? outer);
    if (detail?.routine)
      for (const one of detail.routine.defined) push(one.definition, detail.routine);
  }
  found.sites.reverse();
  return found;
}

/** Tells whether anything was read as a compiler's spelling. */
export function raiseHelpers(script: Script): boolean {
  const { code, shared, top, helpers, importedHelpers } = script;
  const { sites, mentions, values, bare } = survey(script);
  const kinds = new Map<Variable | number | undefined, HelperKind>();
  const parts = new Set<Variable>();
  for (const [holder, helper] of helpers) {
    const variables = helper.parts.flatMap(({ defs }) => variableOf(defs[0]?.name) ?? []);
    // Through `eval` or `with`, code could replace it unseen.
    const isExposed = (one: Variable): boolean =>
      one.isNameSeen && !one.isSeenOnlyInText && !one.kind.startsWith('global-');
    if (variables.some(isExposed)) continue;
    kinds.set('defs' in holder ? variableOf(holder.defs[0]?.name) : holder.start, helper.kind);
    // One that stands in the place of its call goes with that call, and leaves its parts unknown.
    if ('defs' in holder) for (const variable of variables) parts.add(variable);
  }
  kinds.delete(undefined);
  const scene: Scene = {
    kindOf: ({ op, variable, detail }) =>
      kinds.get(variable ?? detail?.routine?.start) ?? importedHelpers.get(op),
    mentionsOf: (variable) => mentions.get(variable) ?? 0,
    soleValueOf(variable) {
      const writes = variable.writes - Number(bare.has(variable));
      if (variable.definition) return writes === 0 ? variable.definition : undefined;
      return writes === 1 && variable.kind !== 'param' ? values.get(variable) : undefined;
    },
  };

  const hasHelpers = kinds.size + importedHelpers.size > 0;
  let hasRaised = false;
  for (const [site, outer] of sites) {
    if (site.op === 'call') raiseClass(scene, site, outer);
    if (site.op === 'class') settleClass(scene, site);
    else if (hasHelpers) raiseOther(scene, site, outer);
    if (site.op.startsWith('function') && (hasWord(site, 'async') || hasWord(site, 'generator')))
      loosenCatches(site);
    hasRaised ||= !!site.detail?.raised;
  }
  if (hasHelpers) raiseForwardingDeclarations(scene, top);
  if (raiseSugar(scene, code, top, parts)) hasRaised = true;
  if (!hasHelpers) return hasRaised;
  takeStaticFields(scene, code.kids);
  // `marked = regenerator().mark(f)` only dresses the machine of `f` up as a generator.
  for (const [variable, value] of values) {
    const [, marked, ...more] = runtimeCall(scene, value, 'mark') ?? [];
    const isMark = marked?.variable?.definition?.detail?.raised && more.length === 0;
    if (isMark && scene.soleValueOf(variable)) parts.add(variable);
  }
  for (const callable of sweep([code, ...shared], top, parts)) {
    if (callable.op.startsWith('function')) refreshHeader(callable);
  }
  return true;
}

function raiseOther(scene: Scene, site: Term, outer: Routine): void {
  if (site.op === ',') return raiseForwardingPair(scene, site);
  if (site.op === 'call') {
    raiseForwardingWrapper(scene, site, outer);
    if (site.op === 'call') raiseCoroutineValue(scene, site);
  } else if (site.op.startsWith('function') && site.detail?.routine) {
    raiseForwardingDeclarations(scene, site.detail.routine);
    takeStaticFields(scene, kidOf(site, 2).kids);
    raiseCoroutine(scene, site);
  }
}
