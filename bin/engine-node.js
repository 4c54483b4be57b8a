import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';

const OLDEST = { major: 24, minor: 11 };
const PLATFORM = `${process.platform === 'win32' ? 'win' : process.platform}-${process.arch}`;

/** The optional dependency that holds this platform's Node. It needs no install script. */
const NODE_PACKAGE = PLATFORM === 'darwin-arm64' ? `node-bin-${PLATFORM}` : `node-${PLATFORM}`;

export const NO_ENGINE_NODE =
  `Drydock needs Node ${OLDEST.major}.${OLDEST.minor} or later, and its own copy (${NODE_PACKAGE}) ` +
  'is not installed. Install Drydock with its optional dependencies, or use such a Node.';

/** @returns {string | undefined} A Node that can run the engine: this one, or the package's own. */
export function findEngineNode() {
  const [major, minor] = process.versions.node.split('.').map(Number);
  const isRecent = major === OLDEST.major ? minor >= OLDEST.minor : major > OLDEST.major;
  if (isRecent) return process.execPath;
  const folders = createRequire(import.meta.url).resolve.paths(NODE_PACKAGE) ?? [];
  const binary = process.platform === 'win32' ? 'node.exe' : 'node';
  return folders.map((folder) => path.join(folder, NODE_PACKAGE, 'bin', binary)).find(existsSync);
}

/** The environment in which `node` means this one. @param {string} node */
export function withNodeFirst(node) {
  return { ...process.env, PATH: `${path.dirname(node)}${path.delimiter}${process.env.PATH}` };
}
