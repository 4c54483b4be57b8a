// Gives what a compiler made of spread, patterns, `for…of` and `typeof` the form that it had.
import { Shapes } from '../../normal/shapes.ts';
import { type Routine, type Term, type Variable, kidOf, stringOf, term } from '../../term.ts';
import { type Scene, become, helperCall, objectOf } from '../scene.ts';
import { raiseLoop } from './loops.ts';
import { raiseArrayPattern, raiseObjectRest } from './patterns.ts';
import { Site } from './site.ts';
import { raiseArraySpread, raiseCallSpread, raiseObjectSpread, raiseTo } from './spreads.ts';

function raiseTypeOf({ scene }: Site, call: Term): boolean {
  const [value, ...more] = helperCall(scene, call, 'typeOf') ?? [];
  // Of an undeclared name, `typeof` does not throw.
  if (!value || more.length > 0 || value.op.startsWith('global ')) return false;
  raiseTo(call, term('typeof', call, [value]), 'typeof', ['compiler-helpers', 'boxed-symbols']);
  return true;
}

/** Babel and SWC ask first whether a name is declared. */
function dropTypeGuard(choice: Term): void {
  const type = kidOf(choice, 2);
  if (type.op !== 'typeof' || !type.detail?.raised || type.kids[0]?.variable?.isNameSeen) return;
  const guards = ['typeof($0),"undefined"', '$0,undefined'];
  const shape = new Shapes().of(choice);
  if (guards.some((guard) => shape === `?:(===(${guard}),"undefined",typeof($0))`))
    become(choice, type);
}

const METHODS = ['concat', 'apply', 'assign'];
const CALL_RULES = [
  raiseArraySpread,
  raiseCallSpread,
  raiseObjectSpread,
  raiseObjectRest,
  raiseTypeOf,
];

/** Each of those rules is about a call of a helper, or of one of three methods. */
function raiseCall(site: Site, call: Term): boolean {
  const callee = kidOf(call, 0);
  const isOfInterest =
    callee.op === '.' ? METHODS.some((key) => objectOf(callee, key)) : site.scene.kindOf(callee);
  return !!isOfInterest && CALL_RULES.some((rule) => rule(site, call));
}

function raiseStatements(site: Site, statements: Term[]): boolean {
  let hasRaised = false;
  for (let at = 0; at < statements.length; at++) {
    const { op } = statements[at] as Term;
    const place = op === 'try' || op === 'loop' ? raiseLoop(site, statements, at) : undefined;
    if (place !== undefined || (op === 'do' && raiseArrayPattern(site, statements, at)))
      hasRaised = true;
    at = place ?? at;
  }
  return hasRaised;
}

/** Tells whether anything was read as a compiler's spelling. It adds to `parts` what only helpers needed. */
export function raiseSugar(scene: Scene, code: Term, top: Routine, parts: Set<Variable>): boolean {
  const restParameters = new Set<Variable | undefined>();
  let hasRaised = false;
  const visitDefined = ({ defined }: Routine, site: Site): void => {
    for (const { definition } of defined) if (definition) visit(definition, site);
  };
  const visit = (found: Term, outer: Site): void => {
    const { op, kids, detail } = found;
    const home = detail?.routine && { routine: detail.routine, body: kids.at(-1) as Term, outer };
    const site = home ? new Site(scene, home, restParameters, parts) : outer;
    const rest =
      op === 'parameters' && kids.at(-1)?.op === 'rest'
        ? kidOf(kids.at(-1) as Term, 0).variable
        : undefined;
    if (rest?.writes === 1 && rest.kind === 'param' && !rest.definition && !rest.isNameSeen)
      restParameters.add(rest);
    for (const kid of kids) if (kid.kids.length > 0) visit(kid, site);
    if (detail?.routine) visitDefined(detail.routine, site);

    if (op === 'call' && raiseCall(site, found)) hasRaised = true;
    else if (op === 'list' && raiseStatements(site, kids)) hasRaised = true;
    else if (op === '?:') dropTypeGuard(found);
    else if (op === '==' && kids[0]?.op === 'typeof' && stringOf(kidOf(found, 1)) !== undefined)
      found.op = '===';
  };
  const site = new Site(scene, { routine: top, body: code }, restParameters, parts);
  visit(code, site);
  visitDefined(top, site);
  return hasRaised;
}
