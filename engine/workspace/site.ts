import fs from 'node:fs/promises';
import { decompress } from '../support/compression.ts';
import { listFiles, statIfExists } from '../support/files.ts';
import { readJsonIfExists } from '../support/json.ts';
import { resolveInside } from '../support/paths.ts';
import { readSiteMap } from './build/site-map.ts';
import { COMPRESSED_CODE, type Hosting, storedNameOf } from './hosting.ts';
import { LAYOUT, type Workspace, donorRoot, openPathOf, workspacePath } from './layout.ts';
import { type OpenRecording, openRecording } from './recording.ts';
import { type SavedResponse, responsesSchema } from './schemas.ts';

/** What a page can load: the donor, a built candidate, or any folder. */
export interface Site {
  /** The folder that holds the site's files. */
  readonly folder: string;
  /** The page that starts the app, relative to the site's root, with its query and hash. */
  readonly open: string;
  /** Where the site's root is on its origin. It starts and ends with a slash. */
  readonly basePath: string;
  /** URLs on the origin that the app was deployed to are answered from the site too. */
  readonly deployedOrigin?: string;
  /** Where the app as deployed is, for a donor and for its candidates. */
  readonly donorFolder?: string;
  readonly savedResponses: readonly SavedResponse[];
  /** What the app's servers answered, where it was taken in from a HAR or a URL. */
  readonly recording?: OpenRecording;
  readonly hosting?: Hosting;
  /** A file by its URL path below the site's root, unpacked if the browser would unpack it. */
  read(file: string): Promise<Buffer | undefined>;
}

/** Saved responses for the app's files that cannot lie at their own path. */
export const RESPONSES_FOLDER = '_responses/';

async function readInside(folder: string, file: string): Promise<Buffer | undefined> {
  try {
    const resolved = await resolveInside(folder, `./${file}`);
    return (await statIfExists(resolved))?.isFile() ? await fs.readFile(resolved) : undefined;
  } catch {
    // Whatever a page asks for that is not a readable file inside the site is simply not found.
    return undefined;
  }
}

/** Whether the file is stored compressed, and reaches the app unpacked. */
export function isEncoded({ hosting }: Pick<Site, 'hosting'>, file: string): boolean {
  return COMPRESSED_CODE.test(file) || (hosting?.encoded?.includes(file) ?? false);
}

async function readAsServed(
  folder: string,
  hosting: Hosting,
  file: string,
): Promise<Buffer | undefined> {
  // A build gives a file its own name back where the disk allows it.
  for (const name of new Set([storedNameOf(hosting, file), file])) {
    const content = await readInside(folder, name);
    if (!content) continue;
    return (isEncoded({ hosting }, file) && (await decompress(file, content))) || content;
  }
  // Hosts answer for a file of which they hold only a compressed copy. Never so for code here,
  // where an old copy could stand in for a source that was deleted.
  for (const name of [`${file}.br`, `${file}.gz`]) {
    if (COMPRESSED_CODE.test(name)) break;
    const content = await readInside(folder, storedNameOf(hosting, name));
    if (content) return decompress(name, content);
  }
  return undefined;
}

/** The URL paths of a site's files, as `read` takes them. */
export async function listSiteFiles({ folder, hosting }: Site): Promise<string[]> {
  const urls = new Map(Object.entries(hosting?.storedAs ?? {}).map(([url, name]) => [name, url]));
  return (await listFiles(folder)).map((name) => urls.get(name) ?? name).sort();
}

export function folderSite(folder: string, open = 'index.html'): Site {
  return {
    folder,
    open,
    basePath: '/',
    savedResponses: [],
    read: (file) => readAsServed(folder, {}, file),
  };
}

/** `folder`, served as the workspace's app was deployed, with the responses saved at intake. */
export async function deployedSite(workspace: Workspace, folder: string): Promise<Site> {
  const saved = await readJsonIfExists(workspacePath(workspace, LAYOUT.responses), responsesSchema);
  const hosting = { ...workspace.lab.source?.hosting };
  // A candidate answers at a URL only if its own project says how.
  if (folder !== donorRoot(workspace)) {
    hosting.storedAs = (await readSiteMap(workspace))?.hosting?.storedAs;
  }
  return {
    folder,
    hosting,
    open: openPathOf(workspace),
    basePath: workspace.lab.source?.basePath ?? '/',
    deployedOrigin: workspace.lab.source?.origin,
    donorFolder: donorRoot(workspace),
    savedResponses: saved?.responses ?? [],
    recording: await openRecording(workspace),
    // Only a server's answers come from the donor. Its code must never stand in for a candidate's.
    read: (file) =>
      file.startsWith(RESPONSES_FOLDER)
        ? readInside(
            workspacePath(workspace, LAYOUT.donor, RESPONSES_FOLDER),
            file.slice(RESPONSES_FOLDER.length),
          )
        : readAsServed(folder, hosting, file),
  };
}

export function donorSite(workspace: Workspace): Promise<Site> {
  return deployedSite(workspace, donorRoot(workspace));
}

/** The same site with some files replaced, by their paths below its root. */
export function withFiles(site: Site, files: ReadonlyMap<string, string | Uint8Array>): Site {
  const read: Site['read'] = async (file) => {
    const content = files.get(file);
    return content === undefined ? site.read(file) : Buffer.from(content);
  };
  return { ...site, read };
}
