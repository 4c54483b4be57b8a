import type { ParsedSource } from '../../../code/parse.ts';
import type { Assumption } from '../../../protocol/match.ts';
import { memoize } from '../../../support/memo.ts';
import type { HelperKind } from './helpers/kinds.ts';
import { raiseHelpers } from './helpers/raise.ts';
import { type Helpers, findHelpers, spansOfHelper } from './helpers/recognise.ts';
import { lowerCallable } from './lower/callables.ts';
import { type Lowering, newRoutine } from './lower/context.ts';
import { lowerExpression } from './lower/expressions.ts';
import { lowerProgram } from './lower/program.ts';
import { reflectedIn } from './lower/reflected.ts';
import { hasUseStrict, lowerStatement } from './lower/statements.ts';
import { Variables } from './lower/variables.ts';
import { dropBareDeclaration, floatDefinitions, joinTable } from './normal/definitions.ts';
import { arrange } from './normal/flow.ts';
import { followHeldValues } from './normal/held.ts';
import { RULES, type Rule } from './normal/rules.ts';
import { followUses } from './normal/uses.ts';
import { openWrappers, publishGlobals } from './normal/wrappers.ts';
import { type NormalForm, type Term, requireBareLeaves, term } from './term.ts';

/** How a page loads a script. */
export interface Loading {
  /** What its relative imports are resolved against. */
  readonly url: string;
  readonly isModule: boolean;
  /** A module that it imports may import it in turn, and so use its exports before it has run. */
  readonly isInCycle: boolean;
  /** The build puts this file into a function, so the rules for a top level do not hold. */
  readonly isInFunction?: boolean;
  /** The assumptions that no rule may rest on. */
  readonly refused?: readonly Assumption[];
  /** Calls of a compiler’s helpers are compared as they are written. */
  readonly keepsHelpers?: boolean;
  /** By local name, the imports that are helpers. For trying out one file of a project. */
  readonly importedHelpers?: ReadonlyMap<string, HelperKind>;
}

export function normalFormOf(
  source: ParsedSource,
  loading: Loading,
  rules: readonly Rule[] = RULES,
): NormalForm {
  const { text, program } = source;
  const { refused = [] } = loading;
  const whole = { start: 0, end: text.length };
  const top = newRoutine('top level', whole);
  const variables = new Variables(source);
  const lowering: Lowering = {
    isModule: loading.isModule,
    top,
    variables,
    reflected: reflectedIn(source),
    rules,
    refused,
    lists: [],
    place: {
      routine: top,
      isStrict: loading.isModule || hasUseStrict(program.body),
      isInLoop: false,
      isInWith: false,
      isAsyncGenerator: false,
      labels: [],
    },
    resolve: (specifier) =>
      /^\.{0,2}\//.test(specifier)
        ? (URL.parse(specifier, loading.url)?.href ?? specifier)
        : specifier,
    expression: (node) => lowerExpression(lowering, node),
    callable: (node) => lowerCallable(lowering, node),
    statement: (node, out) => lowerStatement(lowering, node, out),
  };
  const { requests, statements, shared, imports } = lowerProgram(lowering, source);
  const importedHelpers = new Map<string, HelperKind>();
  for (const [{ name }, op] of variables.imported) {
    const kind = loading.importedHelpers?.get(name);
    if (kind) importedHelpers.set(op, kind);
  }
  const helpers = loading.keepsHelpers ? undefined : helpersOf(source);
  const isRaised =
    !!helpers &&
    raiseHelpers({
      code: term('list', whole, statements),
      shared,
      top,
      helpers,
      importedHelpers,
    });
  const hoisted = top.defined.flatMap(({ definition }) => definition ?? []);
  followHeldValues([term('list', whole, statements), ...hoisted], (variable, offset) =>
    variables.mentionsOfLocal(variable, offset),
  );

  const opened = loading.isInFunction ? statements : openWrappers(statements, top);
  const code = term('list', whole, arrange(opened));
  for (const list of lowering.lists) list.kids = arrange(list.kids);

  const offered = term('shared', whole, shared.sort(byOp));
  const isUsedEarly = !loading.isModule || loading.isInCycle;
  // Its own definitions come last, so that those which nothing names are followed too.
  const unnamed = term('rest', whole, [term('none', whole)]);
  unnamed.detail = { routine: top };
  const { tables, bare } = followUses(
    [...(isUsedEarly ? [offered, code] : [code, offered]), unnamed],
    code,
    top,
  );
  const published = publishGlobals(code.kids);
  offered.kids = shared.filter(({ kids }) => !published.has(kids[0]?.variable as never));
  if (!loading.isInFunction) floatDefinitions(code.kids, top);
  bare.forEach(dropBareDeclaration);
  tables.forEach(joinTable);

  requireBareLeaves();
  const body = term('list', whole, [...requests, ...code.kids, ...offered.kids]);
  return {
    text,
    top,
    body,
    imports,
    refused,
    isRaised,
    helpers: [...(helpers ?? [])].map(([holder, helper]) => ({
      kind: helper.kind,
      spans: spansOfHelper(holder, helper),
    })),
    checksOwnText: lowering.reflected.checksOwnText,
  };
}

function byOp(a: Term, b: Term): number {
  return a.op < b.op ? -1 : Number(a.op > b.op);
}

/** The form of a module in which helpers are not looked for, such as a helper by itself. */
export function plainFormOf(source: ParsedSource): NormalForm {
  return normalFormOf(source, {
    url: 'http://file/',
    isModule: true,
    isInCycle: false,
    keepsHelpers: true,
  });
}

export const helpersOf = memoize((source: ParsedSource): Helpers =>
  findHelpers(source, plainFormOf),
);
