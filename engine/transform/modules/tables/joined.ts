// webpack joins many ES modules into one function. Their code cannot rise to the top level without
// losing its laziness or its strictness, so each stretch becomes a function, called where it stood.
import { type Binding, bindingOf, bindingsOf, identifiersOf } from '../../../code/bindings.ts';
import { editsForRename } from '../../codemod/rename/spelling.ts';
import { camelCase, stemOf } from '../../naming/words.ts';
import { type TextEdit, applyTextEdits } from '../../../code/edit.ts';
import { parentOf } from '../../../code/parents.ts';
import { type ParsedSource, parse } from '../../../code/parse.ts';
import { type Scope, scopesOf } from '../../../code/scope.ts';
import { isFunction } from '../../../code/walk.ts';
import { checkedModule } from '../../vendor/rewrite/module-edits.ts';
import { spanAt, totalLength } from '../../../code/spans.ts';
import { isUseStrict, sloppyNeedOf } from '../classic.ts';
import type { FileNamer } from '../file-namer.ts';
import { attribute } from '../hoisted/attribute.ts';
import { type Graph, type Unit, graphOf } from '../hoisted/graph.ts';
import { statementOf } from '../hoisted/print.ts';
import type { Origins } from '../origins.ts';
import { defaultImport, headerEdit, localNamer } from './imports.ts';
import { type Stretch, findStretches, usersByBinding } from './stretches.ts';

const SMALLEST_BODY = 20_000;

interface Joined {
  readonly source: ParsedSource;
  readonly scope: Scope;
  readonly graph: Graph;
  readonly users: ReadonlyMap<Binding, readonly Unit[]>;
  /** The name of the parameter through which a stretch reaches the rest. */
  readonly holder: string;
}

/** The innermost strict function whose own statements are most of the file. */
function joinedScopeOf(source: ParsedSource): Scope | undefined {
  return scopesOf(source).all.findLast(({ type, block }) => {
    const body = type === 'function' && isFunction(block) ? block.body : undefined;
    if (body?.type !== 'BlockStatement' || !body.body.some(isUseStrict)) return false;
    return body.end - body.start > Math.max(SMALLEST_BODY, source.text.length / 2);
  });
}

/** Every binding from outside the units that they use. */
function inputsOf(units: readonly Unit[], scope: Scope): Binding[] {
  const sorted = units.toSorted((a, b) => a.start - b.start);
  const declared = new Set(units.flatMap(({ declares }) => [...declares]));
  const outer = scope.through
    .filter(({ identifier }) => spanAt(sorted, identifier.start))
    .flatMap(({ identifier }) => bindingOf(identifier) ?? []);
  const all = new Set([...units.flatMap(({ uses }) => [...uses]), ...outer]);
  return [...all].filter((binding) => !declared.has(binding));
}

/** Rewrites a binding's uses to go through `holder`, and keeps a call of it free of a `this`. */
function editsForLive(text: string, binding: Binding, holder: string): TextEdit[] {
  const callees = [...identifiersOf(binding)].filter((identifier) => {
    const call = parentOf(identifier);
    if (call?.type === 'TaggedTemplateExpression') return call.tag === identifier;
    return call?.type === 'CallExpression' && call.callee === identifier;
  });
  const starts = new Set(callees.map(({ start }) => start));
  return editsForRename(text, binding, `${holder}.${binding.name}`).map((edit) =>
    starts.has(edit.start) ? { ...edit, text: `(0, ${edit.text})` } : edit,
  );
}

/** The package with the most code first. */
function packagesOf(units: readonly Unit[]): string[] {
  const sizes = new Map<string, number>();
  for (const unit of units) {
    const name = unit.origin?.packageName ?? '';
    sizes.set(name, (sizes.get(name) ?? 0) + totalLength([unit]));
  }
  return [...sizes].sort((a, b) => b[1] - a[1]).map(([name]) => name);
}

/** A copy will do for a binding that has its only value before the stretch starts. */
function isSettled(binding: Binding, { first }: Stretch, { units, homeOf }: Graph): boolean {
  const home = homeOf.get(binding);
  const writes = binding.references.filter((use) => use.isWrite());
  if (binding.defs.length > 1) return false;
  if (!home) return writes.length === 0 && ['param', 'function', 'import'].includes(binding.kind);
  return writes.every((use) => use.init) && units.indexOf(home) < first;
}

function accessorsOf(
  { name, references }: Binding,
  { units }: Stretch,
  parameter: string,
): string[] {
  const isWritten = references.some(
    (use) => use.isWrite() && units.some((unit) => spanAt([unit], use.identifier.start)),
  );
  const setter = `set ${name}(${parameter}) { ${name} = ${parameter}; }`;
  return [`get ${name}() { return ${name}; }`, ...(isWritten ? [setter] : [])];
}

/** A stretch's file, and the statement that takes its place. */
function lift(
  joined: Joined,
  stretch: Stretch,
  file: string,
  local: string,
): { text: string; call: string } {
  const { source, scope, graph, users, holder } = joined;
  const { units } = stretch;
  const members = new Set(units);
  const inputs = inputsOf(units, scope);
  const live = inputs.filter((binding) => !isSettled(binding, stretch, graph));
  const copied = inputs.filter((binding) => !live.includes(binding)).map(({ name }) => name);
  const edits = live.flatMap((binding) => editsForLive(source.text, binding, holder));
  const outputs = units
    .flatMap(({ declares }) => [...declares])
    .filter((binding) => users.get(binding)?.some((user) => !members.has(user)))
    .map(({ name }) => name)
    .join(', ');
  const packages = packagesOf(units)
    .join(', ')
    .replaceAll(/[^ -~]/g, '?');
  const lines = [
    stretch.path ? '' : `// ${packages}: library code that the bundler had joined with the app's.`,
    `export default function (${holder}) {`,
    '"use strict";',
    copied.length > 0 ? `const { ${copied.join(', ')} } = ${holder};` : '',
    ...units.map((unit) => statementOf(source, unit, file, edits)),
    outputs && `return { ${outputs} };`,
    '}\n',
  ];
  const accessors = live.flatMap((binding) => accessorsOf(binding, stretch, holder));
  const call = `${local}({ ${[...copied, ...accessors].join(', ')} });`;
  return {
    text: checkedModule(file, lines.filter(Boolean).join('\n')),
    call: outputs ? `var { ${outputs} } = ${call}` : call,
  };
}

/** The file without the modules that were joined into it, and their files. Empty if it has none. */
export function separateJoined(
  file: string,
  text: string,
  namer: FileNamer,
  origins: Origins | undefined,
): Map<string, string> {
  const files = new Map<string, string>();
  if (text.length < SMALLEST_BODY) return files;
  const source = parse(file, text, { sourceType: 'module' });
  bindingsOf(source);
  const scope = joinedScopeOf(source);
  const body = scope && isFunction(scope.block) ? scope.block.body : undefined;
  if (!scope || !body || sloppyNeedOf(scope)) return files;
  const graph = graphOf(source, scope);
  attribute(source, graph, new Set(), origins);
  const rootPath = graph.units.findLast(({ origin }) => origin && !origin.packageName)?.origin
    ?.path;
  const stretches = findStretches(graph, scope).filter(({ path }) => !path || path !== rootPath);
  if (stretches.length === 0) return files;

  const nameLocal = localNamer(source);
  const joined = {
    source,
    scope,
    graph,
    users: usersByBinding(graph.units),
    holder: nameLocal('outer'),
  };
  const paths = namer.claim(
    stretches.map(({ units, path }) =>
      path ? { path } : { packageName: packagesOf(units)[0], path: 'joined' },
    ),
  );
  const replaced = new Map<Unit, string>();
  const imports = stretches.map((stretch, index) => {
    const path = paths[index] ?? '';
    const local = nameLocal(
      camelCase('load', stemOf(stretch.path ?? packagesOf(stretch.units)[0] ?? '')),
    );
    const lifted = lift(joined, stretch, path, local);
    files.set(path, lifted.text);
    for (const unit of stretch.units)
      replaced.set(unit, unit === stretch.units.at(-1) ? lifted.call : '');
    return defaultImport(file, { local, file: path });
  });
  const kept = graph.units.map((unit) => replaced.get(unit) ?? statementOf(source, unit, file));
  const rewritten = {
    start: body.start,
    end: body.end,
    text: `{\n"use strict";\n${kept.filter(Boolean).join('\n')}\n}`,
  };
  const result = applyTextEdits(text, [headerEdit(source, imports), rewritten]);
  return files.set(file, checkedModule(file, result));
}
