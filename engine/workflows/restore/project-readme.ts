import { readSiteMap } from '../../workspace/build/site-map.ts';
import type { WorkspaceCleanupProgressSnapshot } from '../../protocol/cleanup.ts';
import { type Workspace, openPathOf } from '../../workspace/layout.ts';
import { pageUrl } from '../../workspace/urls.ts';

const MAX_FILES_LISTED = 12;

/** A donor's file name stays text, whatever Markdown it holds. */
function code(text: string): string {
  return `\`${text.replace(/[`|\r\n]/g, '_')}\``;
}

function fileRows({ files }: WorkspaceCleanupProgressSnapshot): string[] {
  const largest = files.toSorted((a, b) => b.bytes - a.bytes).slice(0, MAX_FILES_LISTED);
  return largest.map(({ file, lines }) => `| ${code(file)} | ${lines.toLocaleString('en')} |`);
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
  const lines = [
    `# ${code(workspace.lab.name ?? 'Restored app')}`,
    '',
    'This project was restored from a deployed build with Drydock. It needs only npm:',
    '',
    '```sh',
    'npm install',
    'npm run dev      # serve, and reload on each change',
    'npm run build    # write the site to dist/',
    '```',
    '',
    `The app starts at ${code(start.href.slice(start.origin.length))}. Its code needs ${browserFloors}.`,
    '',
    ...(backEnd ? backEndSection(backEnd.origin) : []),
    '## Where things are',
    '',
    '| Path | What it holds |',
    '| --- | --- |',
    "| `src/` | The app's scripts and styles. Libraries that were bundled with it are in `src/vendor/`. |",
    '| `public/` | Files that are served as they are. |',
    '| `site.json` | The source file behind each URL that the app loads. `vite.site*.js` reads it. |',
    '| `asl/donor/` | The app as it was deployed. Do not edit it: every change is compared with it. |',
    '| `.lab/` | The proof: scenarios, fixtures, reports, and the ledger of all changes. |',
    '',
    "The largest of the app's own files, when it was restored:",
    '',
    '| File | Lines |',
    '| --- | --- |',
    ...fileRows(progress),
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
