// Lifts a function out of its file, together with the functions and constants that it uses.
import globals from 'globals';
import { type TextEdit, sliceWith } from '../../../code/edit.ts';
import { type Imported, importOf } from '../../../code/modules/syntax.ts';
import { parentOf } from '../../../code/parents.ts';
import type { Reference } from '../../../code/scope.ts';
import { type Node, isFunction, propertyNameOf, walk } from '../../../code/walk.ts';
import {
  type Definition,
  NotIsolated,
  definitionOf,
  followImport,
  followVariable,
  isMutation,
} from './definitions.ts';
import type { NamedFunction, Source, Sources } from './source.ts';

export interface Slice {
  /** An ES module whose default export is the function. */
  readonly code: string;
  /** What the function is called inside that module. */
  readonly alias: string;
  /** It imports a package or holds TypeScript. */
  readonly needsBundling: boolean;
  readonly usesThis: boolean;
  /** The members that it reads from `this`. */
  readonly reads: readonly string[];
}

export interface SliceRules {
  readonly maxDefinitions: number;
  /** Refuse a function that can see anything but its arguments and constants. */
  readonly pureOnly: boolean;
}

const APP_STATE = new Set(['window', 'globalThis', 'self', 'document', 'require', 'eval']);
const IMPURE = new Set([
  ...APP_STATE,
  'Date',
  'Function',
  'Promise',
  'Intl',
  'WeakRef',
  'Temporal',
]);

interface Piece extends Definition {
  readonly alias: string;
  readonly edits: TextEdit[];
}

class Slicer {
  readonly imports: string[] = [];
  /** Each after those that it needs. */
  readonly ordered: Piece[] = [];
  private readonly pieces = new Map<unknown, Piece>();
  private readonly used = new Set<Piece>();
  private readonly sources: Sources;
  private readonly rules: SliceRules;

  constructor(sources: Sources, rules: SliceRules) {
    this.sources = sources;
    this.rules = rules;
  }

  async add(definition: Definition): Promise<Piece> {
    const { source, node, name, variable } = definition;
    const key = node.type === 'VariableDeclarator' ? variable : node;
    const known = this.pieces.get(key);
    if (known) return known;
    if (this.pieces.size >= this.rules.maxDefinitions)
      throw new NotIsolated('it needs too much other code');
    // The suffix keeps names from different scopes apart, and away from local variables.
    const alias = `${name.replace(/[^\w$]|^\d/g, '_')}$_${this.pieces.size}`;
    const piece: Piece = { ...definition, alias, edits: [] };
    this.pieces.set(key, piece);
    for (const reference of source.freeReferences(node)) {
      const edit = reference.init ? undefined : await this.link(source, reference);
      if (edit && piece.edits.at(-1)?.start !== edit.start) piece.edits.push(edit);
    }
    this.ordered.push(piece);
    return piece;
  }

  private async link(source: Source, reference: Reference): Promise<TextEdit | undefined> {
    const { identifier } = reference;
    const parent = parentOf(identifier) as Node;
    const variable = source.variableOf(reference);
    if (variable && reference.isWrite()) throw new NotIsolated(`it assigns to “${variable.name}”`);
    const whole = variable && importOf(variable);
    const member =
      whole?.name === '*' && parent.type === 'MemberExpression' && propertyNameOf(parent);
    let target: Definition | Imported | undefined;
    if (whole && member)
      target = await followImport(this.sources, source, { ...whole, name: member });
    else if (variable) target = await followVariable(this.sources, source, variable);
    else target = await this.findGlobal(identifier.name, parent);
    // What is defined nowhere is left to fail when it runs, as it would in the app.
    if (!target) return undefined;
    const alias = 'specifier' in target ? this.addImport(target) : await this.use(target);
    const { start, end } = member ? parent : identifier;
    const isShorthand = parent.type === 'Property' && parent.shorthand;
    return { start, end, text: isShorthand ? `${identifier.name}: ${alias}` : alias };
  }

  private async use(definition: Definition): Promise<string> {
    const piece = await this.add(definition);
    this.used.add(piece);
    return piece.alias;
  }

  private addImport({ specifier, name }: Imported): string {
    if (this.rules.pureOnly) throw new NotIsolated(`it imports ${specifier}`);
    const alias = `imported$_${this.imports.length}`;
    const clause = name === '*' ? `* as ${alias}` : `{ ${JSON.stringify(name)} as ${alias} }`;
    this.imports.push(`import ${clause} from ${JSON.stringify(specifier)};`);
    return alias;
  }

  private async findGlobal(name: string, user: Node): Promise<Definition | undefined> {
    const isBuiltIn = Object.hasOwn(globals.builtin, name);
    const isRandom = name === 'Math' && propertyNameOf(user) === 'random';
    const isRefused = this.rules.pureOnly
      ? !isBuiltIn || IMPURE.has(name) || isRandom
      : APP_STATE.has(name);
    if (isRefused) throw new NotIsolated(`it uses ${name}`);
    const declaring = isBuiltIn ? [] : await this.sources.declaring(name);
    if (declaring.length === 0) return undefined;
    // Classic scripts share their top-level names.
    const [script, other] = declaring.filter(({ parsed }) => parsed.sourceType === 'script');
    const variable = script?.topVariable(name);
    if (script && variable && !other) return definitionOf(script, variable);
    throw new NotIsolated(`it expects a global “${name}”`);
  }

  /** A table that other code fills in would be empty here. */
  checkConstants(): void {
    for (const { source, variable, name } of this.used) {
      const isInSlice = ({ start }: Node): boolean =>
        this.ordered.some(
          (p) => p.source === source && p.node.start <= start && start < p.node.end,
        );
      const changes = variable?.references.map(({ identifier }) => identifier).filter(isMutation);
      if (changes?.some((use) => !isInSlice(use)))
        throw new NotIsolated(`other code changes “${name}”`);
    }
  }
}

function render({ source, node, name, alias, edits }: Piece): string {
  const text = sliceWith(source.parsed.text, node, edits);
  if (node.type === 'VariableDeclarator')
    return `const ${alias} = (() => { const ${text}; return ${name}; })();`;
  const holder = parentOf(node);
  const isMethod =
    holder?.type === 'MethodDefinition' || (holder?.type === 'Property' && holder.method);
  const keyword =
    isMethod && isFunction(node)
      ? `${node.async ? 'async ' : ''}function${node.generator ? '*' : ''} `
      : '';
  return `const ${alias} = (${keyword}${text});`;
}

/** How a function uses `this`. Throws where that takes more than plain data. */
function readsOfThis({ node: root }: NamedFunction): string[] | undefined {
  let reads: Set<string> | undefined;
  walk(root, (node, ancestors) => {
    if (
      node.type === 'Super' ||
      node.type === 'PrivateIdentifier' ||
      node.type === 'MetaProperty'
    ) {
      throw new NotIsolated('it needs its class or module');
    }
    if (node.type.startsWith('JSX')) throw new NotIsolated('it holds JSX');
    const isOwn = (): boolean =>
      !ancestors.some((a) => a !== root && a.type.startsWith('Function'));
    if (node.type !== 'ThisExpression' || !isOwn()) return;
    const [user, member] = [ancestors.at(-2), ancestors.at(-1) as Node];
    const name = member.type === 'MemberExpression' ? propertyNameOf(member) : undefined;
    const isCalled = user?.type === 'CallExpression' && user.callee === member;
    if (root.type === 'ArrowFunctionExpression' || isCalled)
      throw new NotIsolated('it needs its object');
    reads ??= new Set();
    if (name && !(user?.type === 'AssignmentExpression' && user.left === member)) reads.add(name);
  });
  return reads && [...reads];
}

/** Throws `NotIsolated` where the function cannot run apart from the app. */
export async function sliceFunction(
  sources: Sources,
  found: NamedFunction,
  rules: SliceRules,
): Promise<Slice> {
  const reads = readsOfThis(found);
  const slicer = new Slicer(sources, rules);
  const root = await slicer.add(found);
  slicer.checkConstants();
  // Throws if the function's own name is given another value later.
  const variable = found.source.variableHolding(found.node);
  if (variable) definitionOf(found.source, variable);
  const { imports, ordered } = slicer;
  const functionsFirst = ordered.toSorted(
    (a, b) => Number(isFunction(b.node)) - Number(isFunction(a.node)),
  );
  return {
    code: [...imports, ...functionsFirst.map(render), `export default ${root.alias};\n`].join('\n'),
    alias: root.alias,
    needsBundling:
      imports.length > 0 || ordered.some(({ source }) => source.parsed.language !== 'js'),
    usesThis: reads !== undefined,
    reads: reads ?? [],
  };
}
