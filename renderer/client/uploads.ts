import { desktop } from './transport.ts';

async function upload(file: File, path: string): Promise<string> {
  const response = await fetch(`upload?${new URLSearchParams({ path })}`, {
    method: 'POST',
    body: file,
    referrerPolicy: 'same-origin',
  });
  const text = await response.text();
  if (!response.ok) throw new Error(text);
  return text;
}

/** Sends files to the engine's machine, and returns their paths there, or their folder's. */
export async function uploadFiles(files: readonly (readonly [string, File])[]): Promise<string[]> {
  const batch = crypto.randomUUID();
  const paths = new Set<string>();
  for (const [name, file] of files) paths.add(await upload(file, `${batch}/${name}`));
  return [...paths];
}

async function filesBelow(entry: FileSystemEntry): Promise<[string, File][]> {
  if (entry.isFile) {
    const file = await new Promise<File>((resolve, reject) =>
      (entry as FileSystemFileEntry).file(resolve, reject),
    );
    return [[entry.fullPath.slice(1), file]];
  }
  const reader = (entry as FileSystemDirectoryEntry).createReader();
  const found: [string, File][][] = [];
  // A reader gives a folder's entries in batches, and an empty one at the end.
  for (;;) {
    const children = await new Promise<FileSystemEntry[]>((resolve, reject) =>
      reader.readEntries(resolve, reject),
    );
    if (children.length === 0) return found.flat();
    found.push(...(await Promise.all(children.map(filesBelow))));
  }
}

/** The engine-side paths of what was dropped. Call it before the drop event has ended. */
export async function pathsOfDrop({ files, items }: DataTransfer): Promise<string[]> {
  const bridge = desktop;
  if (bridge) return [...files].map((file) => bridge.pathOfFile(file)).filter(Boolean);
  const found = [...items].map((item): Promise<[string, File][]> | [string, File][] => {
    const entry = item.webkitGetAsEntry();
    const file = item.getAsFile();
    if (entry?.isDirectory) return filesBelow(entry);
    return file ? [[file.name, file]] : [];
  });
  return uploadFiles((await Promise.all(found)).flat());
}
