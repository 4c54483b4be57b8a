// Reads top-level declarations, with their comments, out of Drydock's own source.
import path from 'node:path';
import { type Node, type Program, parseSync } from 'oxc-parser';
import { readText } from '../../engine/support/files.ts';
import { PACKAGE_ROOT } from '../../engine/support/installation.ts';

export interface Declaration {
  readonly name: string;
  readonly isExported: boolean;
  /** With its doc comment. A function has no body. */
  readonly text: string;
  /** What a constant is set to. */
  readonly value?: Node;
}

export interface Module {
  readonly program: Program;
  readonly declarations: readonly Declaration[];
}

function namedPart(node: Node): { name: string; value?: Node } | undefined {
  const part = node.type === 'VariableDeclaration' ? node.declarations[0] : node;
  if (!part || !('id' in part) || part.id?.type !== 'Identifier') return undefined;
  const value = part.type === 'VariableDeclarator' ? (part.init ?? undefined) : undefined;
  return { name: part.id.name, value };
}

/** `file` is relative to `engine/`. */
export async function readModule(file: string): Promise<Module> {
  const source = await readText(path.join(PACKAGE_ROOT, 'engine', file));
  const { program, comments } = parseSync(file, source);
  const declarations = program.body.flatMap((statement): Declaration[] => {
    const isExported = statement.type === 'ExportNamedDeclaration';
    const node = isExported ? statement.declaration : statement;
    const named = node && namedPart(node);
    if (!node || !named) return [];
    const doc = comments.find(({ type, end }) => type === 'Block' && end + 1 === statement.start);
    const body = node.type === 'FunctionDeclaration' ? node.body : undefined;
    const code = source.slice(node.start, body?.start ?? node.end).replace(/^async /, '');
    const text = doc ? `${source.slice(doc.start, doc.end)}\n${code}` : code;
    return [{ ...named, isExported, text: text.trimEnd() }];
  });
  return { program, declarations };
}

export function declarationOf({ declarations }: Module, name: string): Declaration {
  const found = declarations.find((declaration) => declaration.name === name);
  if (!found) throw new Error(`The reference names ${name}, which its module does not declare.`);
  return found;
}

/** The named declarations, and those of the same module that they use and that `follow` accepts. */
export function withParts(
  module: Module,
  names: readonly string[],
  follow: (part: Declaration) => boolean,
): string[] {
  const reached = new Set(names.map((name) => declarationOf(module, name)));
  for (const { text } of reached) {
    // A word before a colon is a key, and one after a dot is a member.
    const used = new Set(text.replace(/\/\*[^]*?\*\//g, '').match(/(?<!\w\.)\b\w+\b(?!\??:)/g));
    for (const part of module.declarations) {
      if (used.has(part.name) && follow(part)) reached.add(part);
    }
  }
  return module.declarations.filter((one) => reached.has(one)).map(({ text }) => text);
}
