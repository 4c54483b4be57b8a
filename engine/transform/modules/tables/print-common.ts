// Writes the modules that are no ES modules, and the calls that stay in those that are.
import { type TextEdit, applyTextEdits } from '../../../code/edit.ts';
import { relativeSpecifier } from '../../../code/modules/specifiers.ts';
import { parentOf } from '../../../code/parents.ts';
import type { ImportPacking, Packing, Packings } from '../../../workspace/build/module-map.ts';
import { type Linked, type Target, faceOf, targetOfLink } from './linker.ts';
import type { Link } from './links.ts';
import { type TableModule, sourceOf } from './model.ts';
import type { Names } from './names.ts';

/** What is settled about all modules before any is written. */
export interface Site extends Linked {
  readonly files: ReadonlyMap<TableModule, readonly string[]>;
  readonly names: ReadonlyMap<TableModule, Names>;
}

export interface Printed {
  readonly texts: ReadonlyMap<string, string>;
  readonly packings: Packings;
}

export type Imports = Record<string, ImportPacking>;

export function fileOf({ files, shapes }: Site, { module, id }: Target): string {
  const index = shapes.get(module)?.pieces.findIndex((piece) => piece.id === id) ?? 0;
  return files.get(module)?.[index] as string;
}

/** Code on one line. */
export function oneLine(code: string): string {
  return code.includes('`') ? code : code.replaceAll(/\s*\n\s*/g, ' ').replace(/;$/, '');
}

/** Has a call name its file, and notes in `imports` what it was. None where a first call differs. */
export function editsForLink(
  site: Site,
  module: TableModule,
  link: Link,
  file: string,
  imports: Imports,
): TextEdit[] {
  const target = targetOfLink(module, link);
  if (!target) return [];
  const { start, end } = link.node;
  const specifier = JSON.stringify(relativeSpecifier(file, fileOf(site, target)));
  const [field, code] =
    link.kind === 'lazy'
      ? (['lazy', oneLine(sourceOf(module).text.slice(start, end))] as const)
      : (['request', link.request] as const);
  if (code !== undefined && ((imports[target.id] ??= {})[field] ??= code) !== code) return [];
  if (link.kind === 'lazy') return [{ start, end, text: `import(${specifier})` }];
  const isValue =
    faceOf(target, site.shapes).kind === 'value' &&
    parentOf(link.node)?.type !== 'ExpressionStatement';
  const callee = link.kind === 'interop' ? 'require.i' : 'require';
  return [{ start, end, text: `${callee}(${specifier})${isValue ? '.default' : ''}` }];
}

export function orNothing<Value extends object>(value: Value): Value | undefined {
  return Object.keys(value).length > 0 ? value : undefined;
}

export function printCommon(site: Site, module: TableModule): Printed {
  const { bundler, ids, body, reason, expression, inStrictCode } = module;
  const [file = ''] = site.files.get(module) ?? [];
  const printed = (text: string, packing: Partial<Packing>): Printed => {
    return {
      texts: new Map([[file, text]]),
      packings: { [file]: { bundler, id: ids[0], ...packing } },
    };
  };
  if (module.named) {
    const { dependencies, code, packing } = module.named;
    const requests: Imports = {};
    const lines = dependencies.flatMap(({ id, written, clauses }) => {
      const target = module.neighbours.get(id);
      const [targetFile] = (target?.named && site.files.get(target)) ?? [];
      const specifier = JSON.stringify(targetFile ? relativeSpecifier(file, targetFile) : id);
      if (written !== id) requests[id] = { request: JSON.stringify(written) };
      return clauses.length > 0
        ? clauses.map((one) => `import ${one} from ${specifier};`)
        : `import ${specifier};`;
    });
    return printed([...lines, '', code].join('\n'), {
      ...packing,
      open: true,
      imports: orNothing(requests),
    });
  }
  if (module.level === 'exported' || !body) {
    const note = `// The loader calls this function. It is no module of its own, as ${reason}.`;
    return printed(`${note}\nexport default ${expression};\n`, { form: 'exported' });
  }
  const imports: Imports = {};
  const edits = module.links.flatMap((link) => editsForLink(site, module, link, file, imports));
  const note = reason && !module.origin.packageName ? `// This is CommonJS, as ${reason}.\n` : '';
  const directive = inStrictCode || body.header.strict ? '"use strict";\n' : '';
  const text = note + directive + applyTextEdits(body.source.text, edits);
  return printed(text, { ...body.header, strict: undefined, imports: orNothing(imports) });
}
