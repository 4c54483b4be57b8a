import { isUtf8 } from 'node:buffer';
import { tryParseWithScopes } from '../../inspect/progress/declarations.ts';
import { decodeText } from '../../support/text.ts';
import { type ParsedSource, isScriptFile } from '../../code/parse.ts';
import { openImportResolver } from '../../workspace/imports.ts';
import type { Workspace } from '../../workspace/layout.ts';
import { readLiveFile } from '../../workspace/transaction.ts';

/** Content by workspace-relative path. Null removes the file. */
export type Contents = Map<string, Buffer | null>;

/** The candidate as it would be with some edits, without a copy on disk. */
export interface TreeView {
  readonly files: readonly string[];
  read(file: string): Promise<Buffer | undefined>;
  /** The live file that an import leads to. A file that an edit adds is a difference anyway. */
  resolve(importer: string, specifier: string): string | undefined;
}

export async function viewTree(
  workspace: Workspace,
  live: readonly string[],
  edits: Contents,
): Promise<TreeView> {
  const resolver = await openImportResolver(workspace);
  return {
    resolve: resolver.file,
    files: [...new Set([...live, ...edits.keys()])].filter((file) => edits.get(file) !== null),
    read: async (file) =>
      edits.has(file) ? (edits.get(file) ?? undefined) : readLiveFile(workspace, file),
  };
}

/** Undefined for binary content. */
export function textOf(content: Buffer): string | undefined {
  const { text, encoding, hasBom } = decodeText(content);
  const isGuess = encoding !== 'utf8' && !hasBom && !isUtf8(content);
  return text.includes('\0') || (isGuess && /[\x01-\x08\x0e-\x1a]/.test(text)) ? undefined : text;
}

/** Undefined for what is no script, does not parse, or nests too deeply for scope analysis. */
export function scriptOf(
  file: string,
  content: Buffer | null | undefined,
): ParsedSource | undefined {
  if (!content || !isScriptFile(file)) return undefined;
  const outcome = tryParseWithScopes(file, decodeText(content).text);
  return outcome.ok ? outcome.source : undefined;
}
