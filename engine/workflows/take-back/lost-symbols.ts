import { isScriptFile, tryParse } from '../../code/parse.ts';
import { scopesOf } from '../../code/scope.ts';
import { readBaseline } from '../../prove/equiv/baseline.ts';
import { historySince } from '../../prove/equiv/history.ts';
import { EQUIV_PATHS } from '../../prove/equiv/options.ts';
import type { RemovedSymbol } from '../../protocol/ledger.ts';
import { decodeText } from '../../support/text.ts';
import type { FileEdits } from '../../workspace/edits.ts';
import { type Workspace, workspacePath } from '../../workspace/layout.ts';

/** The symbols that equiv expects, and that `edits` leave undeclared. Match vouches for their code. */
export async function symbolsLostTo(
  workspace: Workspace,
  edits: FileEdits,
): Promise<RemovedSymbol[]> {
  const baseline = await readBaseline(workspacePath(workspace, EQUIV_PATHS.baseline));
  if (!baseline) return [];
  const { follow } = await historySince(workspace, baseline.afterChange);
  const declared = new Map([...edits].map(([file, content]) => [file, topNamesOf(file, content)]));
  return baseline.symbols.flatMap((symbol) => {
    const { file = '', name = '' } = follow(symbol) ?? {};
    return declared.get(file)?.has(name) === false ? { file, name } : [];
  });
}

function topNamesOf(file: string, content: string | Uint8Array | null): Set<string> {
  const outcome =
    content && isScriptFile(file) && tryParse(file, decodeText(Buffer.from(content)).text);
  const variables = outcome && outcome.ok ? scopesOf(outcome.source).top.variables : [];
  return new Set(variables.map(({ name }) => name));
}
