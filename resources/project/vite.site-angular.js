// Compiles Angular's decorators ahead of time, with Angular's own compiler. It checks no types,
// so it needs no `.d.ts` files, which no source map holds.
import path from 'node:path';
import { injectedInto, parametersOf, readMembers } from './vite.site-angular-members.js';
import { fieldsOf, unwrap } from './vite.site-angular-syntax.js';

export { Scopes } from './vite.site-angular-scope.js';

/** @typedef {import('./vite.site-angular-syntax.js').Node} Node */
/** @typedef {import('./vite.site-angular-scope.js').Found} Found */
/** @typedef {import('./vite.site-angular-scope.js').Scopes} Scopes */
/** Gives a template, or a stylesheet as CSS. @typedef {(file: string, kind: 'template' | 'style') => Promise<string>} Load */

// Vite bundles its config, and would hoist a plain import into projects that have no Angular.
const ng = await import(/* @vite-ignore */ '@angular/compiler');

const KINDS = ['Component', 'Directive', 'Pipe', 'NgModule', 'Injectable', 'Service'];
const PROVIDER_FIELDS = ['useClass', 'useFactory', 'useValue', 'useExisting', 'factory'];

class Printer extends ng.AbstractEmitterVisitor {
  visitExternalExpr(node, context) {
    context.print(node, `ɵcore.${node.value.name}`);
  }

  /** What the compiler only passes on is held as its text. */
  visitWrappedNodeExpr(expression, context) {
    const { node } = expression;
    context.print(expression, /^[\p{L}\d_$.]+$/u.test(node) ? node : `(${node})`);
  }
}

function print(node) {
  const context = ng.EmitterVisitorContext.createRoot();
  const printer = new Printer(false, false);
  if (node instanceof ng.Statement) node.visitStatement(printer, context);
  else node.visitExpression(printer, context);
  return context.toSource();
}

/** The facade takes each query for one that may hold a `forwardRef`, but those are unwrapped. */
function withPlainQueries(meta) {
  for (const { predicate } of [...meta.queries, ...meta.viewQueries])
    if (!Array.isArray(predicate)) predicate.forwardRef = 0;
  return meta;
}

/** Gives each definition as text, where the compiler's own facade would run it. */
class Facade extends ng.CompilerFacadeImpl {
  pool = new ng.ConstantPool();

  jitExpression(definition) {
    return print(definition);
  }

  compileDirectiveFromMeta(_core, _url, meta) {
    const parser = ng.makeBindingParser();
    return print(
      ng.compileDirectiveFromMetadata(withPlainQueries(meta), this.pool, parser).expression,
    );
  }

  compileComponentFromMeta(_core, _url, meta) {
    const parser = ng.makeBindingParser();
    return print(
      ng.compileComponentFromMetadata(withPlainQueries(meta), this.pool, parser).expression,
    );
  }
}

class FileCompiler {
  facade = new Facade();
  imports = ['import * as ɵcore from "@angular/core";'];
  /** The files whose modules and lists decide what the templates and injectors get. */
  modules = new Set();

  /** @param {string} file @param {Scopes} scopes @param {Load} load */
  constructor(file, scopes, load) {
    this.source = scopes.open(file);
    this.scopes = scopes;
    this.load = load;
  }

  /** By the name of its static field. @param {string} name @param {Node} node */
  async definitionsOf(name, node) {
    const { source, facade } = this;
    const decorators = source.decoratorsOf(node).filter((one) => KINDS.includes(one.name));
    decorators.sort((a, b) => KINDS.indexOf(a.name) - KINDS.indexOf(b.name));
    if (decorators.length === 0) return {};
    const base = { name, type: name, typeArgumentCount: 0 };
    const target = ng.FactoryTarget[decorators[0].name];
    const deps = injectedInto(source, node);
    const definitions = { ɵfac: facade.compileFactory({}, '', { ...base, deps, target }) };
    for (const { name: kind, args } of decorators) {
      const found = { source, name, kind, fields: fieldsOf(args[0]) };
      const isStandalone = source.valueOf(found.fields.standalone) ?? true;
      Object.assign(definitions, await this.#define(found, node, { ...base, isStandalone }));
    }
    return definitions;
  }

  /** @param {Found} found @param {Node} node @param {{ isStandalone: boolean }} base */
  async #define(found, node, base) {
    const { source, facade } = this;
    const { kind, fields } = found;
    if (kind === 'NgModule') return this.#module(fields, base);
    if (kind === 'Pipe') {
      const [pipeName, pure = true] = [fields.name, fields.pure].map((one) => source.valueOf(one));
      return { ɵpipe: facade.compilePipe({}, '', { ...base, pipeName, pure }) };
    }
    if (kind === 'Injectable' || kind === 'Service') {
      const meta = {
        ...base,
        providedIn: source.valueOf(fields.providedIn),
        autoProvided: source.valueOf(fields.autoProvided),
        deps: fields.deps?.elements.map((token) => ({ token: source.textOf(token) })),
      };
      for (const key of PROVIDER_FIELDS) if (fields[key]) meta[key] = source.textOf(fields[key]);
      return { ɵprov: facade[`compile${kind}`]({}, '', meta) };
    }
    const meta = { ...base, ...this.#directive(found, node) };
    if (kind === 'Directive') return { ɵdir: facade.compileDirective({}, source.file, meta) };
    const view = await this.#view(found, base.isStandalone);
    return { ɵcmp: facade.compileComponent({}, source.file, { ...meta, ...view }) };
  }

  /** @param {Found} found @param {Node} node */
  #directive({ name, kind, fields }, node) {
    const { source } = this;
    const hostDirectives = fields.hostDirectives?.elements.map((entry) => {
      const { directive = entry, inputs, outputs } = entry.properties ? fieldsOf(entry) : {};
      const exposed = { inputs: source.valueOf(inputs), outputs: source.valueOf(outputs) };
      return { directive: source.textOf(unwrap(directive)), ...exposed };
    });
    return {
      ...readMembers(source, node),
      typeSourceSpan: this.facade.createParseSourceSpan(kind, name, source.file),
      selector: source.valueOf(fields.selector) ?? null,
      inputs: source.valueOf(fields.inputs),
      outputs: source.valueOf(fields.outputs),
      host: source.valueOf(fields.host),
      exportAs: source.valueOf(fields.exportAs)?.split(/\s*,\s*/) ?? null,
      providers: source.textOf(fields.providers),
      usesInheritance: !!node.superClass,
      controlCreate: null,
      legacyOptionalChaining: ng.LEGACY_OPTIONAL_CHAINING_DEFAULT,
      hostDirectives,
    };
  }

  /** @param {Found} found @param {boolean} isStandalone */
  async #view(found, isStandalone) {
    const { source } = this;
    const { fields } = found;
    const listOf = (/** @type {Node | undefined} */ node) => [source.valueOf(node) ?? []].flat();
    const beside = (/** @type {string} */ url) => path.posix.join(source.file, '..', url);
    const template = fields.templateUrl
      ? await this.load(beside(source.valueOf(fields.templateUrl)), 'template')
      : (source.valueOf(fields.template) ?? '');
    const styles = [];
    for (const url of listOf(fields.styleUrl ?? fields.styleUrls))
      styles.push(await this.load(beside(url), 'style'));
    const used = await this.#usedBy(template, found, isStandalone);
    return {
      template,
      styles: [...styles, ...listOf(fields.styles)],
      declarations: used.map((one) => ({ type: this.#referTo(one) })),
      hasDirectiveDependencies: used.some(({ kind }) => kind !== 'Pipe'),
      preserveWhitespaces: source.valueOf(fields.preserveWhitespaces) ?? false,
      encapsulation: ng.ViewEncapsulation[fields.encapsulation?.property?.name ?? 'Emulated'],
      changeDetection: ng.ChangeDetectionStrategy[fields.changeDetection?.property?.name],
      animations: source.textOf(fields.animations),
      viewProviders: source.textOf(fields.viewProviders),
    };
  }

  /** Modules, and classes of which nothing is known, always count as used. @param {string} template @param {Found} component @param {boolean} isStandalone */
  async #usedBy(template, component, isStandalone) {
    const { classes, home } = isStandalone
      ? { classes: await this.scopes.ofStandalone(component), home: undefined }
      : await this.scopes.ofDeclared(component);
    if (home) this.modules.add(home);
    const keyOf = (/** @type {Found} */ { source, fields }) =>
      source.valueOf(fields.selector ?? fields.name);
    const isDirective = (/** @type {Found} */ { kind }) =>
      kind === 'Component' || kind === 'Directive';
    const selectors = classes.filter(isDirective).flatMap((one) => keyOf(one) ?? []);
    const { directives, pipes } = ng.findMatchingDirectivesAndPipes(template, selectors);
    const [matched, piped] = [directives, pipes].map((all) => Object.values(all).flat());
    for (const { kind, source } of classes) if (kind === 'NgModule') this.modules.add(source.file);
    return [
      ...classes.filter((one) =>
        isDirective(one) ? matched.includes(keyOf(one)) : one.kind !== 'Pipe',
      ),
      ...classes.filter((one) => one.kind === 'Pipe' && piped.includes(keyOf(one))),
    ];
  }

  /** A name for a class in this file. One that it does not import itself gets an import. @param {Found} found */
  #referTo({ source, name, via, through = [] }) {
    for (const file of through) this.modules.add(file);
    if (source === this.source) return name;
    if (via?.source === this.source) return via.name;
    const imported = source.imports.get(name);
    const exported = [...source.exports].find(([, one]) => one.name === name && !one.specifier);
    const wanted = imported?.name ?? exported?.[0];
    if (!wanted) throw new Error(`A template uses ${name}, so its file must export it.`);
    const isPackage = imported && !imported.specifier.startsWith('.');
    const file = imported ? path.posix.join(source.file, '..', imported.specifier) : source.file;
    const relative = `./${path.posix.relative(path.posix.dirname(this.source.file), file)}`;
    const from = JSON.stringify(isPackage ? imported.specifier : relative);
    const local = `ɵused${this.imports.length}`;
    this.imports.push(`import { ${wanted} as ${local} } from ${from};`);
    return local;
  }

  /** Its injector needs only the imports and exports that may bring providers. @param {Found['fields']} fields @param {object} base */
  async #module(fields, base) {
    const { source, facade, scopes } = this;
    const entriesOf = (/** @type {Node | undefined} */ list) =>
      list?.elements ?? [list ?? []].flat();
    const imports = [];
    for (const entry of entriesOf(fields.imports)) {
      const classes = await scopes.classesIn(source, entry);
      if (await scopes.mayProvide(classes)) imports.push(source.textOf(entry.argument ?? entry));
    }
    for (const found of await scopes.classesIn(source, fields.exports))
      if (found.kind === 'NgModule') imports.push(this.#referTo(found));
    const bootstrap = entriesOf(fields.bootstrap).map((entry) => source.textOf(entry));
    const providers = fields.providers?.elements?.length === 0 ? undefined : fields.providers;
    const lists = { bootstrap, declarations: [], imports: [], exports: [] };
    return {
      ɵmod: facade.compileNgModule({}, '', { ...base, ...lists }),
      ɵinj: facade.compileInjector({}, '', {
        ...base,
        imports,
        providers: source.textOf(providers),
      }),
    };
  }
}

/**
 * The parts of a compiled file: what goes before its text, the decorators that go, and the static
 * fields that each class gains before its end.
 * @param {string} file
 * @param {Scopes} scopes
 * @param {Load} load
 */
export async function compileDecorators(file, scopes, load) {
  const compiler = new FileCompiler(file, scopes, load);
  const { source } = compiler;
  const [classes, decorators] = [[], []];
  for (const [name, node] of source.classes) {
    classes.push({ end: node.end - 1, definitions: await compiler.definitionsOf(name, node) });
    const owners = [node, ...node.body.body, ...(parametersOf(node) ?? [])];
    decorators.push(...owners.flatMap((one) => source.decoratorsOf(one)).map((one) => one.node));
  }
  const constants = compiler.facade.pool.statements.map(print);
  const { imports, modules } = compiler;
  return { imports, constants, classes, decorators, modules: [...modules] };
}

/** The file as TypeScript without those decorators, mapped line by line. @param {string} file @param {Scopes} scopes @param {Load} load */
export async function compileAngular(file, scopes, load) {
  const { imports, constants, classes, decorators } = await compileDecorators(file, scopes, load);
  const { text } = scopes.open(file);
  const edits = [
    { start: 0, end: 0, added: [...imports, ...constants, ''].join('\n') },
    ...decorators.map(({ start, end }) => ({ start, end, added: '' })),
    ...classes.map(({ end, definitions }) => {
      const fields = Object.entries(definitions).map(([key, code]) => `;static ${key} = ${code};`);
      return { start: end, end, added: fields.join('\n') };
    }),
    { start: text.length, end: text.length, added: '' },
  ];
  let [code, mappings, reached] = ['', 'AAAA', 0];
  const breaksIn = (/** @type {string} */ part) => part.split('\n').length - 1;
  for (const { start, end, added } of edits.sort((a, b) => a.start - b.start)) {
    const kept = text.slice(reached, start) + '\n'.repeat(breaksIn(text.slice(start, end)));
    code += kept + added;
    mappings += ';AACA'.repeat(breaksIn(kept)) + ';AAAA'.repeat(breaksIn(added));
    reached = end;
  }
  return { code, map: { version: 3, names: [], sources: [file], mappings } };
}
