import { bindingsOf } from '../../../code/bindings.ts';
import type { TextEdit } from '../../../code/edit.ts';
import { relativeSpecifier } from '../../../code/modules/specifiers.ts';
import type { ParsedSource } from '../../../code/parse.ts';
import { scopesOf } from '../../../code/scope.ts';
import { isUseStrict } from '../classic.ts';

/** Gives identifiers that nothing in the source uses. */
export function localNamer(source: ParsedSource): (wanted: string) => string {
  const taken = new Set([
    ...bindingsOf(source).all.map(({ name }) => name),
    ...scopesOf(source).global.through.map(({ identifier }) => identifier.name),
  ]);
  return (wanted) => {
    const stem = /^[a-z]/.test(wanted) ? wanted : `the${wanted}`;
    let name = stem;
    for (let copy = 2; taken.has(name); copy++) name = `${stem}${copy}`;
    taken.add(name);
    return name;
  };
}

export function defaultImport(
  importer: string,
  { local, file }: { local: string; file: string },
): string {
  return `import ${local} from ${JSON.stringify(relativeSpecifier(importer, file))};`;
}

/** Adds imports. A directive stays first, since it decides whether the build is strict. */
export function headerEdit({ program }: ParsedSource, imports: readonly string[]): TextEdit {
  const first = program.body.find(
    (node) => !isUseStrict(node) && node.type !== 'ImportDeclaration',
  );
  const at = first?.start ?? 0;
  return { start: at, end: at, text: `${imports.join('\n')}\n\n` };
}
