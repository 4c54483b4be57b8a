// An Angular file is judged in two parts: its own code by the map, and the definitions that its
// decorators compile to by their tokens. The text that is judged has those at its end.
import path from 'node:path';
import { type Span, applyTextEdits } from '../../../code/edit.ts';
import { type Node, walk } from '../../../code/walk.ts';
import type { MappedSource } from '../bundles.ts';
import type { SourcePool } from '../pool.ts';
import { faultOf, importPlugin } from '../project-plugin.ts';
import { findForward } from '../stand-ins.ts';
import { compileStyle } from '../styles/css.ts';
import { findDefinitions } from './definitions.ts';
import { deployedStylesOf, unscope, withDeployedStyles } from './styles.ts';

export const ANGULAR_CORE = '@angular/core';

export interface AngularSource {
  /** Its offsets are the source's, as far as that goes. */
  readonly text: string;
  /** Where the definitions begin in it. */
  readonly definitionsAt: number;
  readonly decorators: readonly Span[];
  /** Its templates and stylesheets, by path. One that is in no map was made from the bundle. */
  readonly resources: ReadonlyMap<string, { readonly text: string; readonly isMapped: boolean }>;
  /** The files of NgModules, which the build must be able to read. */
  readonly modules: readonly string[];
}

interface Parts {
  readonly imports: string[];
  readonly constants: string[];
  readonly classes: { readonly definitions: Record<string, string> }[];
  readonly decorators: Node[];
  readonly modules: string[];
}

interface Host {
  read(file: string): string | undefined;
  resolve(importer: string, specifier: string, name: string): Promise<string | undefined>;
  listScripts(): string[];
}

interface AngularPlugin {
  Scopes: new (host: Host) => object;
  compileDecorators(
    file: string,
    scopes: object,
    load: (file: string, kind: 'template' | 'style') => Promise<string>,
  ): Promise<Parts>;
}

const DECORATOR = /^\s*(export\s+)?@(Component|Directive|Injectable|NgModule|Pipe|Service)\(/m;

function hostFor(pool: SourcePool): Host {
  return {
    read: (file) => pool.files.get(file)?.content,
    listScripts: () => pool.ownFiles.map((source) => source.path),
    async resolve(from, specifier, name) {
      const importer = pool.files.get(from) as MappedSource;
      const target = pool.targetOf(importer, specifier);
      if (target !== undefined)
        return pool.find(target)?.path ?? findForward(pool, target, name)?.from;
      const { files = [] } = pool.findPackage(importer, specifier) ?? {};
      return files.find((file) => pool.factsOf(file)?.exported.includes(name))?.path;
    },
  };
}

/** A comment of the same size takes the place of each decorator, and what they name stays in use. */
function textOf({ content }: MappedSource, { decorators, imports }: Parts): string {
  const names = new Set<string>();
  for (const decorator of decorators) {
    const call = decorator.type === 'Decorator' ? decorator.expression : decorator;
    walk('callee' in call ? call.callee : call, (node) => {
      if (node.type === 'Identifier') names.add(node.name);
      return true;
    });
  }
  const blanks = decorators.map(({ start, end }) => {
    const filler = content.slice(start + 2, end - 2).replace(/[^\r\n]/g, '.');
    return { start, end, text: `/*${filler}*/` };
  });
  return `${applyTextEdits(content, blanks)}\n;${imports.join('')}[${[...names].join()}];\n`;
}

class AngularCompiler {
  private readonly pool: SourcePool;
  private readonly sheets: ReadonlyMap<string, string>;
  private readonly plugin: AngularPlugin;
  private readonly scopes: object;

  constructor(pool: SourcePool, sheets: ReadonlyMap<string, string>, plugin: AngularPlugin) {
    this.pool = pool;
    this.sheets = sheets;
    this.plugin = plugin;
    this.scopes = new plugin.Scopes(hostFor(pool));
  }

  /** Where its stylesheets are in no map, or give other rules, the deployed rules stand in. */
  async compile(source: MappedSource): Promise<AngularSource> {
    const mapped = await this.attempt(source).catch(() => undefined);
    if (mapped && !mapped.differs) return mapped;
    const { nodes } = findDefinitions(source, this.pool.tracer, []);
    return this.attempt(source, deployedStylesOf(nodes).map(unscope));
  }

  private async attempt(
    source: MappedSource,
    standIns?: string[],
  ): Promise<AngularSource & { differs: boolean }> {
    const resources = new Map<string, { text: string; isMapped: boolean }>();
    const take = (file: string, text: string | undefined): string | undefined => {
      if (text !== undefined) resources.set(file, { text, isMapped: true });
      return text;
    };
    const read = (file: string): string | undefined => take(file, this.sheets.get(file));
    const load = async (file: string, kind: string): Promise<string> => {
      if (kind === 'style' && standIns) {
        const css = standIns.shift() ?? '';
        const note = `/* The deployed rules of ${path.posix.basename(file)}. No map has a source that gives them. */`;
        resources.set(file, { text: css && `${note}\n${css.trim()}\n`, isMapped: false });
        return css;
      }
      const template = this.pool.files.get(file);
      const text = kind === 'style' ? read(file) : take(file, template?.content || undefined);
      if (text === undefined) throw new Error(`No map has its ${kind}, ${file}`);
      return kind === 'style' ? compileStyle(file, text, { read }) : text;
    };
    const parts = await this.plugin.compileDecorators(source.path, this.scopes, load);
    const { decorators, constants, classes, modules } = parts;
    const definitions = classes.flatMap((one) => Object.values(one.definitions));
    const { code, differs } = withDeployedStyles(
      [...constants, ...definitions.map((one) => `(${one});`)].join('\n'),
      findDefinitions(source, this.pool.tracer, decorators).nodes,
    );
    const head = textOf(source, parts);
    const text = head + code;
    return { text, definitionsAt: head.length, decorators, resources, modules, differs };
  }
}

/** Tells the pool what each of the app's Angular files compiles to, or why it does not. */
export async function compileAngularFiles(
  pool: SourcePool,
  sheets: ReadonlyMap<string, string>,
): Promise<Map<string, string>> {
  const faults = new Map<string, string>();
  const sources = pool.ownFiles.filter(
    ({ content }) => content.includes(ANGULAR_CORE) && DECORATOR.test(content),
  );
  if (sources.length === 0) return faults;
  const compiler = new AngularCompiler(pool, sheets, await importPlugin('angular'));
  for (const source of sources) {
    try {
      pool.noteAngular(source, await compiler.compile(source));
    } catch (error) {
      faults.set(source.path, `It does not compile: ${faultOf(error)}`);
    }
  }
  return faults;
}
