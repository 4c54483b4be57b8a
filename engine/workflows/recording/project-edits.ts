// What moving the recorded answers changes in the project itself.
import fs from 'node:fs/promises';
import type { Recording } from '../../protocol/recording.ts';
import { resourcePath } from '../../support/installation.ts';
import { decodeText } from '../../support/text.ts';
import { SITE_MAP_FILE, formatSiteMap, readSiteMap } from '../../workspace/build/site-map.ts';
import type { FileEdits } from '../../workspace/edits.ts';
import type { Workspace } from '../../workspace/layout.ts';
import { bodyNameOf } from '../../workspace/recording.ts';
import { IGNORED_WITH_DATA } from '../../workspace/repository.ts';
import { readLiveFile } from '../../workspace/transaction.ts';
import { backEndOf } from '../restore/seed/back-end.ts';

const PLUGIN_FILE = 'vite.site-back-end.js';
const CONFIG_FILE = 'vite.config.js';

async function readLiveText(workspace: Workspace, file: string): Promise<string> {
  return decodeText((await readLiveFile(workspace, file)) ?? Buffer.alloc(0)).text;
}

/** Without its answers in `public/`, the dev server needs the back end. */
async function devServerEdits(
  workspace: Workspace,
  recording: Recording,
): Promise<[string, string][] | undefined> {
  const siteMap = await readSiteMap(workspace);
  const config = await readLiveText(workspace, CONFIG_FILE);
  if (!siteMap || config.includes(PLUGIN_FILE)) return [];
  const plugins = /(?<=\bplugins:\s*\[\s*)(?=site\(\))/;
  if (!plugins.test(config)) return undefined;
  const withPlugin = config.replace(plugins, 'backEnd(), ');
  return [
    [PLUGIN_FILE, await fs.readFile(resourcePath('project', PLUGIN_FILE), 'utf8')],
    [CONFIG_FILE, `import { backEnd } from './${PLUGIN_FILE}';\n${withPlugin}`],
    [SITE_MAP_FILE, formatSiteMap({ ...siteMap, backEnd: backEndOf(recording.origin, recording) })],
  ];
}

export async function planProjectEdits(
  workspace: Workspace,
  recording: Recording,
): Promise<{ edits: FileEdits; warnings: string[] }> {
  const forDevServer = await devServerEdits(workspace, recording);
  const edits = new Map<string, string | null>(forDevServer);
  const warnings = forDevServer
    ? []
    : [
        `${CONFIG_FILE} has been changed, so it was left alone. Give it a \`server.proxy\` for the back end.`,
      ];
  const bodies = new Set(recording.answers.map(({ body }) => body));
  for (const file of (recording.movedFrom ?? []).flatMap((name) => [
    `public/${name}`,
    `dist/${name}`,
  ])) {
    const content = await readLiveFile(workspace, file);
    if (!content) continue;
    if (content.length === 0 || bodies.has(bodyNameOf(content))) edits.set(file, null);
    else
      warnings.push(
        `${file} has been edited, so it stays. Read it, and remove it if it holds data.`,
      );
  }
  const ignored = await readLiveText(workspace, '.gitignore');
  const rules = `${IGNORED_WITH_DATA.join('\n')}\n`;
  if (!ignored.includes(rules))
    edits.set('.gitignore', ignored.replace(/(?<=[^\n])$/, '\n') + rules);
  return { edits, warnings };
}
