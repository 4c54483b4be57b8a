// Reads and writes variables. One that only one side has stands for its value.
import { type Binding, bindingOf } from '../../../../code/bindings.ts';
import { findAncestor, parentOf } from '../../../../code/parents.ts';
import { isClass, parameterOf, soleValueOf } from '../../../../code/values.ts';
import { type Node, isFunction, propertyNameOf } from '../../../../code/walk.ts';
import { firstValueOf } from '../../../../prove/match/script/helpers/standalone.ts';
import type { Tracer } from '../../deployed/trace.ts';
import { isAssetFile } from '../../stand-ins.ts';
import { IMPORT, LOADER, read, write } from './members.ts';
import { homeOf, isNamespace, programOf, traitsOf, valueOf } from './names.ts';
import { HELPER_PACKAGE, helperAt, helperDeclaredAs, helperNamed } from './recognise.ts';
import type { Run } from './run.ts';
import { BUILD_VALUE, type Frame, type Value, isClosure, isPrimitive } from './values.ts';

export const HELPER = 'helper';

function frameOf(run: Run, binding: Binding): Frame | undefined {
  const home = homeOf(binding);
  let { frame } = run;
  while (frame && frame.node !== home) frame = frame.outer;
  return frame;
}

export function untraced(run: Run): Value {
  run.hasUntracedImport = true;
  return run.term(IMPORT);
}

/** The namespace that has an exported variable as its property. */
function namespaceOf({ defs }: Binding): Binding | undefined {
  const declarator = defs.find(({ type }) => type === 'Variable')?.node;
  const statement = parentOf(parentOf(declarator));
  const namespace = parentOf(parentOf(statement));
  return statement?.type === 'ExportNamedDeclaration' && namespace?.type === 'TSModuleDeclaration'
    ? bindingOf(namespace.id)
    : undefined;
}

function readNamed(run: Run, name: Binding): Value {
  const { names, terms, unnamed } = run.setting;
  const constant = names.constantOf(name);
  if (constant) return constant.value;
  const helper = helperDeclaredAs(name);
  if (helper) return run.term(HELPER, [helper], 'function');
  if (run.unseenWrites.has(name)) return run.unseenWrites.get(name);
  if (names.isForeign(name)) run.imported.add(name);
  if (unnamed.has(name)) return run.term(IMPORT);
  const variable = terms.variable(name);
  return traitsOf(name).isChanged ? run.term('value', [variable, run.time]) : variable;
}

/** Outside any function that is being run. What has an effect there did not happen here. */
function evaluateApart(run: Run, binding: Binding, node: Node): Value {
  const { frame, guards, effects } = run;
  const forget = run.mark();
  const { length } = effects;
  run.outer.set(binding, run.term(IMPORT));
  Object.assign(run, { frame: undefined, guards: 0 });
  try {
    let value = run.evaluate(node);
    if (effects.length > length && !run.setting.isTopLevel) {
      forget();
      value = untraced(run);
    }
    run.outer.set(binding, value);
    return value;
  } finally {
    Object.assign(run, { frame, guards });
  }
}

/** What a function that is called at once is given for a parameter. */
function argumentFor(binding: Binding): Node | undefined {
  const { owner, index = 0 } = parameterOf(binding) ?? {};
  const call = parentOf(owner);
  return call?.type === 'CallExpression' && call.callee === owner
    ? call.arguments[index]
    : undefined;
}

/** The namespace in `N || (N = {})`, `N ||= {}` or `M = N.M ||= {}`. */
function namespaceIn(given: Node | undefined): Node | undefined {
  if (given?.type === 'AssignmentExpression' && given.operator === '=')
    return namespaceIn(given.right);
  return given && 'operator' in given && 'left' in given && given.operator.startsWith('||')
    ? given.left
    : undefined;
}

function isLoader(tracer: Tracer, binding: Binding): boolean {
  const value = soleValueOf(binding);
  const callee = value?.type === 'CallExpression' ? bindingOf(value.callee) : undefined;
  if (callee && tracer.isWebpackRequire(callee)) return false;
  return tracer.isWebpackRequire(binding) || tracer.wrappedBy(binding) !== undefined;
}

/** `load` or `load.n`, whose module may be in a chunk that is not being judged. */
function loadsById(tracer: Tracer, callee: Node): boolean {
  const isInterop = callee.type === 'MemberExpression' && propertyNameOf(callee) === 'n';
  const load = bindingOf(isInterop ? callee.object : callee);
  return load !== undefined && tracer.isWebpackRequire(load);
}

/** A class, or the function that it was lowered to. */
function isConstructor({ references }: Binding, value: Node): boolean {
  const isLowered = ({ identifier }: Binding['references'][number]): boolean => {
    const user = parentOf(identifier) as Node;
    return (
      propertyNameOf(user) === 'prototype' ||
      (user.type === 'NewExpression' && user.callee === identifier)
    );
  };
  return (
    isClass(value) ||
    (isFunction(value.type === 'CallExpression' ? value.callee : value) &&
      references.some(isLowered))
  );
}

function readGlue(run: Run, binding: Binding): Value {
  const { names, isInSubclass } = run.setting;
  const { tracer } = names.project;
  const value = firstValueOf(binding) ?? soleValueOf(binding);
  const given = argumentFor(binding);
  const namespace = namespaceIn(given);
  if (namespace) return evaluateApart(run, binding, namespace);
  if (given && isInSubclass) return run.term('super', [], 'function');
  const helper = value && helperAt(names, value);
  if (helper) return run.term(HELPER, [helper], 'function');
  const owner = tracer.pieceOf(binding)?.owner;
  const behind = value?.type === 'CallExpression' ? tracer.moduleBehind(value) : undefined;
  if (value?.type === 'CallExpression' && (behind || loadsById(tracer, value.callee))) {
    const file = behind?.owner?.path ?? '';
    if (HELPER_PACKAGE.test(file)) run.mistrust('a compiler’s helper');
    const kind =
      HELPER_PACKAGE.test(file) && helperNamed(/(\w+)(\/index)?\.\w+$/.exec(file)?.[1] ?? '');
    const exported = kind ? run.term(HELPER, [kind], 'function') : untraced(run);
    return propertyNameOf(value.callee) === 'n' ? { is: 'model', call: () => exported } : exported;
  }
  if (run.setting.hidesImports && owner?.path !== names.source.path) return untraced(run);
  const isData = !owner || isAssetFile(owner.path);
  if (
    isData &&
    /^(Object|Array)Expression$/.test(value?.type ?? '') &&
    !findAncestor(value as Node, isFunction)
  )
    return untraced(run);
  return readUnnamed(run, binding, value ?? given);
}

function readUnnamed(run: Run, binding: Binding, value: Node | undefined): Value {
  if (value)
    return isConstructor(binding, value) ? untraced(run) : evaluateApart(run, binding, value);
  if (binding.references.every((use) => !use.isWrite()) && /^(var|let)$/.test(binding.kind))
    return undefined;
  if (isFunction(homeOf(binding))) run.mistrust('a variable that the map does not name');
  return untraced(run);
}

/** An import that leads to no source is a constant if its counterpart is one. */
function readUntraced(run: Run, use: Node): Value {
  const { names } = run.setting;
  const counterpart = names.pairingAt(use)?.counterpartOf(use);
  const binding = counterpart && names.project.tracer.variableIn(counterpart);
  const value = binding && soleValueOf(binding);
  const constant = value && names.project.constants.of(value);
  if (constant) return constant.value as Value;
  const parent = parentOf(use);
  const isCalled = parent && 'callee' in parent && parent.callee === use;
  const isData =
    counterpart && !names.project.tracer.moduleBehind(counterpart) && value && !isFunction(value);
  // A function of an installed package may have been put in the place of its call.
  const isNamedAnywhere = bindingOf(use)?.references.some(({ identifier }) =>
    names.pairingAt(use)?.counterpartOf(identifier),
  );
  if (isCalled && !isNamedAnywhere) run.mayHaveInlinedImport = true;
  run.hasUntracedImport = true;
  return run.term(!isCalled && (!counterpart || isData) ? BUILD_VALUE : IMPORT);
}

function isHidden({ setting: { hidesImports, names } }: Run, use: Node): boolean {
  return (
    hidesImports && (use.type === 'JSXIdentifier' || !!names.pairingAt(use)?.firstAnchorIn(use))
  );
}

function borrow(run: Run, program: Node | undefined): void {
  const home = program && run.setting.names.project.sourceAt(program);
  if (home) run.borrowed.add(home);
}

/** `export default function () {}` has no variable. */
function readDefault(run: Run, imported: Binding, use: Node): Value {
  const statement = run.setting.names.project.exportBehind(imported)?.node;
  const value = statement?.type === 'ExportDefaultDeclaration' ? statement.declaration : undefined;
  if (!value || isHidden(run, use)) return readUntraced(run, use);
  borrow(run, parentOf(statement));
  return run.outer.has(imported) ? run.outer.get(imported) : readUnnamed(run, imported, value);
}

function readOuter(run: Run, binding: Binding, use: Node): Value {
  const { names } = run.setting;
  const { tracer } = names.project;
  if (binding.kind === 'import') {
    const declared = run.isDeployed
      ? tracer.declarationOf(binding)
      : names.project.declarationOf(binding);
    if (declared && declared.kind !== 'import') return readOuter(run, declared, use);
    return run.isDeployed ? untraced(run) : readDefault(run, binding, use);
  }
  if (run.outer.has(binding)) return run.outer.get(binding);
  const name = names.nameOf(binding, run.isDeployed);
  if (run.isDeployed && !name && isLoader(tracer, binding)) return run.term(LOADER, [], 'function');
  const namespace = run.isDeployed ? undefined : namespaceOf(binding);
  if (namespace) return read(run, readOuter(run, namespace, use), binding.name);
  if (name) return readNamed(run, name);
  if (run.isDeployed) return readGlue(run, binding);
  if (isNamespace(binding) && !valueOf(binding)) return readNamed(run, binding);
  if (names.isForeign(binding)) {
    if (isHidden(run, use)) return untraced(run);
    borrow(run, programOf(binding));
  }
  const constant = names.project.constants.of(use);
  if (constant) return constant.value as Value;
  return readUnnamed(run, binding, valueOf(binding) ?? argumentFor(binding));
}

export function readVariable(run: Run, binding: Binding, use: Node): Value {
  const frame = frameOf(run, binding);
  if (!frame) return readOuter(run, binding, use);
  const { names, depth } = run.setting;
  const name = names.nameOf(binding, run.isDeployed);
  const traits = name && traitsOf(name);
  const isOwn = frame.depth === depth;
  if (name && (isOwn ? traits?.isSetByInner : traits?.isChanged && traits.isShared))
    return readNamed(run, name);
  if (!isOwn && run.outer.has(binding)) return run.outer.get(binding);
  if (!frame.variables.has(binding) && binding.kind === 'function') {
    const node = binding.defs.findLast((def) => isFunction(def.node))?.node;
    if (node && isFunction(node)) frame.variables.set(binding, { is: 'closure', node, frame });
  }
  const value = frame.variables.get(binding);
  // The run around this one went one way, and this one must hold for all.
  return name && traits?.isShared && !isOwn && isPrimitive(value) ? readNamed(run, name) : value;
}

/** A function that both sides have is judged by itself, and not at each call. */
export function readCallee(run: Run, binding: Binding, use: Node): Value {
  const { names } = run.setting;
  const value = readVariable(run, binding, use);
  const own = names.nameOf(binding, run.isDeployed);
  const name = isPrimitive(value) || value.is !== 'term' ? own : (value.binding ?? own);
  if (!name) return value;
  if (names.isTrivial(name)) {
    const node = run.isDeployed ? names.twinValue(name) : valueOf(name);
    if (node && isFunction(node)) return { is: 'closure', node, frame: undefined };
  }
  const isFixed = isClosure(value) && soleValueOf(name) !== undefined;
  return isFixed && traitsOf(name).isShared ? readNamed(run, name) : value;
}

export function writeVariable(run: Run, binding: Binding, value: Value): void {
  const { names, depth } = run.setting;
  const namespace = run.isDeployed ? undefined : namespaceOf(binding);
  if (namespace) return write(run, readVariable(run, namespace, run.node), binding.name, value);
  const frame = frameOf(run, binding);
  const name = names.nameOf(binding, run.isDeployed);
  const isOwn = frame?.depth === depth;
  if (frame && isOwn) frame.variables.set(binding, value);
  else if (!name || !traitsOf(name).isChanged) run.outer.set(binding, value);
  if (!name || !traitsOf(name).isShared) return;
  if (!traitsOf(name).isChanged) run.captured.set(name, value);
  // Minifiers drop a first value that is `undefined`.
  else if (value === undefined && isOwn) run.unseenWrites.delete(name);
  else run.unseenWrites.set(name, value);
}
