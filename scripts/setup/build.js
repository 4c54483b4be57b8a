import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { stampOf } from './stamp.js';

const INPUTS = ['engine', 'electron', 'renderer', 'resources/sample', 'scripts'];

/** Builds dist/, unless no input has changed. @param {string} root @param {string} node */
export function build(root, node) {
  const files = INPUTS.flatMap((folder) =>
    fs
      .readdirSync(path.join(root, folder), { recursive: true })
      .map((name) => path.join(folder, String(name))),
  );
  const state = ['package-lock.json', ...files.sort()].map((file) => {
    const stats = fs.statSync(path.join(root, file));
    return stats.isFile() ? `${file} ${stats.size} ${stats.mtimeMs}` : '';
  });
  const stamp = stampOf(path.join(root, 'dist', '.built'), state.join('\n'));
  if (stamp.isCurrent) return;

  // Output goes to stderr, so that `npm start -- … --json` prints nothing but its result.
  console.error('Drydock: building');
  const script = path.join(root, 'scripts', 'build.ts');
  const { status, error } = spawnSync(node, [script], { cwd: root, stdio: ['ignore', 2, 2] });
  if (status !== 0) throw new Error(`the build failed. ${error?.message ?? 'See above.'}`);
  stamp.save();
}
