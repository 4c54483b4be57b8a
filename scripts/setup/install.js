import fs from 'node:fs';
import path from 'node:path';
import { NO_ENGINE_NODE, findEngineNode } from '../../bin/engine-node.js';
import { listMissing } from '../../bin/native-parts.js';
import { npmInstall } from '../../bin/npm.js';
import { stampOf } from './stamp.js';

/**
 * Brings node_modules up to the lockfile, and returns the Node that the engine runs on.
 * @param {string} root @param {{ npmHasInstalled: boolean }} options
 */
export function install(root, { npmHasInstalled }) {
  const lockfile = fs.readFileSync(path.join(root, 'package-lock.json'), 'utf8');
  const stamp = stampOf(
    path.join(root, 'node_modules', '.drydock-installed'),
    lockfile + process.platform + process.arch,
  );
  let node = findEngineNode();
  if (node && (stamp.isCurrent || npmHasInstalled) && listMissing(root).length === 0) return node;

  console.error('Drydock: installing packages');
  if (!node) {
    // This install brings the engine's Node. The next one, under that Node, brings the rest.
    npmInstall(process.execPath, root, ['--include=dev']);
    node = findEngineNode();
    if (!node) throw new Error(NO_ENGINE_NODE);
  }
  npmInstall(node, root, ['--include=dev']);

  const missing = listMissing(root);
  if (missing.length > 0) {
    throw new Error(
      `npm did not install ${missing.join(', ')}. It drops an optional package whose download ` +
        'fails. Check your connection and registry, delete node_modules, and run this again.',
    );
  }
  stamp.save();
  return node;
}
