import { FILE_CONCURRENCY, mapLimit } from '../../../support/concurrency.ts';
import { decodeText } from '../../../support/text.ts';
import type { Span } from '../../../code/edit.ts';
import { linkParents } from '../../../code/parents.ts';
import { type ParsedSource, tryParse } from '../../../code/parse.ts';
import { type Reference, type Variable, scopesOf } from '../../../code/scope.ts';
import {
  type FunctionNode,
  type Node,
  isFunction,
  propertyNameOf,
  walk,
} from '../../../code/walk.ts';
import type { Project } from '../analysis/project.ts';
import { type Shape, shapeOf, tokenOf } from './shape.ts';

export interface NamedFunction {
  readonly source: Source;
  /** Of its variable, or of the property that holds it. */
  readonly name: string;
  readonly isMember: boolean;
  readonly isTopLevel: boolean;
  /** The top-level symbol that it lies inside. */
  readonly within?: string;
  readonly node: FunctionNode;
  readonly parent: Node;
  readonly tokens: readonly string[];
  readonly shape: Shape;
}

/** Anything longer is a closure around other code, not a function to call. */
const MAX_TOKENS = 1000;

function nameOf(
  node: FunctionNode,
  parent: Node,
): Pick<NamedFunction, 'name' | 'isMember'> | undefined {
  let target: Node | null = null;
  if (node.type === 'FunctionDeclaration') target = node.id;
  else if (parent.type === 'VariableDeclarator') target = parent.id;
  else if (parent.type === 'AssignmentExpression') target = parent.left;
  else if ('value' in parent && (!('kind' in parent) || /^(init|method)$/.test(parent.kind))) {
    target = parent;
  }
  if (target?.type === 'Identifier') return { name: target.name, isMember: false };
  const name = target && propertyNameOf(target);
  return name ? { name, isMember: true } : undefined;
}

const DECLARING = new Set([
  'Program',
  'ExportNamedDeclaration',
  'ExportDefaultDeclaration',
  'VariableDeclaration',
]);

/** The top-level declaration that `node` is or lies in. */
function outermostOf(node: Node, ancestors: readonly Node[]): Node {
  return ancestors.find(({ type }) => !DECLARING.has(type)) ?? node;
}

function listFunctions(source: Source): NamedFunction[] {
  const functions: NamedFunction[] = [];
  const stream: string[] = [];
  const open: { from: number; found?: Omit<NamedFunction, 'tokens' | 'shape'> }[] = [];
  const enter = (node: Node, ancestors: readonly Node[]): void => {
    const parent = ancestors.at(-1);
    if (parent && isFunction(node)) {
      const named = node.body ? nameOf(node, parent) : undefined;
      const outermost = outermostOf(node, ancestors);
      const isTopLevel = !named?.isMember && (outermost === node || outermost === parent);
      const id = 'id' in outermost ? (outermost.id as Node | null) : null;
      const within = !isTopLevel && id?.type === 'Identifier' ? id.name : undefined;
      const found = named && { ...named, source, node, parent, isTopLevel, within };
      open.push({ from: stream.length, found });
    }
    const token = tokenOf(node, parent);
    if (token !== undefined) stream.push(token);
  };
  walk(source.parsed.program, enter, (node) => {
    const { from = 0, found } = (isFunction(node) && open.pop()) || {};
    if (!found || stream.length - from > MAX_TOKENS) return;
    const tokens = stream.slice(from);
    functions.push({ ...found, tokens, shape: shapeOf(tokens) });
  });
  return functions;
}

/** A parsed script, with what is worked out about it on demand. */
export class Source {
  readonly parsed: ParsedSource;
  private listed?: NamedFunction[];
  private sortedReferences?: Reference[];
  private holders?: Map<Node, Variable>;

  constructor(parsed: ParsedSource) {
    this.parsed = parsed;
    linkParents(parsed.program);
  }

  static parse(file: string, text: string): Source | undefined {
    const outcome = tryParse(file, text);
    return outcome.ok ? new Source(outcome.source) : undefined;
  }

  get file(): string {
    return this.parsed.file;
  }

  get functions(): readonly NamedFunction[] {
    return (this.listed ??= listFunctions(this));
  }

  private get references(): readonly Reference[] {
    if (!this.sortedReferences) {
      this.sortedReferences = scopesOf(this.parsed)
        .all.flatMap(({ references }) => references)
        .filter(({ isValueReference }) => isValueReference !== false)
        .sort((a, b) => a.identifier.start - b.identifier.start);
    }
    return this.sortedReferences;
  }

  topVariable(name: string): Variable | undefined {
    const variable = scopesOf(this.parsed).top.set.get(name);
    return variable?.defs.length ? variable : undefined;
  }

  variableOf({ resolved, identifier }: Reference): Variable | undefined {
    return resolved ?? this.topVariable(identifier.name);
  }

  /** The variable that a function is declared as or assigned to. */
  variableHolding(node: Node): Variable | undefined {
    if (!this.holders) {
      this.holders = new Map();
      for (const variable of scopesOf(this.parsed).all.flatMap(({ variables }) => variables)) {
        const declared = variable.defs.filter(({ type }) => type === 'FunctionName');
        const values = [
          ...declared.map((def) => def.node),
          ...variable.references.map((use) => use.writeExpr),
        ];
        for (const value of values) {
          // A function expression's own name is in a scope of its own, which nothing can change.
          const isHeld = value && isFunction(value) && variable.scope.block !== value;
          if (isHeld) this.holders.set(value, variable);
        }
      }
    }
    return this.holders.get(node);
  }

  /** References in `span` to whatever is not declared in it. */
  freeReferences({ start, end }: Span): Reference[] {
    const { references } = this;
    let low = 0;
    for (let high = references.length; low < high;) {
      const middle = (low + high) >> 1;
      if ((references[middle] as Reference).identifier.start < start) low = middle + 1;
      else high = middle;
    }
    const free: Reference[] = [];
    for (let at = references[low]; at && at.identifier.start < end; at = references[++low]) {
      const block = at.resolved?.scope.block;
      if (!block || block.type === 'Program' || block.start < start || block.end > end)
        free.push(at);
    }
    return free;
  }
}

/** A project's scripts, each parsed when it is first needed. */
export class Sources {
  readonly project: Project;
  private readonly loaded = new Map<string, Promise<Source | undefined>>();

  constructor(project: Project) {
    this.project = project;
  }

  /** Undefined for a file that is not there or does not parse. */
  get(file: string): Promise<Source | undefined> {
    let source = this.loaded.get(file);
    if (!source) {
      source = this.load(file);
      this.loaded.set(file, source);
    }
    return source;
  }

  private async load(file: string): Promise<Source | undefined> {
    this.project.signal?.throwIfAborted();
    // A worker tries first, because a file that nests too deeply would crash the parser here.
    if (!(await this.project.isFile(file)) || (await this.project.analyse(file)).fault)
      return undefined;
    return Source.parse(file, decodeText(await this.project.read(file)).text);
  }

  async allFunctions(): Promise<(readonly NamedFunction[])[]> {
    const sources = await mapLimit(this.project.sourceFiles, FILE_CONCURRENCY, (file) =>
      this.get(file),
    );
    return sources.map((source) => source?.functions ?? []);
  }

  /** The source files that declare `name` at their top level. */
  async declaring(name: string): Promise<Source[]> {
    const found: Source[] = [];
    for (const file of this.project.sourceFiles) {
      const { facts } = await this.project.analyse(file);
      const declares = facts?.symbols.some(
        (symbol) => symbol.name === name && symbol.kind !== 'import',
      );
      const source = declares ? await this.get(file) : undefined;
      if (source) found.push(source);
    }
    return found;
  }
}
