import { isClass, soleValueOf } from '../../../code/values.ts';
import { isMangledName } from '../../../inspect/progress/classify.ts';
import { bindingOf, bindingsOf } from '../../../code/bindings.ts';
import { applyTextEdits } from '../../../code/edit.ts';
import { formatSource } from '../../../code/format.ts';
import { pragmasOf } from '../../../code/jsx-pragma.ts';
import { loadOf } from '../../../code/modules/syntax.ts';
import { type ParsedSource, parse, tryParse } from '../../../code/parse.ts';
import { codeOf } from '../../../support/errors.ts';
import { decodeText, encodeText } from '../../../support/text.ts';
import type { SymbolRename } from '../../../protocol/ledger.ts';
import type { Workspace } from '../../../workspace/layout.ts';
import type { MovePlan } from '../../codemod/move/declarations.ts';
import { planFileRenames } from '../../codemod/move/files.ts';
import { type Project, withEdits } from '../../codemod/project/load.ts';
import { moduleGraphOf } from '../../codemod/project/module-graph.ts';
import { type ProjectRenameRequest, planProjectRenames } from '../../codemod/project/rename.ts';
import { editsForModule, moduleMarker } from '../../modules/classic.ts';
import { isVendorFile } from '../../vendor/change.ts';
import { UNSAFE } from '../../vendor/rewrite/module-edits.ts';
import { type ElementCall, findElementCalls } from './factories.ts';
import { liftToJsx } from './lift-file.ts';

export interface JsxOptions {
  /** The files that may become JSX. */
  readonly files: readonly string[];
  readonly signal?: AbortSignal;
  onFailure(file: string, error: unknown): void;
}

export interface JsxPlan extends MovePlan {
  /** The old paths of the files that became `.jsx`. */
  readonly lifted: readonly string[];
}

/** Turns element calls into JSX, and their files into `.jsx`. `project` may be ahead of the disk. */
export async function planJsx(
  workspace: Pick<Workspace, 'candidateRoot'>,
  project: Project,
  { files, signal, onFailure }: JsxOptions,
): Promise<JsxPlan> {
  const pathFor = (file: string): string => file.replace(/\.m?js$/, '.jsx');
  const modules = files.filter((file) => {
    const source = project.files.get(file)?.source;
    const isFree = !project.files.has(pathFor(file)) && !project.outsiders.has(pathFor(file));
    return (
      isFree &&
      source &&
      canBeCompiled(source) &&
      importsResolve(project, source) &&
      pragmasOf(source).length === 0
    );
  });
  const found = findElementCalls(project, modules);
  const capitals = planProjectRenames(project, capitalise(project, found));
  const named = withEdits(project, capitals.edits);

  const texts = new Map<string, string>();
  for (const [file, calls] of named === project ? found : findElementCalls(named, modules)) {
    const source = named.files.get(file)?.source;
    try {
      const text = source && (await liftToJsx(source, calls, signal));
      if (text) texts.set(file, text);
    } catch (error) {
      signal?.throwIfAborted();
      onFailure(file, error);
    }
  }
  if (texts.size === 0) return { edits: new Map(), renames: [], lifted: [] };

  const paths = new Map([...texts.keys()].map((file) => [file, pathFor(file)]));
  const moves = await planFileRenames(workspace, withEdits(named, texts), paths);
  const edits = new Map([...capitals.edits, ...moves.edits]);
  for (const [file, path] of paths) {
    const content = edits.get(path);
    if (!content || named.files.get(file)?.source.sourceType === 'module') continue;
    const { text, ...stored } = decodeText(Buffer.from(content));
    edits.set(path, encodeText(await asModule(text), stored));
  }
  const keyOf = (file: string, name: string): string => `${file} ${name}`;
  const renamed = new Set(capitals.renames.map(({ file, to }) => keyOf(file, to)));
  const renames: SymbolRename[] = [
    ...capitals.renames.map((rename) => ({ ...rename, toFile: paths.get(rename.file) })),
    ...moves.renames.filter(({ file, from }) => !renamed.has(keyOf(file, from))),
  ];
  return {
    edits,
    renames,
    lifted: [...paths.keys()],
  };
}

/** Only a bundled script is compiled, and a classic one must not notice that it is bundled. */
function canBeCompiled(source: ParsedSource): boolean {
  if (source.sourceType === 'module') return true;
  try {
    const keepsGlobals = editsForModule(source).every(({ start, end }) => start < end);
    return keepsGlobals && tryParse(source.file, source.text, { sourceType: 'module' }).ok;
  } catch (error) {
    if (codeOf(error) === UNSAFE) return false;
    throw error;
  }
}

/** A classic script, with what it takes to mean the same once it is bundled. */
function asModule(text: string): Promise<string> | string {
  const source = parse('a.jsx', text, { sourceType: 'script' });
  const changed = applyTextEdits(text, editsForModule(source)) + moduleMarker(source);
  return changed === text ? text : formatSource('a.jsx', changed);
}

/** A copied script may import what only a browser or another bundler could find. */
function importsResolve({ resolver }: Project, { file, program }: ParsedSource): boolean {
  return program.body.every((statement) => {
    const load = loadOf(statement);
    return !load || resolver?.import(file, load.specifier).kind !== 'missing';
  });
}

/** A component needs a capital to be a tag. */
function capitalise(
  project: Project,
  found: ReadonlyMap<string, readonly ElementCall[]>,
): ProjectRenameRequest[] {
  const requests = new Map<unknown, ProjectRenameRequest>();
  const names = new Map<string, Set<string>>();
  const namesIn = (file: string): Set<string> => {
    const source = project.files.get(file)?.source;
    const known =
      names.get(file) ?? new Set(source ? bindingsOf(source).all.map(({ name }) => name) : []);
    names.set(file, known);
    return known;
  };
  for (const [user, calls] of found) {
    for (const { node } of calls) {
      const used = bindingOf(node.arguments[0]);
      if (!used || !/^[a-z]/.test(used.name)) continue;
      const origin = moduleGraphOf(project).originOf(used);
      const isShared = origin?.binding.name === used.name && !isVendorFile(origin.file);
      const { file, binding } = origin && isShared ? origin : { file: user, binding: used };
      // A class whose name the build kept may be known by it.
      const isKept = isClass(soleValueOf(binding)) && !isMangledName(binding.name);
      if (requests.has(binding) || isKept) continue;
      const capital = binding.name.replace(/^./, (letter) => letter.toUpperCase());
      let to = capital;
      const isTaken = (name: string): boolean => [file, user].some((one) => namesIn(one).has(name));
      for (let count = 2; isTaken(to); count++) to = `${capital}${count}`;
      for (const one of [file, user]) namesIn(one).add(to);
      requests.set(binding, { file, offset: binding.offset, to });
    }
  }
  return [...requests.values()];
}
