// Our scopes beside those of eslint-scope, as lines that can be compared.
import { analyze } from 'eslint-scope';
import { visitorKeys } from 'oxc-parser';
import { parse } from '../code/parse.ts';
import { type Reference, type Scope, scopesOf } from '../code/scope.ts';
import { walk } from '../code/walk.ts';

function describeUse(use: Reference): string {
  const { identifier, resolved, writeExpr, init } = use;
  const home = resolved && `${resolved.scope.type}@${resolved.scope.block.start}`;
  const access = [use.isRead(), use.isWrite(), writeExpr?.start, Boolean(init)];
  return `${identifier.name}@${identifier.start} ${access.join()} -> ${home}`;
}

function describeScope(scope: Scope): string {
  const { type, block, isStrict, upper, variableScope, variables, references, through } = scope;
  const declared = variables.map(({ name, defs, references: uses }) => {
    const places = defs.map((def) => `${def.type}@${def.name.start}/${def.node.start}`);
    return `${name}(${places.join()}) x${uses.length}`;
  });
  const place = [type, block.start, isStrict, upper?.block.start, variableScope.block.start];
  return [...place, ...declared, ...references.map(describeUse).sort(), through.length].join('; ');
}

export function scopeFacts(file: string, text: string): { ours: string[]; theirs: string[] } {
  const source = parse(file, text);
  const ours = scopesOf(source).all.map(describeScope);
  walk(source.program, (node) => {
    node.range = [node.start, node.end];
  });
  const { scopes } = analyze(source.program as never, {
    sourceType: source.sourceType,
    childVisitorKeys: visitorKeys,
    ecmaVersion: 2026,
    jsx: true,
    optimistic: true,
  });
  return { ours, theirs: (scopes as unknown as Scope[]).map(describeScope) };
}
