// Reads a file, in one traversal, into its top-level units: what each says, and which it uses.
import { declaredBy } from '../../code/modules/syntax.ts';
import type { ParsedSource } from '../../code/parse.ts';
import {
  type Node,
  isFunction,
  isPropertyName,
  propertyNameOf,
  stringValueOf,
  walk,
} from '../../code/walk.ts';
import { memoize } from '../../support/memo.ts';
import { compiledWordsOf, declaredKindOf, mayHaveDeclarations } from './angular.ts';
import { hashWord, isModulePath, leadingString, wordOf } from './landmarks.ts';
import {
  GLOBALS,
  isForDevelopment,
  isImportedCallee,
  isStable,
  mayHaveDevelopmentCode,
  namespacesIn,
  shapeOf,
} from './marks.ts';
import { type Wrapper, literalId, modulesOf, wrapsModules } from './wrappers.ts';

/** A statement, declarator or comma part, at the top of a file, a wrapper or a table's module. */
export interface Unit {
  readonly start: number;
  readonly end: number;
  /** The table's module that it stands in. */
  readonly module?: Wrapper;
  /** The units inside the wrappers that it holds. */
  readonly inner: Unit[];
  /** The one name that it declares, and where. */
  readonly declares?: { readonly name: string; readonly start: number };
  /** `var a;` */
  readonly isBare: boolean;
  /** It marks a CommonJS module as compiled from an ES module. */
  setsEsModule?: boolean;
  /** It sets what a CommonJS module exports. */
  setsExports?: boolean;
  /** It calls one of webpack's helpers for ES modules. */
  linksEsModule?: boolean;
  /** It has `let`, `const` or a class inside it, which no minifier adds. */
  isModern?: boolean;
  /** It uses a name that the file does not declare. */
  usesGlobal?: boolean;
  /** One of those is a hook for developer tools, such as `__THREE_DEVTOOLS__`. */
  usesHook?: boolean;
  /** How many functions it holds. */
  functions: number;
  /** Its property names, strings and well-known globals, in order. */
  readonly words: string[];
  /** Hashes of its words, numbers, operators and kinds of node. */
  readonly marks: Set<number>;
  /** Its marks without those of the functions that a minifier may have put into it. */
  outerMarks?: Set<number>;
  readonly uses: Set<Unit>;
  readonly writes: Set<Unit>;
  /** The file's imports that it uses, by their local names. */
  readonly imports: string[];
  /** The ids of the table's modules that it asks for. */
  readonly requests: string[];
}

export interface Outline {
  /** In source order, each before those inside it. */
  readonly units: readonly Unit[];
  /** By the names that the file declares at its top. */
  readonly top: ReadonlyMap<string, Meaning>;
}

type Meaning = Unit | 'local' | 'import' | 'loader';

interface Scope {
  readonly node: Node;
  readonly names: Map<string, Meaning>;
  /** The count of unresolved uses when it began. */
  readonly from: number;
  readonly holdsVars: boolean;
  readonly holdsUnits: boolean;
}

interface Use {
  readonly name: string;
  readonly unit: Unit;
  readonly isWrite: boolean;
  /** The literal that it is called with. */
  readonly argument: string | undefined;
  /** What it would show, if it were a parameter of a table's module. */
  readonly sign: 'setsExports' | 'linksEsModule' | undefined;
}

/** The name under which `export default <expression>` is declared. */
export const DEFAULT_EXPORT = '*default*';

const BLOCKS =
  /^(BlockStatement|For(In|Of)?Statement|SwitchStatement|CatchClause|ClassExpression)$/;

function partsOf(node: Node): readonly Node[] {
  switch (node.type) {
    case 'Program':
    case 'BlockStatement':
      return node.body.flatMap(partsOf);
    case 'ExportNamedDeclaration':
      return node.declaration ? partsOf(node.declaration) : [];
    case 'VariableDeclaration':
      return node.declarations;
    case 'ExpressionStatement':
      return node.expression.type === 'SequenceExpression' ? node.expression.expressions : [node];
    case 'ReturnStatement':
      return node.argument?.type === 'SequenceExpression' ? node.argument.expressions : [node];
    case 'SequenceExpression':
      return node.expressions;
    case 'ImportDeclaration':
    case 'ExportAllDeclaration':
    case 'EmptyStatement':
      return [];
    default:
      return [node];
  }
}

function argumentOf(node: Node, ancestors: readonly Node[]): string | undefined {
  const parent = ancestors.at(-1);
  // Turbopack asks with `loader.i(id)`.
  const callee = parent?.type === 'MemberExpression' ? parent : node;
  const call = callee === node ? parent : ancestors.at(-2);
  const isCalled = call?.type === 'CallExpression' && call.callee === callee;
  return isCalled && call.arguments.length === 1 ? literalId(call.arguments[0]) : undefined;
}

function isInlined(node: Node, parent: Node | undefined): boolean {
  const isCallee = parent?.type === 'CallExpression' && parent.callee === node;
  return isCallee && parent.arguments.length > 0 && isFunction(node);
}

function isModern(node: Node): boolean {
  return node.type === 'ClassBody' || (node.type === 'VariableDeclaration' && node.kind !== 'var');
}

function isAssigned(node: Node | undefined, parent: Node | undefined): boolean {
  return parent?.type === 'AssignmentExpression' && parent.left === node;
}

function signOf(node: Node, ancestors: readonly Node[]): Use['sign'] {
  const [holder, member] = [ancestors.at(-2), ancestors.at(-1)];
  if (member?.type !== 'MemberExpression' || member.object !== node) return undefined;
  const key = propertyNameOf(member) ?? '';
  if (holder?.type === 'CallExpression' && /^[drn]$/.test(key)) return 'linksEsModule';
  // Old webpack sets an ES module's exports too, as `a` or `default`.
  const isNamed = key.length > 2 && key !== 'default' && isAssigned(member, holder);
  return isNamed || key === 'exports' ? 'setsExports' : undefined;
}

class Outliner {
  readonly units: Unit[] = [];
  readonly top = new Map<string, Meaning>();
  readonly #text: string;
  readonly #hasDevelopmentCode: boolean;
  readonly #namespaces: ReadonlySet<string>;
  readonly #hasDeclarations: boolean;
  /** The Angular declaration that the node stands in. */
  #declaration: Node | undefined;
  /** The outermost function that is called where it stands, and with arguments. */
  #inlined: Node | undefined;
  readonly #scopes: Scope[] = [];
  readonly #uses: Use[] = [];
  readonly #open: { node: Node; unit: Unit }[] = [];
  /** The nodes that are to be units, the next one last. */
  readonly #coming: { node: Node; module?: Wrapper }[] = [];
  readonly #factories = new Map<Node, Wrapper>();
  /** How many ordinary functions lie around the node. Nothing inside one is a unit. */
  #depth = 0;

  constructor({ program, text }: ParsedSource) {
    this.#text = text;
    this.#hasDevelopmentCode = mayHaveDevelopmentCode(text);
    this.#namespaces = namespacesIn(program);
    this.#hasDeclarations = mayHaveDeclarations(text);
    walk(
      program,
      (node, ancestors) => this.#enter(node, ancestors),
      (node) => this.#leave(node),
    );
    for (const { unit, name } of this.#uses) {
      unit.usesGlobal = true;
      if (/^__\w*DEVTOOLS\w*__$/.test(name)) unit.usesHook = true;
    }
  }

  #enter(node: Node, ancestors: readonly Node[]): boolean {
    const parent = ancestors.at(-1);
    if (this.#hasDevelopmentCode && isForDevelopment(node, parent, this.#text)) return false;
    const kind = this.#hasDeclarations ? declaredKindOf(node) : undefined;
    if (kind?.startsWith('ClassMetadata') && this.#coming.at(-1)?.node !== node) return false;
    if (kind) this.#declaration = node;
    if (this.#coming.at(-1)?.node === node) this.#beginUnit(node);
    const unit = this.#open.at(-1)?.unit;
    if (unit && !this.#inlined && isInlined(node, parent)) {
      this.#inlined = node;
      unit.outerMarks ??= new Set(unit.marks);
    }
    if (unit) this.#read(unit, node, ancestors);
    if (node.type === 'Identifier' || node.type === 'Literal') {
      // A lone `a` or `0` between commas is a unit too, and has to be left.
      return this.#open.at(-1)?.node === node;
    }
    this.#declare(node, ancestors);
    return true;
  }

  #leave(node: Node): void {
    const open = this.#open.at(-1);
    // The string of `"a" === b` is read after `b`, where other minifiers put it.
    const late = leadingString(node);
    if (open && late) this.#addWord(open.unit, stringValueOf(late) ?? '');
    if (this.#scopes.at(-1)?.node === node) this.#closeScope();
    if (open?.node === node) this.#open.pop();
    if (this.#inlined === node) this.#inlined = undefined;
    if (this.#declaration === node) this.#declaration = undefined;
  }

  #beginUnit(node: Node): void {
    const { module } = this.#coming.pop() ?? {};
    const declaration = node.type === 'ExportDefaultDeclaration' ? node.declaration : node;
    const isDeclaration = /Declarat(ion|or)$/.test(declaration.type);
    const id = isDeclaration && 'id' in declaration ? declaration.id : undefined;
    const unit: Unit = {
      start: node.start,
      end: node.end,
      module,
      inner: [],
      declares: id?.type === 'Identifier' ? { name: id.name, start: id.start } : undefined,
      isBare: node.type === 'VariableDeclarator' && !node.init,
      functions: 0,
      words: [],
      marks: new Set(),
      uses: new Set(),
      writes: new Set(),
      imports: [],
      requests: [],
    };
    if (declaration !== node) this.top.set(DEFAULT_EXPORT, unit);
    this.#open.at(-1)?.unit.inner.push(unit);
    this.#open.push({ node, unit });
    this.#inlined = undefined;
    this.units.push(unit);
  }

  #addMark(unit: Unit, text: string): void {
    const mark = hashWord(text);
    unit.marks.add(mark);
    if (!this.#inlined) unit.outerMarks?.add(mark);
  }

  #addWord(unit: Unit, word: string): void {
    if (!this.#declaration) return this.#keepWord(unit, word);
    for (const part of compiledWordsOf(word)) this.#keepWord(unit, part);
  }

  #keepWord(unit: Unit, word: string): void {
    if (!isStable(word)) return;
    this.#addMark(unit, word);
    // Bundlers call exports `a` or `Z9`.
    if (word.length > 2) unit.words.push(word);
  }

  #readProperty(unit: Unit, name: string, ancestors: readonly Node[]): void {
    const [holder, parent] = [ancestors.at(-2), ancestors.at(-1)];
    const object = parent?.type === 'MemberExpression' ? parent.object : undefined;
    const objectName = object?.type === 'Identifier' ? object.name : undefined;
    if (name === '__esModule' && holder?.type === 'AssignmentExpression') unit.setsEsModule = true;
    if (name === 'exports' && objectName && isAssigned(parent, holder)) unit.setsExports = true;
    const isImported =
      (objectName && this.#namespaces.has(objectName)) || isImportedCallee(ancestors);
    if (!isImported) this.#addWord(unit, name);
  }

  #read(unit: Unit, node: Node, ancestors: readonly Node[]): void {
    const parent = ancestors.at(-1);
    if (node.type === 'Identifier') {
      const { name } = node;
      if (isPropertyName(node, parent)) {
        this.#readProperty(unit, name, ancestors);
      } else if (name.length > 2 && GLOBALS.has(name)) {
        unit.usesGlobal = true;
        this.#addWord(unit, name);
      } else if (!(parent && 'label' in parent && parent.label === node)) {
        const [argument, sign] = [argumentOf(node, ancestors), signOf(node, ancestors)];
        this.#uses.push({ name, unit, isWrite: isAssigned(node, parent), argument, sign });
      }
      return;
    }
    const word = wordOf(node, parent);
    if (word === undefined) {
      const shape = shapeOf(node, parent);
      if (shape) this.#addMark(unit, shape);
      if (isFunction(node)) unit.functions++;
      if (isModern(node)) unit.isModern = true;
      return;
    }
    if (word === '__esModule') unit.setsEsModule = true;
    const depth = node.type === 'TemplateElement' ? 1 : 0;
    const [string, holder] = [depth ? parent : node, ancestors.at(-1 - depth)];
    if (string && leadingString(holder) !== string && !isModulePath(string, holder))
      this.#addWord(unit, word);
  }

  #declare(node: Node, ancestors: readonly Node[]): void {
    const parent = ancestors.at(-1);
    if (node.type === 'Program') {
      this.#openScope(node, true, true, this.top);
      this.#expect(node);
    } else if (node.type === 'VariableDeclarator') {
      this.#name(declaredBy(node), parent?.type === 'VariableDeclaration' && parent.kind === 'var');
    } else if (node.type === 'ImportDeclaration') {
      for (const { local } of node.specifiers) this.top.set(local.name, 'import');
    } else if (node.type === 'ClassDeclaration') {
      this.#name(declaredBy(node), false);
    } else if (isFunction(node)) {
      if (node.type === 'FunctionDeclaration') this.#name(declaredBy(node), false);
      const module = this.#factories.get(node);
      const isWrapper = this.#depth === 0 && (!!module || wrapsModules(node, ancestors));
      const { names } = this.#openScope(node, true, isWrapper);
      const own = node.type === 'FunctionExpression' ? declaredBy(node) : [];
      for (const id of [...own, ...node.params.flatMap(declaredBy)]) {
        if (id.type === 'Identifier') names.set(id.name, module ? 'loader' : 'local');
      }
      if (!isWrapper) this.#depth++;
      else if (node.body) this.#expect(node.body, module ?? this.#open.at(-1)?.unit.module);
    } else if (BLOCKS.test(node.type) && !(parent && isFunction(parent))) {
      // The statements of a block at the top are units too.
      const next = this.#coming.at(-1)?.node;
      this.#openScope(node, false, !!next && next.end <= node.end);
      this.#name(declaredBy(node.type === 'CatchClause' ? node.param : node), false);
    } else if (this.#depth === 0) {
      for (const [factory, module] of modulesOf(node)) this.#factories.set(factory, module);
    }
  }

  #expect(body: Node, module?: Wrapper): void {
    for (const node of partsOf(body).toReversed()) this.#coming.push({ node, module });
  }

  #name(identifiers: readonly Node[], isVar: boolean): void {
    const scope = isVar ? this.#scopes.findLast((one) => one.holdsVars) : this.#scopes.at(-1);
    const unit = scope?.holdsUnits ? this.#open.at(-1)?.unit : undefined;
    for (const id of identifiers) {
      if (id.type === 'Identifier' && !scope?.names.has(id.name))
        scope?.names.set(id.name, unit ?? 'local');
    }
  }

  #openScope(
    node: Node,
    holdsVars: boolean,
    holdsUnits: boolean,
    names = new Map<string, Meaning>(),
  ): Scope {
    const scope = { node, names, from: this.#uses.length, holdsVars, holdsUnits };
    this.#scopes.push(scope);
    return scope;
  }

  /** Names are hoisted, so a use can be resolved only where its scope ends. */
  #closeScope(): void {
    const { names, from, holdsVars, holdsUnits } = this.#scopes.pop() as Scope;
    if (holdsVars && !holdsUnits) this.#depth--;
    if (names.size === 0) return;
    let kept = from;
    for (let index = from; index < this.#uses.length; index++) {
      const use = this.#uses[index] as Use;
      const { unit, name } = use;
      const meaning = names.get(name);
      if (!meaning) this.#uses[kept++] = use;
      else if (meaning === 'import') unit.imports.push(name);
      else if (meaning === 'loader') {
        if (use.argument) unit.requests.push(use.argument);
        if (use.sign) unit[use.sign] = true;
      } else if (typeof meaning === 'object' && meaning !== unit) {
        unit.uses.add(meaning);
        if (use.isWrite) unit.writes.add(meaning);
      }
    }
    this.#uses.length = kept;
  }
}

export const outlineOf = memoize((source: ParsedSource): Outline => {
  const { units, top } = new Outliner(source);
  return { units, top };
});
