// The third-party notices, written from the modules that the bundlers really put in their output.
import fs from 'node:fs/promises';
import path from 'node:path';
import type { Plugin } from 'rolldown';
import { z } from 'zod';
import { readText } from '../engine/support/files.ts';
import { readJson } from '../engine/support/json.ts';

export const NOTICES_FILE = 'THIRD-PARTY-NOTICES.md';

const LICENCE_FILE = /^(licen[cs]e|copying|notice|third.?party)/i;

const manifestSchema = z.object({
  name: z.string(),
  version: z.string(),
  license: z.string().optional().catch(undefined),
});

/** A plugin for Vite and Rolldown that adds the folder of each bundled package to `folders`. */
export function collectPackages(folders: Set<string>, root = ''): Plugin {
  return {
    name: 'collect-packages',
    generateBundle(_options, bundle) {
      for (const output of Object.values(bundle)) {
        const sources = output.type === 'chunk' ? output.moduleIds : output.originalFileNames;
        for (const source of sources) {
          const file = path.resolve(root, source).replaceAll('\\', '/');
          const folder = /^.*\/node_modules\/(@[^/]+\/)?[^/]+/.exec(file)?.[0];
          if (folder && !source.startsWith('\0')) folders.add(path.resolve(folder));
        }
      }
    },
  };
}

async function noticeOf(folder: string): Promise<string> {
  const { name, version, license } = await readJson(
    path.join(folder, 'package.json'),
    manifestSchema,
  );
  const entries = await fs.readdir(folder, { withFileTypes: true });
  const files = entries.filter((entry) => entry.isFile() && LICENCE_FILE.test(entry.name));
  const texts = await Promise.all(files.map((file) => readText(path.join(folder, file.name))));
  if (texts.length === 0 && !license) throw new Error(`${folder} states no licence.`);
  const body =
    texts.map((text) => `~~~~~~text\n${text.trim()}\n~~~~~~`).join('\n\n') ||
    'The package names this licence, and has no file with its text.';
  return `## ${name} ${version}${license ? ` (${license})` : ''}\n\n${body}\n`;
}

export async function renderNotices(
  introduction: string,
  folders: Iterable<string>,
): Promise<string> {
  const notices = new Set(await Promise.all([...folders].map(noticeOf)));
  return [`# Third-party notices\n\n${introduction}\n`, ...[...notices].sort()].join('\n');
}
