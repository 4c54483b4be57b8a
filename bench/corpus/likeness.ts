// How much of what an app's authors wrote can be found again in a restored project.
import path from 'node:path';
import { bindingsOf } from '../../engine/code/bindings.ts';
import { isScriptFile, tryParse } from '../../engine/code/parse.ts';
import { isMangledName } from '../../engine/inspect/progress/classify.ts';
import { listFiles, readText } from '../../engine/support/files.ts';
import { wordsOf } from '../../engine/transform/naming/words.ts';
import { isVendorFile } from '../../engine/transform/vendor/change.ts';

/** Without case or dashes, so that `room-card` is `RoomCard`. */
export interface Vocabulary {
  readonly bytes: number;
  readonly fileNames: readonly string[];
  readonly names: readonly string[];
}

const COMPONENT_FILE = /\.(vue|svelte)$/;
const SCRIPT_BLOCK = /<script[^>]*>(.*?)<\/script>/s;

function fold(name: string): string {
  return wordsOf(name).join('').toLowerCase();
}

function declaredIn(file: string, text: string): string[] {
  const outcome = COMPONENT_FILE.test(file)
    ? tryParse('script.js', SCRIPT_BLOCK.exec(text)?.[1] ?? '')
    : tryParse(file, text);
  if (!outcome.ok) return [];
  return bindingsOf(outcome.source)
    .all.filter(
      ({ kind, name }) =>
        /^(var|let|const|function|class|param)/.test(kind) && !isMangledName(name),
    )
    .map(({ name }) => fold(name));
}

async function vocabularyOf(root: string, files: readonly string[]): Promise<Vocabulary> {
  const names = new Set<string>();
  let bytes = 0;
  for (const file of files) {
    const text = await readText(path.join(root, file));
    bytes += Buffer.byteLength(text);
    for (const name of declaredIn(file, text)) names.add(name);
  }
  const fileNames = files.map((file) => fold(path.posix.parse(file).name));
  return { bytes, fileNames, names: [...names] };
}

/** Scripts at the root are build config. */
export async function sourceVocabulary(root: string): Promise<Vocabulary> {
  const isCode = (file: string): boolean => isScriptFile(file) || COMPONENT_FILE.test(file);
  const files = (await listFiles(root)).filter((file) => file.includes('/') && isCode(file));
  return vocabularyOf(root, files);
}

export async function restoredVocabulary(root: string): Promise<Vocabulary> {
  const files = (await listFiles(path.join(root, 'src'))).map((file) => `src/${file}`);
  return vocabularyOf(
    root,
    files.filter((file) => isScriptFile(file) && !isVendorFile(file)),
  );
}

/** "3 of 12": how many of the source's are among those found. */
export function formatFound(source: readonly string[], found: readonly string[]): string {
  const [wanted, present] = [new Set(source), new Set(found)];
  return `${[...wanted].filter((name) => present.has(name)).length} of ${wanted.size}`;
}
