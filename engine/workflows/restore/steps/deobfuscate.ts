import { formatSource } from '../../../code/format.ts';
import { findFreeNames } from '../../../code/free-names.ts';
import { parse } from '../../../code/parse.ts';
import { messageOf } from '../../../support/errors.ts';
import { readText } from '../../../support/files.ts';
import { countOf } from '../../../support/text.ts';
import {
  type Deobfuscated,
  deobfuscate as undo,
  mayBeObfuscated,
} from '../../../transform/deobfuscate/deobfuscate.ts';
import { listAuthoredFiles } from '../../../transform/rebuild/authored.ts';
import { workspacePath } from '../../../workspace/layout.ts';
import { listCandidateFiles } from '../../../workspace/tree.ts';
import { runDecoders } from '../run-decoders.ts';
import type { Part } from '../sift.ts';
import { type Transform, type TransformInput, combineResults } from '../step.ts';

async function readCode({ workspace }: TransformInput): Promise<Map<string, string>> {
  const texts = new Map<string, string>();
  for (const file of await listCandidateFiles(workspace)) {
    if (/^(src|public)\/.*\.[cm]?js$/i.test(file))
      texts.set(file, await readText(workspacePath(workspace, file)));
  }
  return texts;
}

function requireUnshared(
  file: string,
  names: readonly string[],
  texts: ReadonlyMap<string, string>,
): void {
  for (const [other, text] of texts) {
    if (other === file || !names.some((name) => text.includes(name))) continue;
    const used = findFreeNames(parse(other, text)).references;
    const shared = used.find(({ name }) => names.includes(name))?.name;
    if (shared) throw new Error(`${other} uses its global ${shared}.`);
  }
}

function summarise(results: readonly Deobfuscated[]): string {
  const total = (count: 'strings' | 'flattened' | 'guards'): number =>
    results.reduce((sum, result) => sum + result[count], 0);
  return (
    `Decoded ${countOf(total('strings'), 'string')} in ${countOf(results.length, 'file')}, ` +
    `put ${countOf(total('flattened'), 'flattened block')} in order, and removed ${countOf(total('guards'), 'guard')}. ` +
    'The functions that this changed count as sourced, not as matched'
  );
}

/** It comes before any formatting, which a guard or a decoder would notice. */
export const deobfuscate: Transform = {
  name: 'deobfuscate',
  phase: 'recover',
  async run(input) {
    const texts = await readCode(input);
    const authored = await listAuthoredFiles(input.workspace);
    const results = new Map<Part, Deobfuscated>();
    const leftOut: { name: string; reason: string }[] = [];
    for (const [file, text] of texts) {
      if (!file.startsWith('src/') || authored.has(file) || !mayBeObfuscated(text)) continue;
      try {
        const source = parse(file, text);
        const result = await undo(source, (program, calls) =>
          runDecoders(program, calls, input.options),
        );
        if (!result) continue;
        requireUnshared(file, result.removedGlobals, texts);
        const ending = source.sourceType === 'module' ? 'mjs' : 'cjs';
        const edits = new Map([[file, await formatSource(`script.${ending}`, result.text)]]);
        results.set({ name: file, edits, sourceFiles: [file] }, result);
      } catch (error) {
        input.options.signal?.throwIfAborted();
        leftOut.push({ name: file, reason: messageOf(error) });
      }
    }
    const kept = await input.keep([...results.keys()], {
      summarise: (parts) => summarise(parts.flatMap((part) => results.get(part) ?? [])),
    });
    return combineResults([kept], leftOut, leftOut[0]?.reason ?? 'No script is obfuscated.');
  },
};
