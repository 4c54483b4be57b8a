import { bindingOf, bindingsOf } from '../../../../code/bindings.ts';
import type { ParsedSource } from '../../../../code/parse.ts';
import { scopesOf } from '../../../../code/scope.ts';
import { type Node, walk } from '../../../../code/walk.ts';
import { isEverywhere, isWorthReporting } from '../../data/catalog.ts';
import { globalNamed } from '../../data/types.ts';
import { type UseGroup, groupUses } from '../groups.ts';
import type { ScriptContext, ScriptFacts, ScriptUseDetails, Use } from '../rule.ts';
import { RULES } from '../rules/registry.ts';
import { Guards, vouchesFor } from './guards.ts';

interface Listener {
  readonly rule: string;
  readonly visit: (node: Node, context: ScriptContext) => void;
}

interface PendingUse extends ScriptUseDetails {
  readonly key: string;
  readonly rule: string;
  readonly node: Node;
}

const LISTENERS = new Map<string, Listener[]>();
for (const { id, script = {} } of RULES) {
  for (const [type, visit] of Object.entries(script)) {
    const listener = { rule: id, visit: visit as Listener['visit'] };
    LISTENERS.set(type, [...(LISTENERS.get(type) ?? []), listener]);
  }
}

export interface ScriptScan extends ScriptFacts {
  readonly groups: UseGroup[];
}

/** Runs in a worker of the parser pool. */
export function analyse(source: ParsedSource): ScriptScan {
  const facts: ScriptFacts = { defines: new Set(), provides: new Set(), imports: new Set() };
  return { ...facts, groups: groupUses(withDistantTests(findUses(source, facts))) };
}

/** The identifiers that use a name which the file does not declare. */
function findGlobals(source: ParsedSource, facts: ScriptFacts): Set<Node> {
  bindingsOf(source);
  const { global } = scopesOf(source);
  const globals = new Set<Node>();
  for (const { identifier, isValueReference } of global.through) {
    if (isValueReference !== false && !bindingOf(identifier)) globals.add(identifier);
  }
  // What a classic script declares at its top level, the page's other scripts see.
  for (const { name, defs } of global.variables) {
    const { key } = globalNamed(name);
    if (key && defs.length > 0) facts.provides.add(key);
  }

  return globals;
}

function findUses(source: ParsedSource, facts: ScriptFacts): Use[] {
  const globals = findGlobals(source, facts);
  const uses: Use[] = [];
  const pending: PendingUse[] = [];
  const guards = new Guards();
  let rule = '';
  const context: ScriptContext = {
    text: source.text,
    facts,
    isGlobal: (node) => globals.has(node),
    syntax(key, { start, end }) {
      if (isWorthReporting(key)) uses.push({ key, rule, start, end, isSyntax: true });
    },
    use(key, node, details) {
      if (isWorthReporting(key)) pending.push({ key, rule, node, ...details });
    },
  };
  walk(source.program, (node) => {
    guards.note(node);
    for (const listener of LISTENERS.get(node.type) ?? []) {
      rule = listener.rule;
      listener.visit(node, context);
    }
  });

  // Only now, because a test may be written after the use that it guards.
  for (const { node, origin, isNullable, ...use } of pending) {
    const guard = use.guard ?? guards.guardOf({ key: use.key, node, isNullable }, origin);
    const { start } = node.type === 'MemberExpression' ? node.property : node;
    uses.push({ ...use, guard, start, end: node.end });
  }
  return uses;
}

/**
 * An app that tests for `navigator.xr` calls the rest of WebXR only once that has passed, however
 * far away the test is. This holds only for features that whole engines do without.
 */
function withDistantTests(uses: readonly Use[]): Use[] {
  const tested = new Set(
    uses.filter(({ guard }) => guard === 'feature-test').map(({ key }) => key),
  );
  const optional = [...tested].filter((key) => !isEverywhere(key));
  return uses.map((use) => {
    if (use.guard || use.doubt || tested.has(use.key) || isEverywhere(use.key)) return use;
    const isTested = optional.some((key) => vouchesFor(key, use.key));
    return isTested ? { ...use, doubt: 'tested-elsewhere' } : use;
  });
}
