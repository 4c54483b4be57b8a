import fs from 'node:fs/promises';
import os from 'node:os';
import path from 'node:path';
import { removeTree } from '../../engine/support/files.ts';
import { buildCockpit } from '../../scripts/build-cockpit.ts';

/** Each run tests today's sources, in a build of its own. */
export default async function buildForTests() {
  const folder = await fs.mkdtemp(path.join(os.tmpdir(), 'drydock-e2e-'));
  await buildCockpit(folder, { views: process.env.COCKPIT_VIEWS?.split(',') });
  process.env.DRYDOCK_COCKPIT_BUILD = folder;
  return () => removeTree(folder);
}
