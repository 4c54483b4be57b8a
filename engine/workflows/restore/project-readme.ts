import { attributeOf, listElements } from '../../code/html.ts';
import { readText } from '../../support/files.ts';
import { readSiteMap } from '../../workspace/build/site-map.ts';
import type { WorkspaceCleanupProgressSnapshot } from '../../protocol/cleanup.ts';
import { type Workspace, openPathOf, workspacePath } from '../../workspace/layout.ts';
import { PLUGIN_FOLDER, listCandidateFiles } from '../../workspace/tree.ts';
import { pageUrl } from '../../workspace/urls.ts';
import { MODULE_MAP_FILE } from '../../workspace/build/module-map.ts';
import { viteManifest } from './seed/project-files.ts';

const MODULE_MAP_ROW = `| \`${MODULE_MAP_FILE}\` | The ids and keys with which the build packs files into the tables of the app's loader. A new file needs no entry. |`;

const MAX_FOLDERS_LISTED = 20;
const MAX_FILES_LISTED = 5;

function plain(text: string): string {
  return text.replace(/\s+/g, ' ').replace(/[\\`*_[\]<>&|~#!:@]|^[=+-]|(?<=www)\./g, '\\$&');
}

/** A donor's file name stays text, whatever Markdown it holds. */
function code(text: string): string {
  return `\`${text.replace(/[`|\r\n]/g, '_')}\``;
}

/** The folders of the app's own code, each with its largest files. */
function folderRows({ files }: WorkspaceCleanupProgressSnapshot): string[] {
  const bySize = files.toSorted((a, b) => b.bytes - a.bytes).map(({ file }) => file);
  const folders = Map.groupBy(bySize, (file) => /^src\/([^/]+\/)?/.exec(file)?.[0] ?? 'src/');
  return [...folders]
    .sort(([, a], [, b]) => b.length - a.length)
    .slice(0, MAX_FOLDERS_LISTED)
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([folder, inside]) => {
      const names = inside
        .slice(0, MAX_FILES_LISTED)
        .map((file) => code(file.slice(folder.length)));
      const more = inside.length > names.length ? ` and ${inside.length - names.length} more` : '';
      return `| ${code(folder)} | ${names.join(', ')}${more} |`;
    });
}

function libraryRow(files: readonly string[]): string[] {
  const names = files.flatMap((file) => /^src\/vendor\/((@[^/]+\/)?[^/]+)/.exec(file)?.[1] ?? []);
  const listed = [...new Set(names)].map(code).join(', ');
  return listed ? [`| \`src/vendor/\` | What was bundled with the app: ${listed} |`] : [];
}

/** What the app says of itself in its page, and the scripts that the page runs. */
function readPage(html: string): { title?: string; description?: string; scripts: string[] } {
  const elements = listElements(html);
  const title = elements.find(({ tag }) => tag === 'title')?.content;
  const meta = elements.find(
    (one) => one.tag === 'meta' && attributeOf(one, 'name') === 'description',
  );
  const links = elements.map((one) => (one.tag === 'script' ? attributeOf(one, 'src') : undefined));
  return {
    title: title && html.slice(title.start, title.end).replaceAll('&amp;', '&').trim(),
    description: meta && attributeOf(meta, 'content'),
    scripts: links.flatMap((link) => /^\.?\/?(src\/[^?#]+)/.exec(link ?? '')?.[1] ?? []),
  };
}

function backEndSection(origin: string): string[] {
  return [
    '## The back end',
    '',
    `\`npm run dev\` sends the app's requests to ${code(origin)}, so what you do there is real. Set \`BACK_END\`, or \`backEnd\` in \`site.json\`, to use another server.`,
    '',
    "`npm run dev -- --mode recorded` answers from `.lab/recording/` instead. That folder holds someone's data, and stays out of git.",
    '',
  ];
}

export async function projectReadme(
  workspace: Workspace,
  progress: WorkspaceCleanupProgressSnapshot,
  browserFloors: string,
): Promise<string> {
  const { base = '/', backEnd } = (await readSiteMap(workspace)) ?? {};
  const start = pageUrl(base, openPathOf(workspace));
  const files = await listCandidateFiles(workspace);
  const { title, description, scripts } = readPage(
    await readText(workspacePath(workspace, 'index.html')),
  );
  const entry = scripts.find((file) => file.startsWith('src/main.')) ?? scripts.at(-1);
  const plugin = files.some((file) => file.startsWith(`${PLUGIN_FOLDER}/`))
    ? `${PLUGIN_FOLDER}/`
    : 'vite.site*.js';
  const lines = [
    `# ${plain(title || workspace.lab.name || 'Restored app')}`,
    '',
    ...(description ? [plain(description), ''] : []),
    `This project was restored from a deployed build with Drydock. It needs only npm, and Node \`${viteManifest().engines.node}\`:`,
    '',
    '```sh',
    'npm install',
    'npm run dev      # serve, and reload on each change',
    'npm run build    # write the site to dist/',
    '```',
    '',
    `The app opens at ${code(start.href.slice(start.origin.length))}${entry ? `, and its code starts in ${code(entry)}` : ''}.`,
    `It needs ${browserFloors}.`,
    '',
    ...(backEnd ? backEndSection(backEnd.origin) : []),
    '## Where things are',
    '',
    '| Path | What it holds |',
    '| --- | --- |',
    ...folderRows(progress),
    ...libraryRow(files),
    '| `public/` | Files that are served as they are. |',
    '| `site.json` | The source file behind each URL that the app loads. |',
    ...(files.includes(MODULE_MAP_FILE) ? [MODULE_MAP_ROW] : []),
    `| ${code(plugin)} | The Vite plugin that builds the app to those URLs. |`,
    '| `asl/donor/` | The app as it was deployed. Do not edit it: every change is compared with it. |',
    '| `.lab/` | The proof: scenarios, fixtures, reports, and the ledger of all changes. |',
    '',
    '## Changing it safely',
    '',
    '```sh',
    'drydock gate .      # does it still behave as deployed?',
    'drydock report .    # what is proved, and what is not',
    'drydock briefs .    # the clean-up work that is left',
    '```',
    '',
    'A change of logic makes the gate yellow until you sign it with `drydock accept`.',
  ];
  return `${lines.join('\n')}\n`;
}
