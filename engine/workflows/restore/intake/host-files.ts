// Gives the donor the files that its host would have made from those on its disk.
import { isUtf8 } from 'node:buffer';
import path from 'node:path';
import { MAX_SOURCE_BYTES } from '../../../code/size-limit.ts';
import { COMPRESSED_ENDING, decompress, isGzip } from '../../../support/compression.ts';
import { DrydockError } from '../../../support/errors.ts';
import { COMPRESSED_CODE, plainNameOf, withoutSavedEnding } from '../../../workspace/hosting.ts';
import { checkIntakeSize } from './collected.ts';

type Files = Map<string, Buffer>;

const CODE = /\.([cm]?js|css|html?)$/i;

/** Whether any page, script or style holds `text`. */
export function isInCode(files: ReadonlyMap<string, Buffer>, text: string): boolean {
  for (const [name, content] of files) {
    if (CODE.test(plainNameOf(name)) && content.includes(text)) return true;
  }
  return false;
}

function isNamedInCode(files: Files, file: string): boolean {
  const name = path.posix.basename(file);
  return isInCode(files, name) || isInCode(files, encodeURIComponent(name));
}

/**
 * Puts `app.js` beside an `app.js.gz` that came alone, so that every tool finds the code. Returns
 * the names that were unpacked so.
 */
export async function unpackCode(input: string, files: Files): Promise<string[]> {
  const unpacked: string[] = [];
  let bytes = 0;
  for (const [name, content] of Array.from(files)) {
    const plainName = name.replace(COMPRESSED_ENDING, '');
    // A storage bucket holds compressed code under its plain name.
    const isDisguised = CODE.test(name) && isGzip(content);
    if (!isDisguised && (!COMPRESSED_CODE.test(name) || files.has(plainName))) continue;
    // A browser that saves such a file has unpacked it already.
    const plain =
      (await decompress(name, content, MAX_SOURCE_BYTES)) ??
      (isUtf8(content) ? content : undefined);
    if (!plain) {
      throw new DrydockError(
        'bad-input',
        `${name} in ${input} cannot be unpacked: it is damaged, or holds over ${MAX_SOURCE_BYTES / 1e6} MB. Copy it from the host again.`,
      );
    }
    checkIntakeSize(input, files.size, (bytes += plain.length));
    files.set(plainName, plain);
    unpacked.push(name);
  }
  return unpacked;
}

/** Gives files the names that the app asks for, where a tool changed them on the way. */
export function restoreNames(files: Files): void {
  for (const [name, content] of Array.from(files)) {
    // macOS splits an accent from its letter, and the app's links do not.
    const composed = name.normalize();
    if (composed !== name && !files.has(composed)) {
      const spelled = name.split('/').findLast((part) => part !== part.normalize()) ?? name;
      if (isNamedInCode(files, spelled.normalize()) && !isNamedInCode(files, spelled)) {
        files.delete(name);
        files.set(composed, content);
      }
    }
  }
  for (const [name, content] of Array.from(files)) {
    // A mirroring tool keeps the query in the name, and a host ignores it.
    const withoutQuery = name.replace(/(?<=[^/])\?[^/]*$/, '');
    if (!files.has(withoutQuery)) files.set(withoutQuery, content);
    // A browser renames a module that it saves, and leaves the imports of it as they were.
    const imported = withoutSavedEnding(name);
    const specifier = `./${path.posix.basename(imported)}`;
    const isImported = (): boolean =>
      ['"', "'", '`'].some((quote) => isInCode(files, specifier + quote));
    if (!files.has(imported) && isImported()) files.set(imported, content);
  }
}

/**
 * Compressed data reaches an app packed or unpacked, as its host is set up. It is taken to arrive
 * unpacked if the app's own code does, or if the app has no means to unpack it.
 */
export function findEncodedData(files: Files, unpackedCode: readonly string[]): string[] {
  const data = [...files.keys()].filter(
    (name) => COMPRESSED_ENDING.test(name) && !COMPRESSED_CODE.test(name) && !/\.tar\./.test(name),
  );
  if (data.length === 0) return [];
  const hostUnpacks = unpackedCode.some((name) => isNamedInCode(files, name));
  // The browser's own, and the messages of zlib, pako and fflate.
  const marks = ['DecompressionStream', 'incorrect header check', 'invalid gzip data'];
  const appUnpacks = marks.some((mark) => isInCode(files, mark));
  return data.filter((name) => hostUnpacks || !appUnpacks || /\.br$/i.test(name));
}
